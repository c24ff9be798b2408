// Layered spans to masks, from the front of a pixel's list until solid ones have closed it. No texture is read for the
// rest. One invocation for some pixels of layered segments; each lane goes on to its next as soon as it can.
//
// `reached` is where each pixel's masks end. A pixel that is still open after FRONT_MASKS, or when its batch has had
// BATCH_MASKS, leaves all its other spans to a second run, in `leftovers`: each is a span times SEGMENT, plus a column.
// With PLAIN_APART, `mask_layers` has seen to all but the sheer spans, and a segment that has none is left alone.

import package::host::{BATCH_STEP, FRONT_MASKS, GROUP_SIZE, LEFTOVERS, SEGMENT, unpack_layer_word};
import package::lib::bits::{WORDS, Mask, both, full_mask, is_empty, without};
import package::lib::counters::counters;
import package::lib::layer::{Closure, is_sheer, layer_at, mask_pixel};
import package::lib::links::{MASK_SHAPE, MASK_SHAPELESS, mask_of};
import package::lib::mask_table::mask_at;
import package::lib::work::{Invocation, batch_of, whole_batch};
import package::tables::{
    load_layered_segments, load_layers, load_leftovers, load_masks, load_reached, store_leftovers, store_masks,
    store_reached,
};
import package::variant::{PLAIN_APART, job};

struct Job { takes_leftovers: u32 }

// Their taps take most of the turns that lavapipe allows.
const BATCH_MASKS = 128u;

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
var<private> first_item: u32;
// A bit for each item of the batch that is yet to be gone through, and for each that has spans left over.
var<private> due: u32;
var<private> unfinished: u32;
// Masks in the batch so far.
var<private> spent: u32;

// The first of those. A lane takes each column of its segments in turn, or one would get all of an upright edge.
fn item_at(bits: u32) -> u32 {
    let item = first_item + firstTrailingBit(bits) * BATCH_STEP;
    return item ^ select(item / BATCH_STEP % SEGMENT, 0, job.takes_leftovers != 0);
}

fn start_item() -> Front {
    let item = item_at(due);
    let list = load_layered_segments(item / SEGMENT);
    return Front(item, list.x, list.x + list.y, list.z + item % SEGMENT, 0, full_mask(), 3e38);
}

fn start_leftover() -> Front {
    let leftover = load_leftovers(item_at(due));
    let list = load_layered_segments(unpack_layer_word(load_layers(leftover / SEGMENT).w).segment);
    return Front(0, leftover / SEGMENT, 0, list.z + leftover % SEGMENT, 0, full_mask(), 3e38);
}

fn close(closure: Closure) {
    if (closure.far > 0) & !is_empty(both(closure.samples, front.open)) {
        front.open = without(front.open, closure.samples);
        front.far = min(front.far, closure.far);
    }
}

fn is_known(span: vec4u) -> bool {
    return PLAIN_APART && !is_sheer(span);
}

fn is_touched(span: vec4u, column: u32) -> bool {
    return ((unpack_layer_word(span.w).touched >> column) & 1) != 0;
}

fn store_no_mask(at: u32) {
    for (var word = 0u; word < WORDS; word++) {
        store_masks(at + word, 0u);
    }
}

// Moves on to the next span that needs a mask, in this pixel or a later one.
fn advance() {
    while (due != 0) & (job.takes_leftovers == 0) {
        let span = load_layers(front.index);
        let column = front.pixel % SEGMENT;
        let is_over = (front.index == front.end) | (is_empty(front.open) & (bitcast<f32>(span.y) < front.far));
        let needs_mask = !is_over & is_touched(span, column) & !is_known(span);
        if needs_mask & (front.masks < FRONT_MASKS) & (spent < BATCH_MASKS) {
            break;
        }
        if is_over | needs_mask {
            store_reached(front.item, front.index);
            unfinished |= select(0, due & ~(due - 1), needs_mask);
            due &= due - 1;
            front = start_item();
        } else {
            let at = mask_of(front.index, column);
            if is_known(span) {
                close(Closure(mask_at(at), bitcast<f32>(load_masks(at + MASK_SHAPE) - MASK_SHAPELESS)));
            } else {
                store_no_mask(at);
            }
            front.index++;
        }
    }
    if job.takes_leftovers != 0 {
        due &= due - u32(spent > 0);
        front = start_leftover();
    }
}

// Apart from `advance`, where lavapipe would pay for it in every turn.
fn leave_over() {
    while unfinished != 0 {
        let item = item_at(unfinished);
        let list = load_layered_segments(item / SEGMENT);
        for (var index = load_reached(item); index < list.x + list.y; index++) {
            let span = load_layers(index);
            if !is_known(span) {
                if is_touched(span, item % SEGMENT) {
                    store_leftovers(atomicAdd(&counters[LEFTOVERS], 1u), index * SEGMENT + item % SEGMENT);
                } else {
                    store_no_mask(mask_of(index, item % SEGMENT));
                }
            }
        }
        store_reached(item, list.x + list.y);
        unfinished &= unfinished - 1;
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let batch = batch_of(invocation);
    first_item = batch.x;
    due = whole_batch(batch);
    if PLAIN_APART {
        let count = select(countOneBits(due), 0, job.takes_leftovers != 0);
        for (var nth = 0u; nth < count; nth++) {
            due ^= u32(load_layered_segments((batch.x + nth * BATCH_STEP) / SEGMENT).w == 0) << nth;
        }
    }
    front = start_item();
    advance();
    while due != 0 {
        let column = front.pixel % SEGMENT;
        close(mask_pixel(layer_at(front.index, front.pixel - column), column));
        front.index++;
        front.masks++;
        spent++;
        advance();
        if due == 0 {
            break;
        }
    }
    leave_over();
}
