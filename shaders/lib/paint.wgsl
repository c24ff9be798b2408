// What a material paints on a triangle: texture coordinates, vertex colours, stripes and transfer tables.

import package::filter::grid::Footprint;
import package::host::{
    MAP_SECOND_UV, MATERIAL_ALPHA_VALUE, MATERIAL_BLEND, MATERIAL_BORDER, MATERIAL_STRIPES, Material,
};
import package::lib::texture::map_has;
import package::lib::triangle::Weights;
import package::variant::{COLORS, EFFECTS, EXTRAS, PAINTS, SECOND_UV, TABLES, TRANSFORMS};
@if(PAINTS) import package::tables::load_paints;
@if(EXTRAS) import package::tables::load_extras;
@if(TRANSFORMS || TABLES) import package::tables::load_curves;

// The corners' values, and the box around them. A pixel's centre can lie outside its triangle, and is held to the box.
struct Coordinates {
    corners: mat3x2f,
    low: vec2f,
    high: vec2f,
}

struct Paint {
    uv: Coordinates,
    second_uv: Coordinates,
    colors: mat3x4f,
    // Packed; the lowest bit says that the frame is left-handed.
    tangents: vec3u,
    // Our units in one of the mesh's.
    scale: f32,
}

fn coordinates(a: vec4u, b: vec4u, c: vec4u) -> Coordinates {
    let corners = mat3x2f(bitcast<vec2f>(a.xy), bitcast<vec2f>(b.xy), bitcast<vec2f>(c.xy));
    let low = min(min(corners[0], corners[1]), corners[2]);
    return Coordinates(corners, low, max(max(corners[0], corners[1]), corners[2]));
}

fn vertex_color(entry: vec4u) -> vec4f {
    return vec4f(unpack2x16unorm(entry.z), unpack2x16unorm(entry.w));
}

fn paint_of(vertices: vec3u) -> Paint {
    var paint: Paint;
    if PAINTS {
        let a = load_paints(vertices.x);
        let b = load_paints(vertices.y);
        let c = load_paints(vertices.z);
        paint.uv = coordinates(a, b, c);
        paint.colors = mat3x4f(vertex_color(a), vertex_color(b), vertex_color(c));
    }
    if EXTRAS {
        let a = load_extras(vertices.x);
        let b = load_extras(vertices.y);
        let c = load_extras(vertices.z);
        paint.second_uv = coordinates(a, b, c);
        paint.tangents = vec3u(a.z, b.z, c.z);
        paint.scale = bitcast<f32>(a.w);
    }
    return paint;
}

// With coordinates that go on beyond the triangle.
fn unbounded(paint: Paint) -> Paint {
    var open = paint;
    open.uv = Coordinates(paint.uv.corners, vec2f(-3e38), vec2f(3e38));
    open.second_uv = Coordinates(paint.second_uv.corners, vec2f(-3e38), vec2f(3e38));
    return open;
}

fn color_at(paint: Paint, weights: vec3f) -> vec4f {
    if !COLORS {
        return vec4f(1);
    }
    let c = paint.colors;
    return clamp(c * weights, min(min(c[0], c[1]), c[2]), max(max(c[0], c[1]), c[2]));
}

fn footprint_of(uv: Coordinates, weights: Weights) -> Footprint {
    // Differences keep their precision where the coordinates are large.
    let sides = mat2x2f(uv.corners[1] - uv.corners[0], uv.corners[2] - uv.corners[0]);
    let at = clamp(uv.corners[0] + sides * weights.value.yz, uv.low, uv.high);
    return Footprint(at, sides * weights.per_x.yz, sides * weights.per_y.yz);
}

// `role` is the map's ROLE_ number in its material.
fn map_footprint(material: Material, map: vec4u, role: u32, paint: Paint, weights: Weights) -> Footprint {
    var footprint = footprint_of(paint.uv, weights);
    if SECOND_UV && map_has(map, MAP_SECOND_UV) {
        footprint = footprint_of(paint.second_uv, weights);
    }
    if TRANSFORMS {
        let linear = bitcast<vec4f>(load_curves(material.first_transform + role * 2));
        let offset = bitcast<vec2f>(load_curves(material.first_transform + role * 2 + 1).xy);
        let matrix = mat2x2f(linear.xy, linear.zw);
        footprint = Footprint(matrix * footprint.at + offset, matrix * footprint.per_x, matrix * footprint.per_y);
    }
    return footprint;
}

fn material_has(material: Material, flag: u32) -> bool {
    return (material.flags & flag) != 0;
}

// Whether it is blended by the alpha of its base colour map.
fn is_blended(material: Material) -> bool {
    return material_has(material, MATERIAL_ALPHA_VALUE) && material_has(material, MATERIAL_BLEND);
}

// A table is its first entry and its number of entries.
fn transfer(table: vec2u, value: f32) -> vec3f {
    let last = max(table.y, 1) - 1;
    let along = saturate(value) * f32(last);
    let below = u32(along);
    let low = bitcast<vec3f>(load_curves(table.x + below).xyz);
    return mix(low, bitcast<vec3f>(load_curves(table.x + min(below + 1, last)).xyz), along - f32(below));
}

// How much of the way from phase 0 to `phase` is stripe.
fn stripes_up_to(phase: f32, duty: f32) -> f32 {
    return floor(phase) * duty + min(fract(phase), duty);
}

// Periods that one pixel spans.
fn stripe_width(material: Material, uv: Footprint) -> f32 {
    return length(vec2f(dot(material.stripes.xy, uv.per_x), dot(material.stripes.xy, uv.per_y)));
}

fn stripes_at(material: Material, uv: Footprint) -> f32 {
    let width = max(stripe_width(material, uv), 1e-3);
    let start = fract(dot(material.stripes.xy, uv.at)) - width / 2;
    let duty = material.stripes.z;
    return saturate((stripes_up_to(start + width, duty) - stripes_up_to(start, duty)) / width);
}

// The base colour map after the border, the stripes and the transfer tables. `at` is where `map` was read.
fn apply_effects(material: Material, map: vec4f, at: vec2f, uv: Footprint) -> vec4f {
    if !EFFECTS {
        return map;
    }
    let outside = any(at < vec2f(0)) || any(at > vec2f(1));
    var alpha = select(map.a, material.border_alpha, outside && material_has(material, MATERIAL_BORDER));
    let luminance = dot(map.rgb, vec3f(0.2126, 0.7152, 0.0722));
    var value = select(luminance, alpha, material_has(material, MATERIAL_ALPHA_VALUE));
    if material_has(material, MATERIAL_STRIPES) {
        value = stripes_at(material, uv);
        alpha = value;
    }
    if !TABLES {
        return vec4f(map.rgb, alpha);
    }
    return vec4f(
        map.rgb * select(transfer(material.tables.zw, value), vec3f(1), material.tables.w == 0),
        select(transfer(material.tables.xy, value).x, alpha, material.tables.y == 0),
    );
}
