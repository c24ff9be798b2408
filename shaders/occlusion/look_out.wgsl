// Looks from each site of one kind along its batch of bearings, and writes its blockage. One invocation per site.

import package::host::{BATCH, GROUP_SIZE, NONE, Bearing, unpack_bid};
import package::lib::math::unit;
import package::lib::work::{Invocation, hidden_zero, item_of, look};
import package::occlusion::bearing::{bearing_of, column_of};
import package::occlusion::voxels::{entry_of, from_way, pack_blockage, to_way, unpack_site};
import package::tables::{load_sites, store_blockages};
import package::variant::job;

var<storage> columns: array<u32>;
var<storage> bids: array<u32>;

// The blockers of a site's own surface lie up to so many voxels above it, and those in its column so far to the side.
const BULGE = 0.55;
const SPREAD = 1.2;
const MOST_LIFT = 1.1;

// Whether any bit from the first to the last is set.
fn any_between(first_word: u32, range: vec2i) -> bool {
    var word = range.x >> 5;
    var found = 0u;
    let last = select(range.y >> 5, -1, range.y < range.x);
    while word <= last {
        let from_first = NONE << u32(max(range.x - word * 32, 0));
        found |= columns[first_word + u32(word)] & from_first & (NONE >> u32(max(word * 32 + 31 - range.y, 0)));
        word++;
        if (word > last) | (found != 0) {
            break;
        }
    }
    return found != 0;
}

// The ray starts high enough or far enough along to clear them. All lift would miss a low step, and none a wall beside it.
fn is_blocked(bearing: Bearing, place: vec3f, normal: vec3f, cosine: f32) -> bool {
    let clearance = BULGE + SPREAD * sqrt(1 - min(cosine * cosine, 1)) + 0.5 * abs(cosine);
    let lift = min(clearance, MOST_LIFT);
    let column = column_of(bearing, place + normal * lift);
    let start = (clearance - lift) / max(abs(cosine), 1e-3);
    let ends = column.depth + vec2f(start, look.occlusion_reach - lift * abs(cosine)) * sign(cosine);
    // By the middles of the bits.
    let range = select(ends.yx, ends, cosine > 0);
    return any_between(column.first_word, vec2i(vec2f(max(round(range.x), 0), min(round(range.y) - 1, bearing.length - 1))));
}

// `blocked` is the mean of the blocked directions, and their share, by their cosines.
fn blockage_of(blocked: vec4f, normal: vec3f, way: u32) -> vec3f {
    // All directions have a mean of 2/3 of the normal. A little more keeps the lean steady where hardly anything is open.
    let open = unit(normal * 0.75 - blocked.xyz);
    return vec3f(blocked.w, to_way(open - normal * dot(open, normal), way).xy);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.count {
        return;
    }
    let site = unpack_site(load_sites(job.first_site + index));
    let entry = entry_of(site.xyz, site.w);
    let won = unpack_bid(bids[entry]);
    let facing = (vec2f(vec2i(vec2u(won.u, won.v))) - 63) / 63;
    let normal = from_way(vec3f(facing, sqrt(1 - min(dot(facing, facing), 1)) * select(1.0, -1.0, site.w % 2 == 1)), site.w);
    let place = vec3f(vec3i(site.xyz)) + (vec3f(vec3i(vec3u(won.x, won.y, won.z))) + 0.5) / 16;

    var sums = vec4f(0);
    var cosines = 0.0;
    for (var nth = 0u; nth < BATCH + hidden_zero; nth++) {
        let bearing = bearing_of(nth);
        let cosine = dot(bearing.along.xyz, normal);
        sums += vec4f(bearing.along.xyz * cosine, abs(cosine)) * f32(is_blocked(bearing, place, normal, cosine));
        cosines += abs(cosine);
        if nth + 1 == BATCH {
            break;
        }
    }
    store_blockages(entry, pack_blockage(blockage_of(sums / cosines, normal, site.w), won.is_front));
}
