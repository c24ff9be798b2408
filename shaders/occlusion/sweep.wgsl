// Sorts the blockers into the columns of a batch of bearings. One invocation per two bearings and `BLOCKERS_AT_ONCE` blockers.

import package::host::{BATCHES, BLOCKERS_AT_ONCE, FINE, GROUPS_Z, GROUP_SIZE, SLICE, Bearing};
import package::lib::chance::chance;
import package::lib::work::{Invocation, item_of, stripe};
import package::occlusion::bearing::{bearing_of, column_of};
import package::occlusion::voxels::unpack_site;
import package::tables::load_weighed;
import package::variant::job;

var<storage, read_write> columns: array<atomic<u32>>;

fn block(blocker: vec2u, bearing: Bearing, lot: f32) {
    let column = column_of(bearing, (vec3f(vec3i(unpack_site(blocker.x).xyz)) + 0.5) / FINE);
    let depth = u32(i32(column.depth));
    if lot < bitcast<f32>(blocker.y) {
        atomicOr(&columns[column.first_word + depth / 32], 1u << (depth % 32));
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    // Each stripe has its own bearings, so that a software driver's thread keeps to its own columns.
    let bearings = array(bearing_of(stripe * 2), bearing_of(stripe * 2 + 1));
    // Lanes take neighbours, whose columns lie close together.
    let first = (item / SLICE * (SLICE / GROUPS_Z) + item % (SLICE / GROUPS_Z) - invocation.lane) * BLOCKERS_AT_ONCE;
    let end = min(first + GROUP_SIZE * BLOCKERS_AT_ONCE, job.count);
    for (var index = first + invocation.lane; index < end; index += GROUP_SIZE) {
        let blocker = load_weighed(index);
        let lot = chance((blocker.x * BATCHES + job.batch) * GROUPS_Z + stripe);
        block(blocker, bearings[0], lot);
        block(blocker, bearings[1], 1 - lot);
        if index + GROUP_SIZE >= end {
            break;
        }
    }
}
