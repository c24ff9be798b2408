// What a shading mode works with.

import package::host::Light;

struct Point {
    position: vec3f,
    normal: vec3f,
    to_eye: vec3f,
    // Of the triangle's corners.
    weights: vec3f,
    // The variance that a normal map gives the normal around it.
    bumps: f32,
}

struct Cosines {
    light: f32,
    halfway: f32,
    eye_halfway: f32,
}

fn offset_to(light: Light, position: vec3f) -> vec3f {
    return light.position.xyz - position * light.position.w;
}
