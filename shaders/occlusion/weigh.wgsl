// Gives each blocker its chance of blocking a column. One invocation per blocker.

import package::host::{AREA_STEPS, FINE, GROUP_SIZE};
import package::lib::work::{Invocation, item_of};
import package::occlusion::voxels::{fine_counts, strides_of, unpack_site};
import package::tables::{load_blockers, store_weighed};
import package::variant::job;

var<storage> areas: array<u32>;

struct Job { count: u32 }

// Of a fine voxel's side, the area that a solid surface leaves in it at the least, unless it only cuts a corner.
const SOLID = 0.75;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.count {
        return;
    }
    let site = load_blockers(index);
    let fill = f32(areas[dot(unpack_site(site).xyz, strides_of(fine_counts()).xyz)]) / f32(AREA_STEPS);
    // Something small takes half of its area out of a column, over all the ways that it may lie. A surface leaves no gap.
    let solidity = pow(min(fill / SOLID, 1), 4);
    store_weighed(index, vec2u(site, bitcast<u32>(mix(fill / (2 * FINE * FINE), 1, solidity))));
}
