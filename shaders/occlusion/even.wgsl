// Evens each site's blockage out with those around it that face the same way. One invocation per site.
// It runs twice: the results wait in a list until all have been found.

import package::host::{GROUP_SIZE, unpack_blockage_word};
import package::lib::work::{Invocation, item_of, look};
import package::occlusion::voxels::{entry_of, pack_blockage, strides_of, to_way, unpack_blockage, unpack_site};
import package::tables::{load_blockages, load_evened, load_sites, store_blockages, store_evened};
import package::variant::job;

struct Job {
    count: u32,
    // Where the sites of this kind start in their list, and how many of other kinds come before them.
    first_site: u32,
    before: u32,
    is_second: u32,
}

// Of a neighbour, for each axis along which it is one voxel away.
const NEIGHBOR = 0.5;

// A slope has one site or two along its way's axis. They count as one, so that each kind of site has the same weight.
fn pile_at(entry: u32, stride: u32, is_front: u32) -> vec4f {
    let below = unpack_blockage(load_blockages(entry - stride), is_front);
    let beside = below + unpack_blockage(load_blockages(entry + stride), is_front);
    let three = unpack_blockage(load_blockages(entry), is_front) + beside * NEIGHBOR;
    return three / max(three.w, NEIGHBOR);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.count {
        return;
    }
    let at = job.before + index;
    let site = unpack_site(load_sites(job.first_site + index));
    let entry = entry_of(site.xyz, site.w);
    let is_front = unpack_blockage_word(load_blockages(entry)).is_front;
    let strides = vec3u(vec3i(to_way(vec3f(vec3i(strides_of(look.voxel_counts).xyz)), site.w)));
    var total = vec4f(0);
    for (var pile = job.is_second * 9; pile < 9; pile++) {
        let offset = vec2u(pile % 3, pile / 3);
        let weights = select(vec2f(NEIGHBOR), vec2f(1), offset == vec2u(1));
        total += pile_at(entry + dot(offset - 1, strides.xy), strides.z, is_front) * weights.x * weights.y;
        if pile == 8 {
            break;
        }
    }
    if job.is_second == 0 {
        store_evened(at, pack_blockage(total.xyz / total.w, is_front));
    } else {
        store_blockages(entry, load_evened(at));
    }
}
