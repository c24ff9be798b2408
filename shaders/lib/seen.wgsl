// A fragment's polygon, set up once for its pixels, and the points on it.

import package::host::{LIGHT_TILE, MATERIAL_UNLIT, TRIANGLE_MATERIAL, Material, unpack_id};
import package::lib::edge_id::is_edge;
import package::lib::fragment::Fragment;
import package::lib::fragment_table::center_of;
import package::lib::normal::{has_direction, unpack_direction};
import package::lib::paint::{Paint, material_has, paint_of};
import package::lib::point::Point;
import package::lib::surface::{Surface, bent_normal};
import package::lib::triangle::{
    Edges, Triangle, Weights, edges_at, inside, is_wide, seen_face_normal, seen_normals, towards_eye, triangle_at,
    weights_at,
};
import package::lib::work::{eye, few_lights, hidden_zero};
import package::tables::load_materials;
import package::variant::{EDGE_LINES, FEW_LIGHTS, FOR_GPU, LIT, NORMAL_MAP};
@if(POLAR) import package::shading::polar::{Basis, Source, basis_of, normal_at, source_of};
@if(POLAR_FAST) import package::shading::polar_fast::{Basis, Source, basis_of, normal_at, source_of};
@if(PLANAR) import package::shading::planar::{Basis, Source, basis_of, normal_at, source_of};
@if(VECTOR) import package::shading::vector::{Basis, Source, basis_of, normal_at, source_of};

struct Seen {
    triangle: Triangle,
    material: Material,
    paint: Paint,
    edges: Edges,
    face: vec3f,
    normals: mat3x3f,
    basis: Basis,
    // Of the few lights.
    sources: array<Source, 3>,
    // -1 on a back face.
    side: f32,
    is_lit: bool,
    tile: vec2u,
    // Whether the fragment is being shaded in pieces.
    in_pieces: bool,
}

fn facing(normal: vec3f, to_eye: vec3f) -> vec3f {
    return select(normal, -normal, dot(normal, to_eye) < 0);
}

fn see(fragment: Fragment, in_pieces: bool) -> Seen {
    let triangle = triangle_at(eye, unpack_id(fragment.id).triangle);
    let material = load_materials(triangle.kind & TRIANGLE_MATERIAL);
    var face = seen_face_normal(eye, triangle);
    var normals = seen_normals(triangle, fragment.id, face);
    var side = select(1.0, -1.0, unpack_id(fragment.id).is_back != 0);
    var is_lit = LIT && !material_has(material, MATERIAL_UNLIT) && !(EDGE_LINES && is_edge(fragment.id));
    // A line or a point has no plane and no back, and is lit only if it has normals.
    if is_wide(triangle) {
        let p = triangle.positions;
        face = towards_eye(eye, p[0]);
        let first = facing(unpack_direction(triangle.normals.x), face);
        normals = mat3x3f(first, first, facing(unpack_direction(triangle.normals.z), towards_eye(eye, p[2])));
        side = 1;
        is_lit = is_lit && has_direction(triangle.normals.x) && has_direction(triangle.normals.z);
    }
    let basis = basis_of(triangle, normals, face);
    var sources: array<Source, 3>;
    // On a GPU they would take too many registers, and are set up where they are used.
    if !FOR_GPU && FEW_LIGHTS > 0 {
        sources[0] = source_of(basis, few_lights[0]);
    }
    if !FOR_GPU && FEW_LIGHTS > 1 {
        sources[1] = source_of(basis, few_lights[1]);
    }
    if !FOR_GPU && FEW_LIGHTS > 2 {
        sources[2] = source_of(basis, few_lights[2]);
    }
    return Seen(
        triangle,
        material,
        paint_of(triangle.vertices),
        edges_at(triangle.corners, center_of(fragment.pixel)),
        face,
        normals,
        basis,
        sources,
        side,
        is_lit,
        (fragment.pixel - eye.band.xy) / LIGHT_TILE,
        in_pieces,
    );
}

// A material with all its maps would not leave a GPU enough registers. So it is read again for each `step` of the
// shading, by a number that the compiler cannot tell from the last, and each reading keeps only what its step needs.
fn afresh(seen: Seen, step: u32) -> Seen {
    var again = seen;
    if FOR_GPU {
        again.material = load_materials((seen.triangle.kind & TRIANGLE_MATERIAL) + step * hidden_zero);
    }
    return again;
}

// The same for the whole set-up.
fn see_afresh(fragment: Fragment, in_pieces: bool, step: u32) -> Seen {
    return see(Fragment(fragment.id + step * hidden_zero, fragment.pixel, fragment.weight, fragment.words), in_pieces);
}

// With no normal map.
fn plain_point(seen: Seen, weights: vec3f) -> Point {
    let p = seen.triangle.positions;
    let position = clamp(p * weights, min(min(p[0], p[1]), p[2]), max(max(p[0], p[1]), p[2]));
    let within = inside(weights);
    let normal = normal_at(seen.basis, within);
    return Point(position, normal.vector, normal, towards_eye(eye, position), within, 0, 0, within);
}

// `step` is its place in a run that starts at the pixel that was seen.
fn point_on(seen: Seen, surface: Surface, weights: Weights, step: u32) -> Point {
    var point = plain_point(seen, weights.value);
    if NORMAL_MAP {
        let bent = bent_normal(seen.material, surface, seen.triangle, seen.paint, weights, point.normal, seen.side);
        point.normal = bent.xyz;
        point.bumps = bent.w;
    }
    point.step = step;
    point.before = select(inside(weights_at(seen.edges, vec2f(f32(i32(step) - 1), 0)).value), point.before, step == 0);
    return point;
}
