// Evens each site's blockage out with those around it that face the same way. One invocation per site.

import package::host::{GROUP_SIZE, unpack_blockage_word};
import package::lib::work::{Invocation, hidden_zero, item_of};
import package::occlusion::voxels::{entry_of, pack_blockage, unpack_blockage, unpack_site};
import package::tables::{load_sites, store_blockages};
import package::variant::job;

var<storage> bids: array<u32>;

struct Job { count: u32 }

// Of a neighbour, for each axis along which it is one voxel away.
const NEIGHBOR = 0.5;

fn row_at(entry: u32, is_front: u32) -> vec4f {
    let beside = unpack_blockage(bids[entry - 1], is_front) + unpack_blockage(bids[entry + 1], is_front);
    return unpack_blockage(bids[entry], is_front) + beside * NEIGHBOR;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.count {
        return;
    }
    let site = unpack_site(load_sites(index));
    let is_front = unpack_blockage_word(bids[entry_of(site.xyz, site.w)]).is_front;
    var total = vec4f(0);
    for (var row = 0u; row < 9 + hidden_zero; row++) {
        let offset = vec2u(row % 3, row / 3);
        let weights = select(vec2f(NEIGHBOR), vec2f(1), offset == vec2u(1));
        total += row_at(entry_of(site.xyz + vec3u(0, offset) - vec3u(0, 1, 1), site.w), is_front) * weights.x * weights.y;
    }
    store_blockages(entry_of(site.xyz, site.w), pack_blockage(total.xyz / total.w, is_front));
}
