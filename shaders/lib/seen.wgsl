// A fragment's polygon, set up once for its pixels, and the light that falls on it.

import package::host::{
    LIGHT_TILE, MATERIAL_GLOSS, MATERIAL_PHONG, MATERIAL_UNLIT, TRIANGLE_MATERIAL, Material, unpack_id,
};
import package::lib::edge_id::is_edge;
import package::lib::fragment::Fragment;
import package::lib::fragment_table::center_of;
import package::lib::light::{Arrived, Gloss, add_light, add_surroundings, ceiling_of};
import package::lib::math::{largest, unit};
import package::lib::normal::{has_direction, unpack_direction};
import package::lib::paint::{Paint, material_has, paint_of};
import package::lib::point::Point;
import package::lib::surface::{Surface, bent_normal};
import package::lib::triangle::{
    Edges, Triangle, Weights, edges_at, inside, is_wide, seen_face_normal, seen_normals, towards_eye, triangle_at,
    weights_at,
};
import package::lib::work::{eye, few_lights, hidden_zero, look};
import package::occlusion::openness::openness_at;
import package::tables::load_materials;
import package::variant::{EDGE_LINES, FEW_LIGHTS, FOR_GPU, LISTED_LIGHTS, LIT, MICRO_AREAS, NORMAL_MAP, REFINES};
@if(POLAR) import package::shading::polar::{Basis, basis_of, normal_at};
@if(POLAR_FAST) import package::shading::polar_fast::{Basis, basis_of, normal_at};
@if(PLANAR) import package::shading::planar::{Basis, basis_of, normal_at};
@if(VECTOR) import package::shading::vector::{Basis, basis_of, normal_at};
@if(FINISHES) import package::lib::read_finish::finish_at;
@if(!FINISHES) import package::lib::no_finish::finish_at;
@if(LISTED_LIGHTS) import package::tables::{load_lights, load_tiles};

struct Seen {
    triangle: Triangle,
    material: Material,
    paint: Paint,
    edges: Edges,
    face: vec3f,
    normals: mat3x3f,
    basis: Basis,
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
    return Seen(
        triangle,
        material,
        paint_of(triangle.vertices),
        edges_at(triangle.corners, center_of(fragment.pixel)),
        face,
        normals,
        basis_of(triangle, normals, face),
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
    return see(Fragment(fragment.id + step * hidden_zero, fragment.pixel, fragment.weight, fragment.moments), in_pieces);
}

fn point_on(seen: Seen, weights: Weights) -> Point {
    let p = seen.triangle.positions;
    let position = clamp(p * weights.value, min(min(p[0], p[1]), p[2]), max(max(p[0], p[1]), p[2]));
    let within = inside(weights.value);
    var normal = vec4f(normal_at(seen.basis, within), 0);
    if NORMAL_MAP {
        normal = bent_normal(seen.material, seen.triangle, seen.paint, weights, normal.xyz, seen.side);
    }
    return Point(position, normal.xyz, towards_eye(eye, position), within, normal.w);
}

// What is added to the square of alpha, for a normal that changes so along the footprint's sides. On a wire it changes
// one way only, and a lobe that grew both ways would lose light. So pieces, whose light is final, go by the lesser way.
fn widening_for(across: vec3f, down: vec3f, in_pieces: bool) -> f32 {
    let both = dot(across, across) + dot(down, down);
    let spanned = cross(across, down);
    return min(select(both, 4 * dot(spanned, spanned) / (both + 1e-20), in_pieces) / 6, 0.2);
}

// A highlight that is smaller than the footprint is widened to it, so that it cannot fall between two. The true one
// would have been cut off at white, so the wide one may be only as bright as white times the part that it took.
fn gloss_of(seen: Seen, surface: Surface, weights: Weights) -> Gloss {
    let widening = widening_for(seen.normals * weights.per_x, seen.normals * weights.per_y, seen.in_pieces);
    let roughness = clamp(surface.roughness, 0.04, 1);
    let exponent = surface.shininess / (1 + surface.shininess * widening / 2);
    let alpha2 = min((roughness * roughness) * (roughness * roughness) + widening, 1);
    let peak = (exponent + 2) / (surface.shininess + 2);
    let is_phong = material_has(seen.material, MATERIAL_PHONG);
    let part = select(1 - widening / alpha2, peak, is_phong);
    let has_specular = is_phong || material_has(seen.material, MATERIAL_GLOSS);
    let reflectance = select(mix(0.04, largest(surface.base), surface.metallic), largest(surface.specular), has_specular);
    // A first shading must show the highlight in full, so that it is refined.
    let is_final = !REFINES || seen.in_pieces;
    return Gloss(alpha2, is_phong, exponent, peak, ceiling_of(part, reflectance), is_final, widening);
}

// How a point changes from the first pixel of a micro-area to the last.
struct Stretch {
    position: vec3f,
    normal: vec3f,
}

fn moved(point: Point, stretch: Stretch, part: f32) -> Point {
    if !MICRO_AREAS {
        return point;
    }
    let normal = unit(point.normal + stretch.normal * part);
    return Point(point.position + stretch.position * part, normal, point.to_eye, point.weights, point.bumps);
}

// In a micro-area, each light is evaluated at another of the pixels.
fn staggered(point: Point, stretch: Stretch, light: u32) -> Point {
    return moved(point, stretch, f32(i32((0xc9u >> (light % 4 * 2)) & 3)) * (1.0 / 3));
}

// The lights and the surroundings at the fragment of that index, and for a micro-area on to `last` pixels further.
fn light_on(seen: Seen, surface: Surface, weights: Weights, point: Point, index: u32, last: f32) -> Arrived {
    let gloss = gloss_of(seen, surface, weights);
    let change = inside(weights_at(seen.edges, vec2f(last, 0)).value) - point.weights;
    let stretch = Stretch(seen.triangle.positions * change, seen.normals * change);
    var total: Arrived;
    let unbent = normal_at(seen.basis, point.weights);
    total.finish = finish_at(seen.material, seen.triangle, seen.paint, weights, point, unbent, seen.side);
    if LISTED_LIGHTS {
        let list = (seen.tile.y * look.tiles_per_row + seen.tile.x) * (look.light_count + 1);
        let count = load_tiles(list);
        var i = 1u;
        while i <= count {
            let light = load_tiles(list + i);
            add_light(&total, load_lights(light), seen.basis, staggered(point, stretch, light), gloss, index);
            i++;
            if i > count {
                break;
            }
        }
    } else {
        // Written out, so that each light is read as constants.
        if FEW_LIGHTS > 0 {
            add_light(&total, few_lights[0], seen.basis, staggered(point, stretch, 0u), gloss, index);
        }
        if FEW_LIGHTS > 1 {
            add_light(&total, few_lights[1], seen.basis, staggered(point, stretch, 1u), gloss, index);
        }
        if FEW_LIGHTS > 2 {
            add_light(&total, few_lights[2], seen.basis, staggered(point, stretch, 2u), gloss, index);
        }
    }
    let middle = moved(point, stretch, 0.5);
    var openness = openness_at(middle.position, seen.face, u32(seen.side > 0));
    if is_wide(seen.triangle) {
        openness.share = 1;
        openness.lean = vec3f(0);
    }
    add_surroundings(&total, middle, gloss, openness, surface.occlusion, surface.ambient);
    return total;
}
