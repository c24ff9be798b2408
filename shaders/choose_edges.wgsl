// Lists the edges that get a line in this band. One invocation per edge. An entry is an edge's index.

import package::host::{EDGES, GROUP_SIZE, NONE};
import package::lib::allocate::allocate;
import package::lib::bounds::beyond;
import package::lib::edge::edge_at;
import package::lib::math::is_finite;
import package::lib::work::{Invocation, eye, item_of};
import package::tables::store_chosen_edges;
import package::variant::job;

struct Job {
    edges: u32,
    // Whether every edge of the file's polygons is drawn.
    draws_all: u32,
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.edges {
        return;
    }
    let edge = edge_at(index);
    let is_wanted = edge.is_sharp | edge.is_outline | (!edge.is_inner & (job.draws_all != 0));
    let band = vec4f(eye.band) + vec4f(-1, -1, 1, 1) * (eye.line_width + 1);
    let is_within = (beyond(edge.ends[0], band) & beyond(edge.ends[1], band)) == 0;
    let finite = is_finite(edge.ends[0].xyw) & is_finite(edge.ends[1].xyw);
    let has_faces = any(edge.shows) & is_finite(edge.corners[0].xyw) & is_finite(edge.corners[1].xyw);
    if is_wanted & is_within & finite & has_faces {
        let at = allocate(EDGES, 1u);
        if at != NONE {
            store_chosen_edges(at, index);
        }
    }
}
