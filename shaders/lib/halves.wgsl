// Light as half floats, which `unpack2x16float` reads.

// As `pack2x16float` of what a half can hold from 0 on. Lavapipe takes some fifty steps for each half of that.
fn pack_light(light: vec2f) -> u32 {
    let held = clamp(light, vec2f(0), vec2f(65504));
    // Adding a power of two rounds off all but the half's own bits. Below 2^-14 its steps get no finer.
    let exponent = max(bitcast<vec2u>(held) & vec2u(0x7f800000), vec2u(113u << 23));
    let power = exponent + (13u << 23);
    let halves = bitcast<vec2u>(held + bitcast<vec2f>(power)) - power + (exponent >> vec2u(13)) - (113u << 10);
    return halves.x | halves.y << 16;
}
