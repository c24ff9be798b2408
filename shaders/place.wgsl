// Gives each segment's list its place, and chooses its path. One invocation per stack of eight segments.
// A segment goes the layered way if anything in it is not opaque. An entry of either way is the list's start, its
// length, the first pixel, and for a layered one COUNT_SHEER.

import package::host::{
    COUNT_LAYERED, COUNT_SHEER, COUNT_SPANS, FILED, GROUP_SIZE, LAYERED_SEGMENTS, LAYERS, LONGEST_CASTERS,
    LONGEST_LAYERS, NONE, OPAQUE_SEGMENTS, SEGMENT,
};
import package::lib::allocate::{allocate, capacity_of, demand};
import package::lib::counters::counters;
import package::lib::pixel::pack_pixel;
import package::lib::work::{Invocation, eye, hidden_zero, item_of};
import package::tables::{load_final_counts, store_layered_segments, store_lists, store_opaque_segments};
import package::variant::{LAYERS_ON, job};

struct Job { stacks: u32 }

fn is_layered(word: u32) -> bool {
    return eye.is_light == hidden_zero && word >= eye.least_layered;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= job.stacks {
        return;
    }
    let row = item / eye.segments_per_row;
    let origin = eye.band.xy + vec2u((item - row * eye.segments_per_row) * SEGMENT, row * 8);
    var left = load_final_counts(item * 2);
    var right = load_final_counts(item * 2 + 1);
    var words = array(left.x, left.y, left.z, left.w, right.x, right.y, right.z, right.w);

    // Spans and segments of the opaque path, then of the layered one. Eight segments share each atomic.
    var totals = vec4u(0);
    var longest = 0u;
    for (var i = 0u; i < 8; i++) {
        let count = words[i] & COUNT_SPANS;
        totals += select(vec4u(count, u32(count > 0), 0, 0), vec4u(0, 0, count, 1), is_layered(words[i]));
        longest = max(longest, select(0, count, is_layered(words[i]) || eye.is_light != hidden_zero));
    }
    var next = vec4u(0);
    if totals.x > 0 {
        next.x = atomicAdd(&counters[FILED], totals.x);
        if eye.is_light == hidden_zero {
            next.y = allocate(OPAQUE_SEGMENTS, totals.y);
        }
    }
    if totals.z > 0 {
        next.z = allocate(LAYERS, totals.z);
        next.w = allocate(LAYERED_SEGMENTS, totals.w);
    }
    let is_light = eye.is_light != hidden_zero;
    let limit = select(capacity_of(LONGEST_LAYERS), capacity_of(LONGEST_CASTERS), is_light);
    demand(select(LONGEST_LAYERS, LONGEST_CASTERS, is_light), longest, limit);

    // A light's empty segments are looked up too.
    let busy = eye.is_light != hidden_zero || totals.x + totals.z > 0;
    if !busy || any(next == vec4u(NONE)) {
        return;
    }
    // Not unrolled, so that a stack with nothing in it costs one masked turn.
    var i = 0u;
    while i < 8 + hidden_zero {
        // Lavapipe would keep an array in memory if it were indexed here.
        let count = left.x & COUNT_SPANS;
        let is_sheer = left.x & COUNT_SHEER;
        let pixel = pack_pixel(origin + vec2u(0, i));
        let layered = LAYERS_ON && is_layered(left.x);
        left = vec4u(left.yzw, right.x);
        right = right.yzww;
        store_lists(item * 8 + i, select(vec2u(next.x, count), vec2u(next.z, next.w | COUNT_LAYERED), layered));
        if LAYERS_ON && layered {
            store_layered_segments(next.w, vec4u(next.z, count, pixel, is_sheer));
            next += vec4u(0, 0, count, 1);
        } else if count > 0 {
            if eye.is_light == hidden_zero {
                store_opaque_segments(next.y, vec4u(next.x, count, pixel, 0));
            }
            next += vec4u(count, 1, 0, 0);
        }
        i++;
        if i == 8 + hidden_zero {
            break;
        }
    }
}
