// A band's picture or depth into the caller's texture: the only render pipeline. One triangle covers the target, and a
// scissor holds it to the band.

@group(0) @binding(0) var<uniform> band: Blit;
@group(0) @binding(1) var<storage> picture: array<u32>;

@vertex
fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(f32(corner / 2) * 4 - 1, f32(corner % 2) * 4 - 1, 0, 1);
}

fn address_of(position: vec4f) -> u32 {
    let pixel = vec2u(position.xy) + band.region - band.origin;
    return pixel.y * band.stride + pixel.x;
}

fn to_light(value: vec3f) -> vec3f {
    return select(pow((value + 0.055) / 1.055, vec3f(2.4)), value / 12.92, value <= vec3f(0.04045));
}

fn to_srgb(light: vec3f) -> vec3f {
    return select(1.055 * pow(light, vec3f(1 / 2.4)) - 0.055, light * 12.92, light <= vec3f(0.0031308));
}

// WANTS_LIGHT is true for a float format and for one that encodes by itself.
@fragment
fn color(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = address_of(position);
    var value: vec4f;
    if LINEAR {
        value = vec4f(unpack2x16float(picture[at * 2]), unpack2x16float(picture[at * 2 + 1]));
    } else {
        value = unpack4x8unorm(picture[at]);
    }
    if LINEAR && !WANTS_LIGHT {
        value = vec4f(to_srgb(value.rgb), value.a);
    } else if !LINEAR && WANTS_LIGHT {
        value = vec4f(to_light(value.rgb), value.a);
    }
    return vec4f(value.rgb * value.a, value.a);
}

@fragment
fn depth(@builtin(position) position: vec4f) -> @builtin(frag_depth) f32 {
    let at = address_of(position) * 8;
    let distance = bitcast<f32>(picture[at + 3]);
    let depth = dot(band.depth, vec3f(1, distance, select(1 / distance, 0, band.depth.z == 0)));
    return select(saturate(depth), 1, picture[at + 6] == 0);
}
