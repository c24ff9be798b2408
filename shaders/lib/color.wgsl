// A shaded fragment, as it waits for the resolve.

import package::host::SEGMENT;
import package::lib::halves::pack_light;

// RGB as half floats, then its weight and its pixel within the segment.
struct OpaqueColor {
    color: vec3f,
    weight: u32,
    column: u32,
}

fn pack_opaque_color(shaded: OpaqueColor) -> vec2u {
    let place = shaded.weight * SEGMENT + shaded.column;
    return vec2u(pack_light(shaded.color.rg), pack_light(vec2f(shaded.color.b, 0)) | place << 16);
}

fn unpack_opaque_color(entry: vec2u) -> OpaqueColor {
    let place = entry.y >> 16;
    return OpaqueColor(vec3f(unpack2x16float(entry.x), unpack2x16float(entry.y).x), place / SEGMENT, place % SEGMENT);
}

// RGB as half floats, what shows through as three 16-bit fractions, and its alpha with two flags in its lowest bits.
struct LayeredColor {
    color: vec3f,
    through: vec3f,
    alpha: f32,
    // Whether its light is added before the tone map, and whether it moves or blurs what is behind it.
    is_glare: bool,
    is_bent: bool,
}

fn pack_layered_color(shaded: LayeredColor) -> vec4u {
    let blue_and_red = pack_light(vec2f(shaded.color.b, 0)) | pack2x16unorm(vec2f(0, shaded.through.r));
    let alpha = (bitcast<u32>(shaded.alpha) & ~3u) | u32(shaded.is_glare) | (u32(shaded.is_bent) << 1);
    return vec4u(pack_light(shaded.color.rg), blue_and_red, pack2x16unorm(shaded.through.gb), alpha);
}

fn unpack_layered_color(entry: vec4u) -> LayeredColor {
    let color = vec3f(unpack2x16float(entry.x), unpack2x16float(entry.y).x);
    let through = vec3f(unpack2x16unorm(entry.y).y, unpack2x16unorm(entry.z));
    return LayeredColor(color, through, bitcast<f32>(entry.w & ~3u), (entry.w & 1) != 0, (entry.w & 2) != 0);
}
