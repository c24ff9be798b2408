// The depth sort of a light's spans. One invocation per segment of its view; `job` is their number and the round.

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.x || atomicLoad(&counters[FAILED]) != 0 {
        return;
    }
    let casters = casters_of(index, job.y);
    sort_by_depth(casters.x, casters.y, survey(casters.x, casters.y), 0u);
}
