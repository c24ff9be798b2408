// Light to the bytes of a pixel.

import package::lib::srgb::to_srgb;

fn pack_srgb8(color: vec4f) -> u32 {
    let levels = vec4u(vec4i(vec4f(to_srgb(color.rgb), saturate(color.a)) * 255 + 0.5));
    return levels.r | levels.g << 8 | levels.b << 16 | levels.a << 24;
}

fn pack_linear(color: vec4f) -> vec2u {
    let finite = min(color, vec4f(65504));
    return vec2u(pack2x16float(finite.rg), pack2x16float(finite.ba));
}
