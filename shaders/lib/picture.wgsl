// Light to the pixels of the band's picture.

// `color` is premultiplied. The result has straight alpha, unless an address map will add to it.
fn over_background(color: vec3f, through: vec3f) -> vec4f {
    let alpha = 1 - sum(through) / 3 * (1 - look.background.a);
    let light = color + through * look.background.rgb;
    return vec4f(select(light * (1 / max(alpha, 1e-6)), light, BAKE), alpha);
}

fn pack_srgb8(color: vec4f) -> u32 {
    let light = saturate(color.rgb);
    // Roots are far cheaper than a power. This minimax fit is within 0.012 of a level.
    let half = sqrt(light);
    let quarter = sqrt(half);
    let curve = 0.64236586 * half + 0.71211003 * quarter - 0.33686973 * sqrt(quarter) - 0.01756303 * light;
    let encoded = select(curve, light * 12.92, light <= vec3f(0.0031308));
    let levels = vec4u(vec4i(vec4f(encoded, saturate(color.a)) * 255 + 0.5));
    return levels.r | levels.g << 8 | levels.b << 16 | levels.a << 24;
}

fn pack_linear(color: vec4f) -> vec2u {
    let finite = min(color, vec4f(65504));
    return vec2u(pack2x16float(finite.rg), pack2x16float(finite.ba));
}

fn pixel_address(pixel: vec2u) -> u32 {
    return (pixel.y - eye.band.y) * eye.segments_per_row * SEGMENT + pixel.x - eye.band.x;
}
