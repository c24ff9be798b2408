// Layered spans to masks, for each pixel of their segments. One invocation per span.

import package::host::{GROUP_SIZE, SEGMENT, unpack_layer_word};
import package::lib::layer::{layer_at, mask_pixel};
import package::lib::work::{Invocation, hidden_zero, item_of, work};
import package::tables::{load_layered_segments, load_layers};

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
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
