// Where a projected corner lies.

import package::lib::work::eye;

// Bits for the sides of `box`, and for the near and far plane, that a corner is beyond.
fn beyond(corner: vec4f, box: vec4f) -> u32 {
    let limits = box * corner.z;
    let low = select(vec3u(0), vec3u(1, 2, 4), corner.xyw < vec3f(limits.xy, eye.near));
    let high = select(vec3u(0), vec3u(8, 16, 32), corner.xyw > vec3f(limits.zw, eye.far));
    let bits = low | high;
    return bits.x | bits.y | bits.z;
}
