// The depth sort of a light's spans. One invocation per segment of its view.

import package::host::{FAILED, GROUP_SIZE, SORTED_ROUNDS};
import package::lib::casters::casters_of;
import package::lib::counters::counters;
import package::lib::depth_sort::{sort_by_depth, survey};
import package::lib::work::{Invocation, item_of};
import package::variant::job;

struct Job {
    segments: u32,
    // The first of the SORTED_ROUNDS that it sorts for.
    round: u32,
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.segments || atomicLoad(&counters[FAILED]) != 0 {
        return;
    }
    var round = job.round;
    var casters = casters_of(index, round);
    while casters.x < casters.y {
        sort_by_depth(casters.x, casters.y, survey(casters.x, casters.y), 0u);
        round++;
        casters = select(casters_of(index, round), vec2u(0), round == job.round + SORTED_ROUNDS);
        if casters.x == casters.y {
            break;
        }
    }
}
