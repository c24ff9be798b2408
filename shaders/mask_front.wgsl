// Layered spans to masks, from the front of a pixel's list until solid ones have closed it. No texture is read for the
// rest. One invocation for some pixels of layered segments; each lane goes on to its next as soon as it can.
//
// `reached` is where each pixel's masks end. A pixel that is still open after FRONT_MASKS leaves all its other spans to a
// second run, in `leftovers`: each is a span times SEGMENT, plus a column.

import package::host::{FRONT_MASKS, GROUP_SIZE, LEFTOVERS, SEGMENT, unpack_layer_word};
import package::lib::bits::{WORDS, Mask, both, full_mask, is_empty, without};
import package::lib::counters::counters;
import package::lib::layer::{Closure, is_sheer, layer_at, mask_pixel};
import package::lib::links::{MASK_SHAPE, MASK_SHAPELESS, mask_of};
import package::lib::mask_table::mask_at;
import package::lib::work::{BATCH_STEP, Invocation, batch_of};
import package::tables::{
    load_layered_segments, load_layers, load_leftovers, load_masks, store_leftovers, store_masks, store_reached,
};
import package::variant::job;

struct Job {
    takes_leftovers: u32,
    // Whether `mask_layers` has seen to the other spans.
    takes_only_sheer: u32,
}

struct Front {
    item: u32,
    // The next span, and the end of the list.
    index: u32,
    end: u32,
    pixel: u32,
    masks: u32,
    open: Mask,
    // What has closed the other samples is no farther than this.
    far: f32,
}

var<private> front: Front;

fn start_item(item: u32) -> Front {
    var first = 0u;
    var segment = item / SEGMENT;
    var column = item % SEGMENT;
    let is_leftover = job.takes_leftovers != 0;
    if is_leftover {
        first = load_leftovers(item) / SEGMENT;
        column = load_leftovers(item) % SEGMENT;
        segment = unpack_layer_word(load_layers(first).w).segment;
    }
    let list = load_layered_segments(segment);
    let known = select(0, list.y, (job.takes_only_sheer != 0) & (list.w == 0));
    let range = select(list.x + vec2u(known, list.y), vec2u(first, first + 1), is_leftover);
    return Front(item, range.x, range.y, list.z + column, 0, full_mask(), 3e38);
}

fn close(closure: Closure) {
    if (closure.far > 0) & !is_empty(both(closure.samples, front.open)) {
        front.open = without(front.open, closure.samples);
        front.far = min(front.far, closure.far);
    }
}

// Moves on to the next span that needs a mask, in this pixel or a later one.
fn advance(end_item: u32) {
    while front.item < end_item {
        let span = load_layers(front.index);
        let column = front.pixel % SEGMENT;
        let is_over = (front.index == front.end) | (is_empty(front.open) & (bitcast<f32>(span.y) < front.far));
        let is_known = (job.takes_only_sheer != 0) & !is_sheer(span.z);
        let is_touched = (((unpack_layer_word(span.w).touched >> column) & 1) != 0) & !is_known;
        if !is_over & is_touched & (front.masks < FRONT_MASKS) {
            break;
        }
        if is_over {
            if job.takes_leftovers == 0 {
                store_reached(front.item, front.index);
            }
            front = start_item(front.item + BATCH_STEP);
        } else {
            if is_touched {
                store_leftovers(atomicAdd(&counters[LEFTOVERS], 1u), front.index * SEGMENT + column);
            }
            let at = mask_of(front.index, column);
            if is_known {
                close(Closure(mask_at(at), bitcast<f32>(load_masks(at + MASK_SHAPE) - MASK_SHAPELESS)));
            } else {
                for (var word = 0u; word < WORDS; word++) {
                    store_masks(at + word, 0u);
                }
            }
            front.index++;
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let batch = batch_of(invocation);
    front = start_item(batch.x);
    advance(batch.y);
    while front.item < batch.y {
        let column = front.pixel % SEGMENT;
        close(mask_pixel(layer_at(front.index, front.pixel - column), column));
        front.index++;
        front.masks++;
        advance(batch.y);
        if front.item >= batch.y {
            break;
        }
    }
}
