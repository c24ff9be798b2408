// A unit vector in one word, folded on to an octahedron. The lowest bit is left for a flag.

import package::host::NO_DIRECTION;
import package::lib::math::sum;

fn pack_direction(v: vec3f) -> u32 {
    let size = sum(abs(v));
    let flat = v.xy / size;
    let folded = select(flat, (1 - abs(flat.yx)) * select(vec2f(-1), vec2f(1), flat >= vec2f(0)), v.z < 0);
    // Short of -1, which with its lowest bit cleared would be NO_DIRECTION.
    return select(NO_DIRECTION, pack2x16snorm(max(folded, vec2f(-0.99995))) & ~1u, size > 0);
}

fn has_direction(word: u32) -> bool {
    return (word & ~1u) != NO_DIRECTION;
}

fn unpack_direction(word: u32) -> vec3f {
    let flat = vec2f(vec2i(i32((word & ~1u) << 16), i32(word)) >> vec2u(16)) * (1 / 32767.0);
    let z = 1 - abs(flat.x) - abs(flat.y);
    let fold = min(z, 0);
    let unfolded = vec3f(flat + select(-vec2f(fold), vec2f(fold), flat >= vec2f(0)), z);
    return unfolded * inverseSqrt(dot(unfolded, unfolded));
}
