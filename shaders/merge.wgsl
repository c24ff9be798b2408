// The depth sort of layered spans: one step of a merge sort, in which four sorted stretches become one.
// One invocation per span, which finds its own place. No invocation's work grows faster than the log of the list.
// The first step makes stretches of FIRST_STRETCH at once, by counting, which is all that most frames need.

import package::host::{FIRST_STRETCH, GROUP_SIZE, unpack_layer_word};
import package::lib::work::{Invocation, item_of, work};
import package::tables::{load_layered_segments, load_layers, store_merged};
import package::variant::job;

struct Job {
    // Of each stretch that is sorted already.
    length: u32,
}

// Nearest first. Ids and the parts of a clipped polygon make the order the same in every frame.
fn comes_before(a: vec4u, b: vec4u) -> bool {
    return (a.y > b.y) | ((a.y == b.y) & ((a.z < b.z) | ((a.z == b.z) & (a.x < b.x))));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let span = load_layers(index);
    let segment = load_layered_segments(unpack_layer_word(span.w).segment);
    let length = job.length;
    let merged = max(4 * length, FIRST_STRETCH);
    let first = segment.x + ((index - segment.x) & ~(merged - 1));
    let end = min(first + merged, segment.x + segment.y);
    var place = first;
    var start = first;
    while (start < end) & (length == 1) {
        place += u32(comes_before(load_layers(start), span));
        start++;
        if start == end {
            break;
        }
    }
    while start < end {
        var low = start;
        var high = min(start + length, end);
        while low < high {
            let middle = (low + high) / 2;
            let before = comes_before(load_layers(middle), span);
            low = select(low, middle + 1, before);
            high = select(middle, high, before);
            if low == high {
                break;
            }
        }
        place += low - start;
        start += length;
        if start >= end {
            break;
        }
    }
    store_merged(place, span);
}
