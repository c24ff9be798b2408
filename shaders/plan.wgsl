// Counters to the size of the next dispatch. One invocation per counter.
// `job` is the counter where the items end, the one where they start, the invocations for every four items, and a
// counter to leave the end in. After a failure, nothing more is dispatched.

@compute @workgroup_size(COUNTERS)
fn main(@builtin(local_invocation_index) counter: u32) {
    job = given.job;
    if counter == job.x {
        let is_striped = (counter == STRIPS) | (counter == SPANS);
        var ends: array<vec4u, 2>;
        var total = 0u;
        var most = 0u;
        for (var i = 0u; i < GROUPS_Z; i++) {
            let used = atomicLoad(&counters[stripe_counter(counter, i)]);
            total += used;
            most = max(most, used);
            ends[i / 4][i % 4] = total;
        }
        // The host must give every stripe the room that the fullest needs.
        atomicMax(&counters[counter], select(0, min(most, NONE / GROUPS_Z) * GROUPS_Z, is_striped));

        var end = select(atomicLoad(&counters[counter]), total, counter == STRIPS);
        end = select(end, (end + SLICE - 1) / SLICE * SLICE, counter == SPANS);
        let first = atomicLoad(&counters[job.y]);
        let count = select(0, (end - first) * job.z / 4, atomicLoad(&counters[FAILED]) == 0);
        let groups = vec3u(GROUPS_X, (count + SLICE - 1) / SLICE, GROUPS_Z);
        atomicStore(&counters[job.w], end);
        let runs_end = atomicLoad(&counters[RUNS_END]);
        planned = Work(groups, count, ends[0], ends[1], first, runs_end, atomicLoad(&counters[MASKS_END]));
    }
    // Shadow views reuse counters, so the host reads their peaks.
    peaks[counter] = max(peaks[counter], atomicLoad(&counters[counter]));
}
