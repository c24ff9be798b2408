// The depth sort of opaque spans, which rejects those behind a span that fills the segment.
// One invocation per opaque segment. A segment that one polygon has to itself becomes a run, and needs no masks;
// the others are queued for the mask pass with those of like length, as their index << 12 | their length.
//
// A sorted span keeps its strip and its nearest depth, whose lowest five bits now hold the log of a bucket's width.

// A count for each of sixteen buckets, in the halves of eight words. An array that is indexed would leave the registers.
struct Buckets {
    near: vec4u,
    far: vec4u,
}

fn count_in(buckets: Buckets, bucket: u32) -> u32 {
    let four = select(buckets.near, buckets.far, (bucket & 8) != 0);
    let two = select(four.xy, four.zw, (bucket & 4) != 0);
    return select(two.x, two.y, (bucket & 2) != 0) >> (bucket % 2 * 16) & 0xffff;
}

// Adds nothing for a bucket beyond the last.
fn add_one(buckets: Buckets, bucket: u32) -> Buckets {
    let one = vec4u(1u << (bucket % 2 * 16));
    return Buckets(
        buckets.near + select(vec4u(0), one, vec4u(bucket / 2) == vec4u(0, 1, 2, 3)),
        buckets.far + select(vec4u(0), one, vec4u(bucket / 2) == vec4u(4, 5, 6, 7)),
    );
}

// Each count becomes the sum of those before it, from `first` on.
fn starts_of(counts: vec4u, first: u32) -> vec4u {
    let pairs = (counts & vec4u(0xffff)) + (counts >> vec4u(16));
    let before = first + vec4u(0, pairs.x, pairs.x + pairs.y, pairs.x + pairs.y + pairs.z);
    return before * 0x10001 + (counts << vec4u(16));
}

fn total_of(counts: vec4u) -> u32 {
    let halves = counts.x + counts.y + counts.z + counts.w;
    return (halves & 0xffff) + (halves >> 16);
}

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
    var i = segment.x;
    while i < end {
        let span = load_filed(i);
        nearest = max(nearest, near_of(span));
        farthest = min(farthest, near_of(span));
        wall = select(wall, vec2u(far_of(span), span.x), far_of(span) > wall.x);
        i++;
        if i == end {
            break;
        }
    }

    // A counting sort over the depths that are left. Order within a bucket does not show in the picture.
    let shift = u32(max(i32(firstLeadingBit((nearest - max(farthest, wall.x)) / 15)) + 1, 5));
    var buckets: Buckets;
    i = segment.x;
    while i < end {
        let near = near_of(load_filed(i));
        buckets = add_one(buckets, select(NONE, (nearest >> shift) - (near >> shift), near >= wall.x));
        i++;
        if i == end {
            break;
        }
    }
    let count = total_of(buckets.near + buckets.far);
    buckets = Buckets(starts_of(buckets.near, 0u), starts_of(buckets.far, total_of(buckets.near)));

    if count == 1 && wall.x > 0 {
        let first = allocate(FRAGMENTS, SEGMENT);
        if first != NONE {
            store_fragments(first, pack_fragment(load_strip(wall.y).id, segment.z, WHOLE));
            store_shares(index * PARTS, vec2u(first, SEGMENT | SHARE_RUN));
        }
        return;
    }
    i = segment.x;
    while i < end {
        let span = load_filed(i);
        if near_of(span) >= wall.x {
            let bucket = (nearest >> shift) - (span.y >> shift);
            store_sorted(segment.x + count_in(buckets, bucket), vec2u(span.x, (span.y & ~31u) | shift));
            buckets = add_one(buckets, bucket);
        }
        i++;
        if i == end {
            break;
        }
    }
    let queue = u32(count > 2) + u32(count > 5) + u32(count > 12) + u32(count > 32);
    queues[queue * capacity_of(OPAQUE_SEGMENTS) + atomicAdd(&counters[QUEUE + queue], 1u)] = index << 12 | count;
}
