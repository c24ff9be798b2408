// Picks the layered spans that are worth reading a texture for. One invocation per pixel of a layered segment.
//
// It takes turns with `mask_layers`, and each time goes deeper into the pixel's list, until solid masks have closed the
// pixel. An entry of `picks` is a span times SEGMENT, plus a column. `reached` is where each pixel's picks end.

import package::host::{GROUP_SIZE, PICKED, SEGMENT, unpack_layer_word};
import package::lib::bits::{WORDS, both, full_mask, is_empty, without};
import package::lib::counters::counters;
import package::lib::links::{MASK_ALPHA, mask_of};
import package::lib::mask_table::mask_at;
import package::lib::pixel::unpack_pixel;
import package::lib::strip::{depth_at, farthest_in_pixel};
import package::lib::strip_table::strip_at;
import package::lib::work::{Invocation, item_of, work};
import package::tables::{
    load_layered_segments, load_layers, load_masks, load_reached, store_masks, store_picks, store_reached,
};
import package::variant::job;

struct Job {
    // The ranks in a list that this turn looks at.
    start: u32,
    end: u32,
}

// No sample of the pixel shows anything that is farther than this.
fn closing_depth(first: u32, end: u32, pixel: u32) -> f32 {
    let origin = vec2f(vec2i(unpack_pixel(pixel)));
    var open = full_mask();
    var far = 3e38;
    var index = first;
    while index < end {
        let at = mask_of(index, pixel % SEGMENT);
        let closed = both(mask_at(at), open);
        let closes = !is_empty(closed) & (load_masks(at + MASK_ALPHA) == bitcast<u32>(1.0f));
        let strip = strip_at(load_layers(index).x);
        if closes {
            open = without(open, closed);
            far = min(far, farthest_in_pixel(depth_at(strip, origin), strip.slope));
        }
        index = select(index + 1, end, is_empty(open));
        if index == end {
            break;
        }
    }
    return select(0, far, is_empty(open));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let segment = load_layered_segments(item / SEGMENT);
    let column = item % SEGMENT;
    var index = segment.x + job.start;
    let end = segment.x + min(job.end, segment.y);
    let goes_on = (index < end) & ((job.start == 0) | (load_reached(item) == index));
    let far = closing_depth(segment.x, select(0, index, goes_on), segment.z + column);
    while goes_on {
        let span = load_layers(index);
        if bitcast<f32>(span.y) < far {
            break;
        }
        let is_touched = ((unpack_layer_word(span.w).touched >> column) & 1) != 0;
        if is_touched {
            // Lanes take their turns together, so those of the next pass get the same span side by side.
            store_picks(atomicAdd(&counters[PICKED], 1u), index * SEGMENT + column);
        } else {
            for (var word = 0u; word < WORDS; word++) {
                store_masks(mask_of(index, column) + word, 0u);
            }
        }
        index++;
        if index == end {
            break;
        }
    }
    if goes_on {
        store_reached(item, index);
    }
}
