// What one light's shadows leave of one fragment, in a word: which of four samples are lit, and the mean tint of those.

const UNSHADOWED = 0x7fffffffu;
// The word holds the tint's square root, which keeps the dark end of a penumbra free of steps.
const SHADOW_ROOTS = 1u << 31;

fn pack_shadow(lit: vec4<bool>, tint: vec3f) -> u32 {
    let bits = select(vec4u(0), vec4u(1, 2, 4, 8), lit);
    let levels = vec3u(vec3i(saturate(tint) * 511 + 0.5)) << vec3u(4, 13, 22);
    return bits.x | bits.y | bits.z | bits.w | levels.r | levels.g | levels.b;
}

fn pack_soft_shadow(left: vec3f) -> u32 {
    return pack_shadow(vec4(true), sqrt(saturate(left))) | SHADOW_ROOTS;
}

fn shadow_lit(word: u32) -> vec4<bool> {
    return (vec4u(word) & vec4u(1, 2, 4, 8)) != vec4u(0);
}

fn shadow_tint(word: u32) -> vec3f {
    return vec3f(vec3i(vec3u(word) >> vec3u(4, 13, 22) & vec3u(511))) * (1.0 / 511);
}

fn light_left(word: u32) -> vec3f {
    let tint = shadow_tint(word);
    return select(tint, tint * tint, word >= SHADOW_ROOTS) * dot(vec4f(shadow_lit(word)), vec4f(0.25));
}
