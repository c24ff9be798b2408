// Sorts the blockers into the columns of a batch of bearings. One invocation per bearing and `BLOCKERS_AT_ONCE` blockers.

import package::host::{BEARINGS, BLOCKERS_AT_ONCE, FINE, GROUPS_Z, GROUP_SIZE, SLICE};
import package::lib::chance::chance;
import package::lib::work::{Invocation, item_of, stripe};
import package::occlusion::bearing::{bearing_of, column_of};
import package::occlusion::voxels::unpack_site;
import package::tables::load_weighed;
import package::variant::job;

var<storage, read_write> columns: array<atomic<u32>>;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    // Each stripe takes two bearings in turn, so that a software driver's thread keeps to its own columns.
    let group = item / SLICE * (SLICE / GROUPS_Z) + item % (SLICE / GROUPS_Z);
    let groups = (job.count + BLOCKERS_AT_ONCE - 1) / BLOCKERS_AT_ONCE;
    let is_second = group >= groups;
    let nth = stripe * 2 + u32(is_second);
    let bearing = bearing_of(job.bearing + nth);
    let first = (group - select(0, groups, is_second)) * BLOCKERS_AT_ONCE;
    let end = min(first + BLOCKERS_AT_ONCE, job.count);
    for (var index = first; index < end; index++) {
        let blocker = load_weighed(index);
        let column = column_of(bearing, nth, (vec3f(vec3i(unpack_site(blocker.x).xyz)) + 0.5) / FINE);
        let depth = u32(i32(column.depth));
        if chance(blocker.x * BEARINGS + job.bearing + nth) < bitcast<f32>(blocker.y) {
            atomicOr(&columns[column.first_word + depth / 32], 1u << (depth % 32));
        }
        if index + 1 == end {
            break;
        }
    }
}
