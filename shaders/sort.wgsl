// The depth sort of opaque spans, which rejects those behind a span that fills the segment.
// One invocation per opaque segment. A segment that one polygon has to itself becomes a run, and needs no masks;
// the others are queued for the mask pass with those of like length.

const BUCKETS = 32u;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let segment = load_opaque_segments(index);
    let end = segment.x + segment.y;

    var nearest = 0u;
    var farthest = NONE;
    var wall = vec2u(0);
    for (var i = segment.x; i < end; i++) {
        let span = load_filed(i);
        nearest = max(nearest, span.y);
        farthest = min(farthest, span.y);
        wall = select(wall, span.zw, span.z > wall.x);
    }

    // A counting sort over the depths that are left. Order within a bucket does not show in the picture.
    let shift = u32(max(i32(firstLeadingBit(nearest - max(farthest, wall.x))) - 4, 0));
    var starts: array<u32, BUCKETS>;
    for (var i = segment.x; i < end; i++) {
        let near = load_filed(i).y;
        if near >= wall.x {
            starts[(nearest - near) >> shift]++;
        }
    }
    var count = 0u;
    for (var bucket = 0u; bucket < BUCKETS; bucket++) {
        let size = starts[bucket];
        starts[bucket] = count;
        count += size;
    }

    if count == 1 && wall.x > 0 {
        let first = allocate(FRAGMENTS, SEGMENT);
        if first != NONE {
            store_fragments(first, vec4u(wall.y, segment.z, bitcast<u32>(1.0f), first));
            store_shares(index * PARTS, vec4u(first, SEGMENT, 1, 0));
        }
        return;
    }
    for (var i = segment.x; i < end; i++) {
        let span = load_filed(i);
        if span.y >= wall.x {
            let bucket = (nearest - span.y) >> shift;
            let place = starts[bucket];
            starts[bucket] = place + 1;
            store_sorted(segment.x + place, vec4u(span.xy, nearest - (bucket << shift), count));
        }
    }
    let queue = u32(count > 2) + u32(count > 5) + u32(count > 12) + u32(count > 32);
    queues[queue * capacity_of(OPAQUE_SEGMENTS) + atomicAdd(&counters[QUEUE + queue], 1u)] = index;
}
