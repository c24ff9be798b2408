// The depth sort of opaque spans, which rejects those behind a wall. One invocation per opaque segment.
// A segment that one polygon has to itself becomes a run, and needs no masks. The others are queued for the mask pass
// with those of like length, as their index << 12 | their length.

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let segment = load_opaque_segments(index);
    let found = survey(segment.x, segment.x + segment.y);
    let count = sort_by_depth(segment.x, segment.x + segment.y, found, found.wall.x);
    if count == 1 && found.wall.x > 0 {
        let first = allocate(FRAGMENTS, SEGMENT);
        if first != NONE {
            store_fragments(first, pack_fragment(load_strip(found.wall.y).id, segment.z, WHOLE));
            store_shares(index * PARTS, vec2u(first, SEGMENT | SHARE_RUN));
        }
    } else {
        let queue = u32(count > 2) + u32(count > 5) + u32(count > 12) + u32(count > 32);
        queues[queue * capacity_of(OPAQUE_SEGMENTS) + atomicAdd(&counters[QUEUE + queue], 1u)] = index << 12 | count;
    }
}
