// An edge of a mesh with the two triangles beside it, as they are posed and seen. `upload/edges.rs` makes the table.

import package::host::{EDGE_BORDER, EDGE_INNER, EDGE_SMOOTH, EDGE_TWO_SIDED, EDGE_VERTEX};
import package::lib::math::unit;
import package::lib::triangle::{project, towards_eye};
import package::lib::work::eye;
import package::tables::{load_edges, load_vertices};

// Cosines of the angle between two faces from which their edge is a crease: 30°, or 60° where they share their normals.
// Each has half a degree more, so that rounding does not decide for the sides of a regular prism.
const CREASE = 0.8616;
const SMOOTH_CREASE = 0.4924;
// The sine of the angle within which a face counts as seen edge-on.
const EDGE_ON = 1e-4;

struct Edge {
    // Projected: its ends, and the third corner of each face.
    ends: mat2x4f,
    corners: mat2x4f,
    // Whether each face is there and is not culled.
    shows: vec2<bool>,
    // It lies within one of the file's polygons.
    is_inner: bool,
    // It has one face.
    is_border: bool,
    // It is a crease or a border.
    is_sharp: bool,
    // The surface turns away from the eye at it.
    is_outline: bool,
    // It is seen only through the back of its own face. In a solid, that lies under the surface.
    is_buried: bool,
}

fn edge_at(index: u32) -> Edge {
    let entry = load_edges(index);
    let first = load_vertices(entry.x & EDGE_VERTEX);
    let a = bitcast<vec3f>(first.xyz);
    let b = bitcast<vec3f>(load_vertices(entry.y).xyz);
    let c = bitcast<vec3f>(load_vertices(entry.z & EDGE_VERTEX).xyz);
    let d = bitcast<vec3f>(load_vertices(entry.w & EDGE_VERTEX).xyz);
    // Scaled up, as the square of a small triangle's area would underflow.
    let normals = mat2x3f(unit(cross(b - a, c - a) * 1e6), unit(cross(d - a, b - a) * 1e6));
    let winding = select(1.0, -1.0, (first.w & 1) != 0);
    let facing = towards_eye(eye, a) * normals * winding;
    let sides = select(sign(facing), vec2f(0), abs(facing) < vec2f(EDGE_ON));
    let is_border = (entry.x & EDGE_BORDER) != 0;
    let crease = select(CREASE, SMOOTH_CREASE, (entry.x & EDGE_SMOOTH) != 0);
    let is_inner = (entry.x & EDGE_INNER) != 0;
    let is_valley = dot(normals[0], d - a) * winding > 0;
    return Edge(
        mat2x4f(project(eye, a), project(eye, b)),
        mat2x4f(project(eye, c), project(eye, d)),
        ((sides >= vec2f(0)) | ((entry.zw & vec2u(EDGE_TWO_SIDED)) != vec2u(0))) & vec2(true, !is_border),
        is_inner,
        is_border,
        is_border | (!is_inner & (dot(normals[0], normals[1]) < crease)),
        sides.x != sides.y,
        !is_border & select(all(sides < vec2f(0)), is_valley, sides.x != sides.y),
    );
}
