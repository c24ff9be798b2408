// Lists the edges that get a line in this band. One invocation per edge. An entry is an edge's index.

import package::host::{EDGES, GROUP_SIZE, NONE};
import package::lib::allocate::allocate;
import package::lib::bounds::beyond;
import package::lib::edge::edge_at;
import package::lib::math::is_finite;
import package::lib::work::{Invocation, eye, item_of};
import package::tables::store_chosen_edges;
import package::variant::{DRAWS_ALL, job};
@if(DRAWS_ALL) import package::tables::{load_edge_faces, load_unlined};

struct Job { edges: u32 }

// Whether the facets on both sides have drawn their halves of the line.
fn is_drawn(index: u32) -> bool {
    let entry = load_edge_faces(index / 2);
    let faces = select(entry.xy, entry.zw, index % 2 == 1);
    return all((load_unlined(faces.x).xyz | load_unlined(faces.y).xyz) == vec3u(0));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.edges {
        return;
    }
    let edge = edge_at(index);
    let is_wanted = edge.is_border | edge.is_outline | select(edge.is_sharp, !edge.is_inner & !is_drawn(index), DRAWS_ALL);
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
