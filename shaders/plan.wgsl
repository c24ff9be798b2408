// Counters to the size of the next dispatch. One invocation per counter.
// After a failure, nothing more is dispatched.

import package::host::{
    COUNTERS, FAILED, FRAGMENTS, GROUPS_X, GROUPS_Z, LEAST_SLICES, MASKS_END, NONE, RUNS_END, SLICE, SPANS, STRIPS,
    Work,
};
import package::lib::counters::{counters, stripe_counter};
import package::variant::{job, take_job};

var<storage, read_write> peaks: array<u32, COUNTERS>;
var<storage, read_write> planned: Work;

struct Job {
    // The counters where the items start and end.
    start: u32,
    end: u32,
    // Invocations for every four items.
    per_four: u32,
    // The longest batch of those that one may take instead.
    most_at_once: u32,
    // A counter to leave the number of fragments in.
    mark: u32,
}

@compute @workgroup_size(COUNTERS)
fn main(@builtin(local_invocation_index) counter: u32) {
    take_job(0u);
    if counter == job.end {
        atomicStore(&counters[job.mark], atomicLoad(&counters[FRAGMENTS]));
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
        let first = atomicLoad(&counters[job.start]);
        let count = select(0, ((end - first) * job.per_four + 3) / 4, atomicLoad(&counters[FAILED]) == 0);
        let batch = clamp(count / (LEAST_SLICES * SLICE), 1, job.most_at_once);
        let groups = vec3u(GROUPS_X, (count + batch * SLICE - 1) / (batch * SLICE), GROUPS_Z);
        let runs_end = atomicLoad(&counters[RUNS_END]);
        planned = Work(groups, count, ends[0], ends[1], first, runs_end, atomicLoad(&counters[MASKS_END]), end, batch);
    }
    // Shadow views reuse counters, so the host reads their peaks.
    peaks[counter] = max(peaks[counter], atomicLoad(&counters[counter]));
}
