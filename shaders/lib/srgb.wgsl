// The sRGB curve.

// Roots are far cheaper than a power. This minimax fit is within 0.012 of an 8-bit level.
fn to_srgb(color: vec3f) -> vec3f {
    let light = saturate(color);
    let half = sqrt(light);
    let quarter = sqrt(half);
    let curve = 0.64236586 * half + 0.71211003 * quarter - 0.33686973 * sqrt(quarter) - 0.01756303 * light;
    return select(curve, light * 12.92, light <= vec3f(0.0031308));
}

// For a target that may be finer than eight bits.
fn to_exact_srgb(light: vec3f) -> vec3f {
    return select(1.055 * pow(light, vec3f(1 / 2.4)) - 0.055, light * 12.92, light <= vec3f(0.0031308));
}

fn to_light(value: vec3f) -> vec3f {
    return select(pow((value + 0.055) / 1.055, vec3f(2.4)), value / 12.92, value <= vec3f(0.04045));
}

// This minimax fit is within 0.06 of an 8-bit level.
fn to_light_roughly(value: vec3f) -> vec3f {
    let curve = (((0.51576051 - 0.10986241 * value) * value + 0.56540178) * value + 0.02762072) * value + 0.0010794;
    return select(curve, value * (1 / 12.92), value <= vec3f(0.04045));
}
