// Which record an invocation shows.

import package::host::GROUP_SIZE;
import package::variant::{job, take_job};

struct Job { first: u32, end: u32 }

// Records are sorted by their cost, and a software driver gives each thread one unbroken range of groups. So a dispatch
// is two groups high, and they take turns.
fn record_of(group: vec3u, lane: u32) -> u32 {
    take_job(0u);
    return job.first + (group.x * 2 + group.y) * GROUP_SIZE + lane;
}

fn unpack_rgb(halves: vec2u) -> vec3f {
    return vec3f(unpack2x16float(halves.x), unpack2x16float(halves.y).x);
}
