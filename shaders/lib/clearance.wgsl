// Whether a cut-out or blended polygon is clear or solid all over a few pixels, by one read of the map of
// `clearance.rs`.

import package::host::{
    MATERIAL_CATCHER, MATERIAL_CUT, MATERIAL_FADE, MATERIAL_TRANSMITS, ROLE_BASE, TRIANGLE_MATERIAL, unpack_id,
};
import package::lib::math::{is_finite, smallest};
import package::lib::paint::{map_footprint, material_has, paint_of};
import package::lib::texture::{data_atlas, locate, map_size, sheet_of};
import package::lib::triangle::{Weights, edges_at, triangle_at};
import package::lib::work::{eye, hidden_zero};
import package::tables::load_materials;

// In pixels: how far beyond its own a pixel's filter takes in cells. A light reads points.
const FILTER_REACH = 0.75;

struct Clearance {
    map: vec4u,
    // A cell of the base colour map.
    cell: vec2f,
    // From a place on the screen, counted from `origin`, to the map's coordinates times w, and w.
    to_map: mat3x3f,
    origin: vec2f,
    // Whether the polygon is solid where its map is.
    may_be_solid: bool,
}

// Where it is neither, the map must be read.
struct Evenness {
    is_clear: bool,
    is_solid: bool,
}

// The polygon that `evenness_at` is about.
var<private> tested: Clearance;

fn set_up_clearance(id: u32, origin: vec2f) {
    let triangle = triangle_at(eye, unpack_id(id).triangle);
    let material = load_materials(triangle.kind & TRIANGLE_MATERIAL);
    let sides = Weights(vec3f(1, 0, 0), vec3f(-1, 1, 0), vec3f(-1, 0, 1));
    let paint = paint_of(triangle.vertices);
    let uv = map_footprint(material, material.base_map, ROLE_BASE, paint, sides);
    let corners = mat3x3f(vec3f(uv.at, 1), vec3f(uv.at + uv.per_x, 1), vec3f(uv.at + uv.per_y, 1));
    let edges = edges_at(triangle.corners, origin);
    let cell = 1 / vec2f(vec2i(max(map_size(material.base_map), vec2u(1))));
    let to_map = corners * mat3x3f(edges.per_x, edges.per_y, edges.value);
    // A cut-out's clearance allows for the material's own alpha.
    let factor = select(material.base.a, 1, material_has(material, MATERIAL_CUT));
    let has_alpha = (factor < 1) | (smallest(transpose(paint.colors)[3]) < 1);
    let is_open = material_has(material, MATERIAL_CATCHER | MATERIAL_FADE | MATERIAL_TRANSMITS);
    tested = Clearance(material.clearance, cell, to_map, origin, !has_alpha & !is_open);
}

// Over so many pixels of a scanline, from that corner on.
fn evenness_at(corner: vec2f, width: f32) -> Evenness {
    let reach = select(FILTER_REACH, 0, eye.is_light != hidden_zero);
    let from_origin = corner - tested.origin;
    let x = from_origin.x + vec2f(-reach, width + reach).xyxy;
    let y = from_origin.y + vec2f(-reach, 1 + reach).xxyy;
    let m = tested.to_map;
    let w = m[0].z * x + m[1].z * y + m[2].z;
    let u = (m[0].x * x + m[1].x * y + m[2].x) / w;
    let v = (m[0].y * x + m[1].y * y + m[2].y) / w;
    let low = min(min(vec2f(u.x, v.x), vec2f(u.y, v.y)), min(vec2f(u.z, v.z), vec2f(u.w, v.w)));
    let high = max(max(vec2f(u.x, v.x), vec2f(u.y, v.y)), max(vec2f(u.z, v.z), vec2f(u.w, v.w)));

    var sheet = sheet_of(tested.map, 0u, 0, false);
    sheet.is_nearest = false;
    let steps = textureLoad(data_atlas, vec2i(locate(sheet, (low + high) / 2)), sheet.page, 0).rg * 255;
    let needed = ((high - low) / 2 + tested.cell) * sheet.size + 1;
    // Across the horizon, the corners do not bound what lies between them.
    let is_bounded = (all(w > vec4f(0)) | all(w < vec4f(0))) & is_finite(vec3f(high - low, 0));
    let holds = vec2((tested.map.z != 0) & is_bounded) & (needed.xx <= steps) & (needed.yy <= steps);
    return Evenness(holds.x, holds.y & tested.may_be_solid);
}
