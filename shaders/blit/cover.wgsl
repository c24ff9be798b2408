// A band into the caller's texture: the only render pipelines. One triangle covers the target, and a scissor holds it
// to the band.

import package::host::Blit;

var<uniform> band: Blit;

@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(f32(corner / 2) * 4 - 1, f32(corner % 2) * 4 - 1, 0, 1);
}

fn address_of(position: vec4f) -> u32 {
    let pixel = vec2u(position.xy) + band.region - band.origin;
    return pixel.y * band.stride + pixel.x;
}
