// The depth sort of a light's spans. One invocation per segment of its view.

import package::host::{FAILED, GROUP_SIZE};
import package::lib::casters::casters_of;
import package::lib::counters::counters;
import package::lib::depth_sort::{sort_by_depth, survey};
import package::lib::work::{Invocation, item_of};
import package::variant::job;

struct Job { segments: u32, round: u32 }

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.segments || atomicLoad(&counters[FAILED]) != 0 {
        return;
    }
    let casters = casters_of(index, job.round);
    sort_by_depth(casters.x, casters.y, survey(casters.x, casters.y), 0u);
}
