// Layered spans to masks, for each pixel of their segments. One invocation for some spans.

import package::host::{BATCH_STEP, GROUP_SIZE, SEGMENT, unpack_layer_word};
import package::lib::layer::{is_sheer, layer_at, mask_pixel};
import package::lib::work::{Invocation, batch_of, hidden_zero, whole_batch};
import package::tables::{load_layered_segments, load_layers};
import package::variant::PLAIN_APART;

fn mask_span(index: u32) {
    let layer = layer_at(index, load_layered_segments(unpack_layer_word(load_layers(index).w).segment).z);
    var pixel = 0u;
    while pixel < SEGMENT + hidden_zero {
        mask_pixel(layer, pixel);
        pixel++;
        if pixel == SEGMENT {
            break;
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let batch = batch_of(invocation);
    var due = whole_batch(batch);
    if PLAIN_APART {
        let count = countOneBits(due);
        for (var nth = 0u; nth < count; nth++) {
            due ^= u32(is_sheer(load_layers(batch.x + nth * BATCH_STEP))) << nth;
        }
    }
    while due != 0 {
        mask_span(batch.x + firstTrailingBit(due) * BATCH_STEP);
        due &= due - 1;
        if due == 0 {
            break;
        }
    }
}
