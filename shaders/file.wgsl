// The X sort: files each span in its segment's list. One invocation per four spans.
// A layered span becomes its strip tagged with its part, its nearest depth, its id, and a `LayerWord`.

import package::host::{
    COUNT_LAYERED, GROUPS_Z, GROUP_SIZE, NONE, SLICE, SPANS, LayerWord, StripWord, pack_layer_word, pack_strip_word,
    unpack_rows, unpack_strip_word,
};
import package::lib::allocate::capacity_of;
import package::lib::span::near_of;
import package::lib::strip_table::strip_at;
import package::lib::work::{Invocation, item_of, stripe, work};
import package::tables::{load_lists, load_spans, store_filed, store_layers};
import package::variant::LAYERS_ON;

// Invocations that a stripe has in each slice.
const STEP = SLICE / GROUPS_Z;

fn stripe_length() -> u32 {
    let lengths = select(
        work.low_ends - vec4u(0, work.low_ends.xyz),
        work.high_ends - vec4u(work.low_ends.w, work.high_ends.xyz),
        stripe >= 4,
    );
    return dot(lengths, vec4u(vec4u(stripe % 4) == vec4u(0, 1, 2, 3)));
}

fn file_span(index: u32) {
    let span = load_spans(index);
    if span.z == NONE {
        return;
    }
    let list = load_lists(span.z);
    let at = list.x + span.w;
    if LAYERS_ON && (list.y & COUNT_LAYERED) != 0 {
        let strip = strip_at(span.x);
        let own = unpack_strip_word(span.x);
        let strip_and_part = pack_strip_word(StripWord(own.strip, own.is_solid, unpack_rows(strip.rows).part));
        let word = pack_layer_word(LayerWord(list.y & ~COUNT_LAYERED, own.tag));
        store_layers(at, vec4u(strip_and_part, near_of(span.xy), strip.id, word));
    } else {
        store_filed(at, span.xy);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    // Each stripe is filed by the thread that binned it. Its spans lie close together on the screen.
    let item = item_of(invocation);
    let first = stripe * (capacity_of(SPANS) / GROUPS_Z);
    var index = item / SLICE * 4 * STEP + item % STEP;
    let end = min(index + 4 * STEP, stripe_length());
    while index < end {
        file_span(first + index);
        index += STEP;
        if index >= end {
            break;
        }
    }
}
