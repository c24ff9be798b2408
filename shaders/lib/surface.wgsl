// A material at one pixel: its maps read, and its normal bent.

import package::filter::grid::Footprint;
import package::host::{
    MATERIAL_GLOSS, MATERIAL_PACKED_OCCLUSION, MATERIAL_PHONG, ROLE_AMBIENT, ROLE_BASE, ROLE_EMISSIVE, ROLE_METAL,
    ROLE_NORMAL, ROLE_OCCLUSION, ROLE_SHININESS, ROLE_SPECULAR, ROLE_TRANSMISSION, Material,
};
import package::lib::math::unit;
import package::lib::normal::{has_direction, unpack_direction};
import package::lib::paint::{Paint, apply_effects, color_at, footprint_of, is_blended, map_footprint, material_has};
import package::lib::texture::{
    Filtered, Reading, color_atlas, data_atlas, filter_map, filter_maps, last_level, map_size, sheet_of, smooth_cells,
};
import package::lib::triangle::{Triangle, Weights, inside, is_wide};
import package::variant::{
    AMBIENT_MAP, BASE_MAP, EMISSION, EMISSIVE_MAP, FOR_GPU, IN_AREAS, LIT, METAL_MAP, MICROFACETS, NORMAL_MAP,
    OCCLUSION_MAP, PAINTED_METAL, PHONG, SHININESS_MAP, SPECULAR_MAP, SUBSTITUTION, TANGENTS, TRANSMISSION,
    TRANSMISSION_MAP, UNLIKE_MAPS,
};

struct Surface {
    // The base colour is the product of these two. An address map replaces the first.
    base: vec3f,
    vertex_color: vec3f,
    metallic: f32,
    roughness: f32,
    specular: vec3f,
    shininess: f32,
    ambient: vec3f,
    emissive: vec3f,
    occlusion: f32,
    transmission: f32,
    // The normal map, if it was read with the others.
    bumps: Filtered,
}

// Whether the maps of base colour, metal and normals are filtered in one go.
const READS_ALIKE = !UNLIKE_MAPS && !IN_AREAS && METAL_MAP && NORMAL_MAP;

fn read_color(material: Material, map: vec4u, role: u32, paint: Paint, weights: Weights) -> vec4f {
    return filter_map(color_atlas, map, map_footprint(material, map, role, paint, weights)).mean;
}

// One tap, in the level whose cells are about as large as the footprint. Light that several pixels share needs no more.
fn read_coarsely(atlas: texture_2d_array<f32>, map: vec4u, footprint: Footprint) -> vec4f {
    let x = footprint.per_x * vec2f(vec2i(map_size(map)));
    let y = footprint.per_y * vec2f(vec2i(map_size(map)));
    let level = clamp(log2(dot(x, x) * dot(y, y) + 1) / 4, 0, f32(i32(last_level(map))));
    return select(smooth_cells(atlas, sheet_of(map, u32(i32(level)), 0, level >= 1), footprint.at), vec4f(1), map.z == 0);
}

fn filter_data(map: vec4u, footprint: Footprint) -> Filtered {
    if IN_AREAS {
        return Filtered(read_coarsely(data_atlas, map, footprint), 0);
    }
    return filter_map(data_atlas, map, footprint);
}

fn read_data(material: Material, map: vec4u, role: u32, paint: Paint, weights: Weights) -> vec4f {
    return filter_data(map, map_footprint(material, map, role, paint, weights)).mean;
}

// `map` is the base colour map, as it was read around `at`.
fn base_color_of(material: Material, map: vec4f, at: vec2f, paint: Paint, weights: Weights) -> vec3f {
    return material.base.rgb * apply_effects(material, map, at, footprint_of(paint.uv, weights)).rgb;
}

// The first is the base colour map.
fn filter_with_base(material: Material, maps: array<vec4u, 3>, footprint: Footprint) -> array<Filtered, 3> {
    let fetches_ahead = READS_ALIKE && LIT && !SUBSTITUTION && !FOR_GPU;
    let reading = Reading(fetches_ahead, SUBSTITUTION, SUBSTITUTION && !IN_AREAS && is_blended(material));
    var filtered = filter_maps(color_atlas, maps, footprint, reading);
    filtered[0].mean = select(vec4f(1), filtered[0].mean, BASE_MAP);
    return filtered;
}

fn base_color_at(m: Material, paint: Paint, weights: Weights) -> vec3f {
    let footprint = map_footprint(m, m.base_map, ROLE_BASE, paint, weights);
    var map = vec4f(1);
    if BASE_MAP {
        map = filter_with_base(m, array(m.base_map, m.base_map, m.base_map), footprint)[0].mean;
    }
    return base_color_of(m, map, footprint.at, paint, weights);
}

fn emissive_at(m: Material, paint: Paint, weights: Weights) -> vec3f {
    if EMISSIVE_MAP {
        return m.emissive * read_color(m, m.emissive_map, ROLE_EMISSIVE, paint, weights).rgb;
    }
    return select(vec3f(0), m.emissive, EMISSION);
}

fn is_phong(material: Material) -> bool {
    return PHONG && (!MICROFACETS || material_has(material, MATERIAL_PHONG));
}

fn surface_at(m: Material, paint: Paint, weights: Weights) -> Surface {
    var surface: Surface;
    if READS_ALIKE {
        let footprint = map_footprint(m, m.base_map, ROLE_BASE, paint, weights);
        let maps = filter_with_base(m, array(m.base_map, m.metal_map, m.normal_map), footprint);
        var base = base_color_of(m, maps[0].mean, footprint.at, paint, weights);
        if FOR_GPU && SUBSTITUTION {
            // In one loop with the others, it would spill registers.
            base = base_color_at(m, paint, weights);
        }
        surface = surface_of(m, paint, weights, base, maps[1].mean, maps[2]);
    } else {
        surface = surface_with(m, paint, weights, base_color_at(m, paint, weights));
    }
    surface.emissive = emissive_at(m, paint, weights);
    return surface;
}

// What a micro-area's light depends on. That is no glow, and the base colour only for a metal's later bounces.
fn colorless_surface_at(m: Material, paint: Paint, weights: Weights) -> Surface {
    var base = m.base.rgb;
    if PAINTED_METAL {
        base *= read_coarsely(color_atlas, m.base_map, map_footprint(m, m.base_map, ROLE_BASE, paint, weights)).rgb;
    }
    return surface_with(m, paint, weights, base);
}

fn surface_with(m: Material, paint: Paint, weights: Weights, base: vec3f) -> Surface {
    var metal: vec4f;
    if METAL_MAP {
        metal = read_data(m, m.metal_map, ROLE_METAL, paint, weights);
    }
    return surface_of(m, paint, weights, base, metal, Filtered());
}

fn surface_of(m: Material, paint: Paint, weights: Weights, base: vec3f, metal: vec4f, bumps: Filtered) -> Surface {
    var surface = Surface(
        base,
        color_at(paint, weights.value).rgb,
        m.metallic,
        m.roughness,
        m.specular,
        m.shininess,
        m.ambient,
        vec3f(0),
        1,
        select(0, m.transmission, TRANSMISSION),
        bumps,
    );
    var occlusion = 1.0;
    if METAL_MAP {
        surface.roughness *= metal.g;
        surface.metallic *= metal.b;
        occlusion = select(1, metal.r, material_has(m, MATERIAL_PACKED_OCCLUSION));
    }
    if OCCLUSION_MAP {
        occlusion *= read_data(m, m.occlusion_map, ROLE_OCCLUSION, paint, weights).r;
    }
    if METAL_MAP || OCCLUSION_MAP {
        surface.occlusion = 1 + m.occlusion_strength * (occlusion - 1);
    }
    if SPECULAR_MAP {
        let map = read_color(m, m.specular_map, ROLE_SPECULAR, paint, weights);
        surface.specular *= map.rgb;
        surface.roughness = select(surface.roughness, 1 - (1 - m.roughness) * map.a, material_has(m, MATERIAL_GLOSS));
    }
    if SHININESS_MAP {
        surface.shininess *= read_data(m, m.shininess_map, ROLE_SHININESS, paint, weights).r;
    }
    if AMBIENT_MAP {
        surface.ambient *= read_color(m, m.ambient_map, ROLE_AMBIENT, paint, weights).rgb;
    }
    if TRANSMISSION_MAP {
        surface.transmission *= read_data(m, m.transmission_map, ROLE_TRANSMISSION, paint, weights).r;
    }
    return surface;
}

// The directions in which a map's u grows and its v falls, from how both change with the corners' weights.
fn derived_tangents(material: Material, map: vec4u, role: u32, triangle: Triangle, paint: Paint) -> mat2x3f {
    let sides = Weights(vec3f(1, 0, 0), vec3f(-1, 1, 0), vec3f(-1, 0, 1));
    let uv = map_footprint(material, map, role, paint, sides);
    let first = triangle.positions[1] - triangle.positions[0];
    let second = triangle.positions[2] - triangle.positions[0];
    let turn = select(1e6, -1e6, uv.per_x.x * uv.per_y.y < uv.per_y.x * uv.per_x.y);
    return mat2x3f(first * uv.per_y.y - second * uv.per_x.y, first * uv.per_y.x - second * uv.per_x.x) * turn;
}

// The tangent and the bitangent. `normal` is on the side that is seen, and `side` is -1 on a back face.
fn tangents_at(
    m: Material, map: vec4u, role: u32, t: Triangle, p: Paint, w: Weights, normal: vec3f, side: f32,
) -> mat2x3f {
    let derived = derived_tangents(m, map, role, t, p);
    var tangent = unit(derived[0] - normal * dot(normal, derived[0]));
    var bitangent = unit(derived[1] - normal * dot(normal, derived[1]));
    let words = p.tangents;
    if TANGENTS && has_direction(words.x) && has_direction(words.y) && has_direction(words.z) {
        let corners = mat3x3f(unpack_direction(words.x), unpack_direction(words.y), unpack_direction(words.z));
        tangent = unit(corners * inside(w.value));
        bitangent = cross(normal, tangent) * select(side, -side, (words.x & 1) != 0);
    }
    return mat2x3f(tangent, bitangent);
}

// `frame` is a tangent and a bitangent. The result's `w` is the variance of the normal within the footprint.
fn tilted(normal: vec3f, frame: mat2x3f, bumps: Filtered, side: f32, scale: f32, is_flat: bool) -> vec4f {
    let local = bumps.mean.xyz * 2 - 1;
    let bent = unit(frame * local.xy * (scale * side) + normal * local.z);
    return vec4f(select(bent, normal, is_flat), bumps.variance * 4 * scale * scale);
}

fn mapped_normal(
    m: Material, map: vec4u, role: u32, t: Triangle, p: Paint, w: Weights, normal: vec3f, side: f32, scale: f32,
) -> vec4f {
    let bumps = filter_data(map, map_footprint(m, map, role, p, w));
    return tilted(normal, tangents_at(m, map, role, t, p, w, normal, side), bumps, side, scale, map.z == 0 || is_wide(t));
}

fn bent_normal(m: Material, surface: Surface, t: Triangle, p: Paint, w: Weights, normal: vec3f, side: f32) -> vec4f {
    if READS_ALIKE {
        let frame = tangents_at(m, m.normal_map, ROLE_NORMAL, t, p, w, normal, side);
        return tilted(normal, frame, surface.bumps, side, m.normal_scale, m.normal_map.z == 0 || is_wide(t));
    }
    return mapped_normal(m, m.normal_map, ROLE_NORMAL, t, p, w, normal, side, m.normal_scale);
}
