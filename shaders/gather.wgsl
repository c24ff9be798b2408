// Opaque fragments to micro-areas, which are lit once. One invocation per opaque segment.
// An area is one polygon's fragments within LIGHT_RATE pixels, as far as they have the same shadows, so its light can
// cross no edge. Areas of n fragments are listed in the nth quarter of `members`, as n indices each.

import package::host::{AREAS, FRAGMENTS, GROUP_SIZE, NONE, SEGMENT};
import package::lib::allocate::capacity_of;
import package::lib::counters::counters;
import package::lib::fragment::SHARE_RUN;
import package::lib::work::{Invocation, hidden_zero, item_of, look, work};
import package::tables::{load_fragments, load_shares, store_members};
import package::variant::{LIGHT_RATE, PARTS, SHADOWS};
@if(SHADOWS) import package::tables::load_shadows;

const PIXELS = SEGMENT / PARTS;
const LANES = vec4u(0, 1, 2, 3);
// Loop turns that an invocation may spend on shadows. Fragments that come after get an area each.
const SHADOW_TURNS = 30000u;

fn least(v: vec4u) -> u32 {
    return min(min(v.x, v.y), min(v.z, v.w));
}

fn shadow_hashes(indices: vec4u, lights: u32) -> vec4u {
    var hashes = vec4u(0);
    if SHADOWS {
        for (var light = 0u; light < lights; light++) {
            let at = indices * look.shadow_count + light;
            let words = vec4u(load_shadows(at.x), load_shadows(at.y), load_shadows(at.z), load_shadows(at.w));
            hashes = (hashes ^ (hashes >> vec4u(15)) ^ words) * 0x9e3779b1u;
        }
    }
    return hashes;
}

fn list_area(indices: vec4u, chosen: vec4<bool>) {
    let count = dot(vec4u(chosen), vec4u(1));
    var at = (count - 1) * capacity_of(FRAGMENTS) + atomicAdd(&counters[AREAS + count - 1], 1u) * count;
    for (var i = 0u; i < SEGMENT; i++) {
        if chosen[i] {
            store_members(at, indices[i]);
            at++;
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let segment = item_of(invocation);
    if segment >= work.count {
        return;
    }
    // Each share is in order of id, then of pixel. So the next polygon's fragments are all among the first PIXELS of
    // each share, which the four components of these vectors point at. A run is like one share of four.
    let parts = segment * PARTS + LANES / PIXELS;
    let shares = array(load_shares(parts.x), load_shares(parts.y), load_shares(parts.z), load_shares(parts.w));
    let is_run = shares[0].y >= SHARE_RUN;
    let starts = vec4u(shares[0].x, shares[1].x, shares[2].x, shares[3].x);
    let counts = vec4u(shares[0].y, shares[1].y, shares[2].y, shares[3].y);
    var next = select(select(starts, vec4u(0), counts == vec4u(0)) + LANES % PIXELS, starts.x + LANES, is_run);
    let ends = select(select(starts + counts, vec4u(0), counts == vec4u(0)), vec4u(starts.x + SEGMENT), is_run);

    var turns = hidden_zero;
    while any(next < ends) {
        let at = select(vec4u(0), next, next < ends);
        let entries = array(load_fragments(at.x), load_fragments(at.y), load_fragments(at.z), load_fragments(at.w));
        let ids = select(vec4u(NONE), vec4u(entries[0].x, entries[1].x, entries[2].x, entries[3].x), next < ends);
        let pixels = select(vec4u(entries[0].y, entries[1].y, entries[2].y, entries[3].y) % SEGMENT, LANES, is_run);
        var left = (ids == vec4u(least(ids))) | vec4(is_run);

        let taken = vec4u(left);
        let pairs = select(taken + taken.yxwz, taken, PIXELS == 1);
        next += select(select(pairs, pairs + pairs.zwxy, PIXELS == 4), vec4u(SEGMENT), is_run);

        turns += look.shadow_count;
        let hashes = shadow_hashes(at, select(0, look.shadow_count, turns <= SHADOW_TURNS));
        let kinds = select(LANES, (hashes & vec4u(0x7ffffffe)) | (pixels / LIGHT_RATE), turns <= SHADOW_TURNS);
        while any(left) {
            let chosen = left & (kinds == vec4u(least(select(vec4u(NONE), kinds, left))));
            list_area(at, chosen);
            left &= !chosen;
            if !any(left) {
                break;
            }
        }
        if all(next >= ends) {
            break;
        }
    }
}
