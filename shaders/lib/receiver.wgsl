// Where a fragment's shadow samples are, as a light sees them.

import package::host::{TRIANGLE_LAYERED, TRIANGLE_NO_SHADOW, TRIANGLE_TRANSLUCENT, TRIANGLE_WIDE, unpack_id};
import package::lib::fragment::Fragment;
import package::lib::fragment_table::center_of;
import package::lib::math::{largest, smallest, unit};
import package::lib::shape::Shape;
import package::lib::triangle::{Edges, edges_at, project, seen_face_normal, seen_normals, towards_eye, triangle_at};
import package::lib::work::{eye, light_eye};
import package::variant::COARSE;

// A rotated grid in the fragment's shape; the coarse mask has the centre alone.
const SAMPLE_X = select(vec4f(-0.125, 0.375, -0.375, 0.125), vec4f(0), COARSE);
const SAMPLE_Y = select(vec4f(-0.375, -0.125, 0.125, 0.375), vec4f(0), COARSE);

// In pixels. On the very edge, a sample that is lifted off its polygon could come out behind the neighbour.
const INSET = 1.0 / 32;
// The sine of the angle from a polygon's normal to its corners'. Below the first it is flat, and above the second its
// normals round off a sharp corner.
const CURVED = vec2f(0.002, 0.72);

// Four points as the light sees them.
struct Points {
    x: vec4f,
    y: vec4f,
    depth: vec4f,
    seen: vec4<bool>,
    // An opaque polygon that turns the side in view from the light is in its own shadow.
    is_averted: bool,
    // In the middle of the four: the place, the polygon's normal and the smooth one.
    position: vec3f,
    face: vec3f,
    normal: vec3f,
    // Whether they lie before the light, on what takes shadows; and whether that is among its casters.
    takes: bool,
    casts: bool,
}

// A change of position, as `project` changes with it.
fn project_step(change: vec3f) -> vec4f {
    return mat3x4f(light_eye.from_x, light_eye.from_y, light_eye.from_z) * change;
}

// In a wide view, a polygon that passes beside the light is clipped far out in the guard band, and its depth is as
// rough as coordinates are there.
fn clipped_reach(position: vec3f) -> f32 {
    let rows = transpose(mat3x4f(light_eye.from_x, light_eye.from_y, light_eye.from_z));
    let focal = length(cross(rows[1], rows[2]));
    let is_wide = (light_eye.position.w != 0) & (focal < f32(light_eye.band.w));
    return select(0, 4 * distance(position, light_eye.position.xyz) * light_eye.guard.w / focal, is_wide);
}

// How far four samples go along each corner's normal to get above the curved surface that the normals stand for: their
// depth below that corner's tangent plane, times its weight. Only where light grazes can the facets be in its way, so
// elsewhere they stay, and so do the shadows that fall on them.
fn rise_of(p: mat3x3f, normals: mat3x3f, face: vec3f, weights: mat3x4f, to_light: vec3f) -> mat3x4f {
    let least = smallest(face * normals);
    let bend = sqrt(saturate(1 - least * least));
    let is_curved = (least > 0) & (bend > CURVED.x) & (bend < CURVED.y);
    let part = select(vec4f(0), saturate(2 - weights * (to_light * normals) / (bend + 1e-9)), is_curved);
    var rise: mat3x4f;
    for (var i = 0u; i < 3; i++) {
        let below = normals[i] * mat3x3f(p[i] - p[0], p[i] - p[1], p[i] - p[2]);
        rise[i] = max(weights * below, vec4f(0)) * weights[i] * part;
    }
    return rise;
}

// The samples are moved into the triangle: beyond it they would dip under a concave neighbour, and be shadowed by it.
fn receiving_points(fragment: Fragment, shape: Shape) -> Points {
    let triangle = triangle_at(eye, unpack_id(fragment.id).triangle);
    var edges = edges_at(triangle.corners, center_of(fragment.pixel));
    let w = vec3f(triangle.corners[0].z, triangle.corners[1].z, triangle.corners[2].z);
    let side = select(1.0, -1.0, dot(edges.value, w) < 0);
    edges = Edges(edges.value * side, edges.per_x * side, edges.per_y * side);
    var x = shape.center.x + shape.sides.x * SAMPLE_X;
    var y = shape.center.y + shape.sides.y * SAMPLE_X + shape.sides.z * SAMPLE_Y;
    for (var i = 0u; i < 3; i++) {
        let gradient = vec2f(edges.per_x[i], edges.per_y[i]);
        let square = dot(gradient, gradient) + 1e-36;
        let outside = min(edges.value[i] + gradient.x * x + gradient.y * y - sqrt(square) * INSET, vec4f(0)) / square;
        x -= gradient.x * outside;
        y -= gradient.y * outside;
    }
    var weights: array<vec4f, 3>;
    for (var i = 0u; i < 3; i++) {
        weights[i] = max(edges.value[i] + edges.per_x[i] * x + edges.per_y[i] * y, vec4f(1e-30));
    }
    let scale = 1 / (weights[0] + weights[1] + weights[2]);

    // Lifted off the surface by a little more than rounding, which is too little to open a gap at a contact.
    let p = triangle.positions;
    let reach = abs(p[0]) + abs(p[1]) + abs(p[2]) + abs(light_eye.position.xyz) * light_eye.position.w * 4;
    var face = seen_face_normal(eye, triangle);
    let normals = seen_normals(triangle, fragment.id, face);
    // A leaf takes the light on whichever side it comes from.
    if (triangle.kind & TRIANGLE_TRANSLUCENT) != 0 && dot(face, towards_eye(light_eye, p[0])) < 0 {
        face = -face;
    }
    let shares = mat3x4f(weights[0] * scale, weights[1] * scale, weights[2] * scale);
    let middle = vec4f(0.25) * shares;
    let to_light = towards_eye(light_eye, p * middle);
    let lift = face * (largest(reach) + light_eye.rounding + clipped_reach(p * middle)) * 3e-7;
    let rise = rise_of(p, normals, face, shares, to_light);
    let rises = mat3x4f(project_step(normals[0]), project_step(normals[1]), project_step(normals[2]));
    let a = project(light_eye, p[0] + lift);
    let b = project(light_eye, p[1] + lift) - a;
    let c = project(light_eye, p[2] + lift) - a;
    var seen: array<vec4f, 4>;
    for (var i = 0u; i < 4; i++) {
        seen[i] = a[i] + (b[i] * weights[1] + c[i] * weights[2]) * scale;
        seen[i] += rise * vec3f(rises[0][i], rises[1][i], rises[2][i]);
    }
    let over_w = 1 / seen[2];
    let light_x = seen[0] * over_w;
    let light_y = seen[1] * over_w;
    let band = vec4f(light_eye.band);
    let within = (light_x >= band.xxxx) & (light_y >= band.yyyy) & (light_x < band.zzzz) & (light_y < band.wwww);
    let depth = (light_eye.depth_scale * seen[3] + light_eye.depth_offset) * over_w;
    let takes = (seen[3] > vec4f(light_eye.near)) & vec4((triangle.kind & TRIANGLE_WIDE) == 0);
    let has_risen = any(rise * vec3f(1) > vec4f(0)) & (largest(to_light * normals) > 0);
    let is_averted = ((triangle.kind & TRIANGLE_LAYERED) == 0) & (dot(face, to_light) < 0) & !has_risen;
    let normal = unit(normals * middle);
    let casts = (triangle.kind & TRIANGLE_NO_SHADOW) == 0;
    return Points(light_x, light_y, depth, within & takes, is_averted, p * middle, face, normal, all(takes), casts);
}
