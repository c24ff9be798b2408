// Triangles to strips: transform and cull. One invocation for some triangles.
// The few that cross the near or far plane or leave the guard band are set aside for the clip pass.

import package::host::{BATCH_STEP, CLIPPED, GROUP_SIZE, NONE, TRIANGLE_NO_SHADOW};
import package::lib::allocate::allocate;
import package::lib::bounds::beyond;
import package::lib::list_strips::list_strips;
import package::lib::math::is_finite;
import package::lib::triangle::triangle_at;
import package::lib::work::{Invocation, batch_at, eye, hidden_zero, item_of};
import package::variant::{FOR_GPU, job};

var<storage, read_write> clipped: array<u32>;

struct Job {
    triangles: u32,
    // In each invocation.
    batch: u32,
}

fn list_triangle(index: u32) {
    let triangle = triangle_at(eye, index);
    let corners = triangle.corners;
    let band = vec4f(eye.band) + vec4f(-1, -1, 1, 1);
    let unseen = (beyond(corners[0], band) & beyond(corners[1], band) & beyond(corners[2], band)) != 0;
    // A pose can overflow.
    let finite = is_finite(corners[0].xyw) & is_finite(corners[1].xyw) & is_finite(corners[2].xyw);
    if unseen || !finite || (eye.is_light != hidden_zero && (triangle.kind & TRIANGLE_NO_SHADOW) != 0) {
        return;
    }
    if (beyond(corners[0], eye.guard) | beyond(corners[1], eye.guard) | beyond(corners[2], eye.guard)) == 0 {
        list_strips(index, triangle, corners, 0u);
    } else {
        let at = allocate(CLIPPED, 1u);
        if at != NONE {
            clipped[at] = index;
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    var batch = batch_at(item, job.batch, job.triangles);
    while batch.x < batch.y {
        list_triangle(batch.x);
        batch.x += BATCH_STEP;
        if FOR_GPU || batch.x >= batch.y {
            break;
        }
    }
}
