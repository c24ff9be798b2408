// A counting sort of one list from `filed` to `sorted`, nearest first. The order within a bucket is left to chance,
// and does not show in the picture.
//
// A sorted span keeps its strip and its nearest depth, whose lowest five bits now hold the log of a bucket's width.

import package::host::{NONE, SPAN_POWER};
import package::lib::span::{far_of, near_of};
import package::tables::{load_filed, store_sorted};

// A count for each of sixteen buckets, in the halves of eight words. An indexed array would leave the registers.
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

struct Survey {
    nearest: u32,
    farthest: u32,
    // The far end of the nearest wall, or 0, and its strip.
    wall: vec2u,
}

fn survey(first: u32, end: u32) -> Survey {
    var found = Survey(0, NONE, vec2u(0));
    for (var i = first; i < end; i++) {
        let span = load_filed(i);
        found.nearest = max(found.nearest, near_of(span));
        found.farthest = min(found.farthest, near_of(span));
        found.wall = select(found.wall, vec2u(far_of(span), span.x), far_of(span) > found.wall.x);
        if i + 1 == end {
            break;
        }
    }
    return found;
}

// Leaves out the spans that are wholly behind `cut`, and returns how many remain.
fn sort_by_depth(first: u32, end: u32, found: Survey, cut: u32) -> u32 {
    let shift = u32(max(i32(firstLeadingBit((found.nearest - max(found.farthest, cut)) / 15)) + 1, 5));
    var buckets: Buckets;
    for (var i = first; i < end; i++) {
        let near = near_of(load_filed(i));
        buckets = add_one(buckets, select(NONE, (found.nearest >> shift) - (near >> shift), near >= cut));
        if i + 1 == end {
            break;
        }
    }
    let count = total_of(buckets.near + buckets.far);
    buckets = Buckets(starts_of(buckets.near, 0u), starts_of(buckets.far, total_of(buckets.near)));
    for (var i = first; i < end; i++) {
        let span = load_filed(i);
        if near_of(span) >= cut {
            let bucket = (found.nearest >> shift) - (span.y >> shift);
            store_sorted(first + count_in(buckets, bucket), vec2u(span.x, (span.y & ~SPAN_POWER) | shift));
            buckets = add_one(buckets, bucket);
        }
        if i + 1 == end {
            break;
        }
    }
    return count;
}
