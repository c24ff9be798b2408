// Counters to the size of the next dispatch. One invocation per counter.
// `job` is the counter where the items end, the one where they start, the invocations for every four items, and a
// counter to leave the end in. After a failure, nothing more is dispatched.

@compute @workgroup_size(COUNTERS)
fn main(@builtin(local_invocation_index) counter: u32) {
    job = given.job;
    // Shadow views reuse counters, and bands reuse all, so the host reads their peaks.
    peaks[counter] = max(peaks[counter], atomicLoad(&counters[counter]));
    if counter == 0 {
        let end = atomicLoad(&counters[job.x]);
        let first = atomicLoad(&counters[job.y]);
        let count = select(0, (end - first) * job.z / 4, atomicLoad(&counters[FAILED]) == 0);
        let slice = GROUPS_X * GROUPS_Z * GROUP_SIZE;
        let groups = vec3u(GROUPS_X, (count + slice - 1) / slice, GROUPS_Z);
        atomicStore(&counters[job.w], end);
        work = Work(groups, count, first, atomicLoad(&counters[RUNS_END]), atomicLoad(&counters[MASKS_END]));
    }
}
