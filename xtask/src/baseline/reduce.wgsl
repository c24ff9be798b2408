// From a large tile to its part of the picture. A bilinear tap between four samples is their mean, in linear light.
// `TILE`, in the picture's pixels, and `mean`, which writes the taps out, come from targets.rs.

@group(0) @binding(0) var large: texture_2d<f32>;
@group(0) @binding(1) var bilinear: sampler;

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4(vec2f(vec2(corner & 1u, corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

fn tap(place: vec2f) -> vec4f {
    return textureSampleLevel(large, bilinear, place / TILE, 0.0);
}

@fragment
fn reduce(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return mean(floor(pixel.xy - floor(pixel.xy / TILE) * TILE));
}
