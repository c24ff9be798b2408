// A triangle of the scene, as an eye sees it.

import package::host::{FIRST_EDGE, TRIANGLE_SECOND, TRIANGLE_WIDE, Eye, unpack_id};
import package::lib::math::{sum, unit};
import package::lib::normal::{has_direction, unpack_direction};
import package::tables::{load_triangles, load_vertices};
import package::variant::{EDGE_LINES, WIDE};

struct Triangle {
    vertices: vec3u,
    // The material's index and the TRIANGLE_ flags.
    kind: u32,
    positions: mat3x3f,
    // Packed; the lowest bit says that the placement mirrors.
    normals: vec3u,
    // Each corner's x and y in pixels times w, its w, and its distance along the view axis.
    corners: mat3x4f,
}

fn project(view: Eye, position: vec3f) -> vec4f {
    let across = fma(vec4f(position.x), view.from_x, view.from_origin);
    return fma(vec4f(position.z), view.from_z, fma(vec4f(position.y), view.from_y, across));
}

fn triangle_at(view: Eye, index: u32) -> Triangle {
    var entry = load_triangles(select(index, 0, EDGE_LINES && index >= FIRST_EDGE));
    // An edge line stands on the first triangle, of which nothing shows. As a line, it takes no shadow test.
    entry.w |= select(0, TRIANGLE_WIDE, EDGE_LINES && index >= FIRST_EDGE);
    let a = load_vertices(entry.x);
    let b = load_vertices(entry.y);
    let c = load_vertices(entry.z);
    let positions = mat3x3f(bitcast<vec3f>(a.xyz), bitcast<vec3f>(b.xyz), bitcast<vec3f>(c.xyz));
    var corners = mat3x4f(project(view, positions[0]), project(view, positions[1]), project(view, positions[2]));
    if WIDE && (entry.w & TRIANGLE_WIDE) != 0 {
        let ends = mat2x4f(before_eye(view, corners[0], corners[2]), before_eye(view, corners[2], corners[0]));
        corners = widen(view, ends[0], ends[1], entry.x == entry.z);
        if (entry.w & TRIANGLE_SECOND) != 0 && entry.x == entry.z {
            let middle = project(view, positions[0]) * 2;
            corners = mat3x4f(middle - corners[0], middle - corners[1], middle - corners[2]);
        }
    }
    return Triangle(entry.xyz, entry.w, positions, vec3u(a.w, b.w, c.w), corners);
}

// An end of a line, or where the line leaves the near plane towards it. Behind the eye, left and right would swap.
fn before_eye(view: Eye, end: vec4f, other: vec4f) -> vec4f {
    let on_plane = mix(other, end, (other.w - view.near) / (other.w - end.w));
    return select(end, on_plane, end.w < view.near && other.w > view.near);
}

// Half of a line or of a point's square, from the end where it has two corners. A line's other half starts from the
// other end. Offsets are multiplied by w, so they are the same number of pixels at any distance.
fn widen(view: Eye, start: vec4f, end: vec4f, is_point: bool) -> mat3x4f {
    let along = select(unit(vec3f(end.xy * start.z - start.xy * end.z, 0)).xy, vec2f(1, 0), is_point);
    let half = select(view.line_width, view.point_size, is_point) / 2;
    let side = vec4f(-along.y, along.x, 0, 0) * half;
    let cap = vec4f(along, 0, 0) * select(0, half, is_point);
    return mat3x4f(start - (side + cap) * start.z, start + (side - cap) * start.z, end + (side + cap) * end.z);
}

// Three expressions that are linear in the screen position. Each over their sum is a perspective-correct weight.
struct Edges {
    value: vec3f,
    per_x: vec3f,
    per_y: vec3f,
}

// Corners are taken relative to the point first, which keeps the weights of a tiny triangle exact.
fn edges_at(corners: mat3x4f, point: vec2f) -> Edges {
    let w = vec3f(corners[0].z, corners[1].z, corners[2].z);
    let x = vec3f(corners[0].x, corners[1].x, corners[2].x) - point.x * w;
    let y = vec3f(corners[0].y, corners[1].y, corners[2].y) - point.y * w;
    // On a long sliver x and y are almost parallel, and their product would be mostly rounding. This leaves it the same.
    let aside = y - x * (dot(x, y) / (dot(x, x) + 1e-30));
    return Edges(cross(x, aside), cross(y, w), cross(w, x));
}

// Beyond the triangle some weights are negative.
struct Weights {
    value: vec3f,
    per_x: vec3f,
    per_y: vec3f,
}

// `offset` is in pixels, from the point that the edges were set up at.
fn weights_at(edges: Edges, offset: vec2f) -> Weights {
    let value = edges.value + edges.per_x * offset.x + edges.per_y * offset.y;
    let total = sum(value);
    let degenerate = abs(total) < 1e-30;
    let scale = select(1 / total, 0, degenerate);
    let weights = select(value * scale, vec3f(1.0 / 3), degenerate);
    let per_x = (edges.per_x - weights * sum(edges.per_x)) * scale;
    return Weights(weights, per_x, (edges.per_y - weights * sum(edges.per_y)) * scale);
}

// The weights of a point of the triangle itself. A pixel's centre can lie far outside a sliver.
fn inside(weights: vec3f) -> vec3f {
    let positive = max(weights, vec3f(0));
    return positive * (1 / sum(positive));
}

// Whether it is half of a line or of a point.
fn is_wide(triangle: Triangle) -> bool {
    return WIDE && (triangle.kind & TRIANGLE_WIDE) != 0;
}

fn face_normal(triangle: Triangle) -> vec3f {
    let p = triangle.positions;
    // Scaled up, as the square of a small triangle's area would underflow.
    return unit(cross(p[1] - p[0], p[2] - p[0]) * 1e6);
}

fn towards_eye(view: Eye, position: vec3f) -> vec3f {
    return unit(view.position.xyz - position * view.position.w);
}

// The polygon's own normal, on the side that the eye is on.
fn seen_face_normal(view: Eye, triangle: Triangle) -> vec3f {
    let normal = face_normal(triangle);
    return select(normal, -normal, dot(normal, view.position.xyz - triangle.positions[0] * view.position.w) < 0);
}

// The corners' normals on the side that is seen, or the face's where one is missing.
fn seen_normals(triangle: Triangle, id: u32, face: vec3f) -> mat3x3f {
    let words = triangle.normals;
    let flat = !has_direction(words.x) | !has_direction(words.y) | !has_direction(words.z);
    let side = select(1.0, -1.0, unpack_id(id).is_back != 0);
    return mat3x3f(
        select(unpack_direction(words.x) * side, face, flat),
        select(unpack_direction(words.y) * side, face, flat),
        select(unpack_direction(words.z) * side, face, flat),
    );
}
