// The depth sort of opaque spans, which rejects those behind a wall. One invocation per opaque segment.
//
// A segment that one polygon has to itself becomes a run, and needs no masks. The others are queued for the mask pass,
// as a `Task`. A list that is too long for one invocation is not sorted but cut into chunks;
// where its sorted spans would start is the first of those, and their number.

import package::host::{
    CHUNK, CHUNKS, FRAGMENTS, GROUP_SIZE, LONGEST_SORTED, NONE, OPAQUE_SEGMENTS, QUEUE, SEGMENT, SHORT_QUEUE, Task,
    pack_task,
};
import package::lib::allocate::{allocate, capacity_of};
import package::lib::counters::counters;
import package::lib::depth_sort::{sort_by_depth, survey};
import package::lib::fragment::{SHARE_RUN, WHOLE, pack_fragment};
import package::lib::strip_table::strip_at;
import package::lib::work::{Invocation, item_of, work};
import package::tables::{load_opaque_segments, store_fragments, store_shares, store_sorted};
import package::variant::{PARTS, job};

var<storage, read_write> queues: array<u32>;
// A chunk's first span, its end, and its segment's first pixel.
var<storage, read_write> chunks: array<vec4u>;

struct Job {
    // A list that is shorter than this is queued for `mask_apart` first.
    short: u32,
}

fn cut_into_chunks(segment: vec4u) {
    let count = (segment.y + CHUNK - 1) / CHUNK;
    let first = allocate(CHUNKS, count);
    store_sorted(segment.x, vec2u(first, count));
    for (var i = 0u; i < select(count, 0, first == NONE); i++) {
        chunks[first + i] = vec4u(segment.x + min(vec2u(i, i + 1) * CHUNK, segment.yy), segment.z, 0);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let segment = load_opaque_segments(index);
    let is_long = segment.y > LONGEST_SORTED;
    if is_long {
        cut_into_chunks(segment);
    }
    let end = segment.x + select(segment.y, 0, is_long);
    let found = survey(segment.x, end);
    let count = sort_by_depth(segment.x, end, found, found.wall.x);
    if count == 1 && found.wall.x > 0 {
        let first = allocate(FRAGMENTS, SEGMENT);
        if first != NONE {
            store_fragments(first / SEGMENT, pack_fragment(strip_at(found.wall.y).id, segment.z, WHOLE, vec2u(0)));
            store_shares(index * PARTS, vec2u(first, SEGMENT | SHARE_RUN));
        }
    } else {
        let queue = select(select(0, SHORT_QUEUE, count < job.short), 1, is_long);
        let at = queue * capacity_of(OPAQUE_SEGMENTS) + atomicAdd(&counters[QUEUE + queue], 1u);
        queues[at] = pack_task(Task(count, index));
    }
}
