// Fills the band's picture with the background. One invocation per 128 bytes.

import package::host::GROUP_SIZE;
import package::lib::work::{Invocation, item_of};
import package::variant::job;

var<storage, read_write> picture: array<vec4u>;

struct Job {
    count: u32,
    // Eight bytes of pixels, as the host has packed them.
    low: u32,
    high: u32,
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item < job.count {
        for (var i = 0u; i < 8; i++) {
            picture[item * 8 + i] = vec2u(job.low, job.high).xyxy;
        }
    }
}
