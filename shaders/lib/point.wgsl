// What a shading mode works with.
//
// Each mode sets up a `Basis` for a polygon, a `Source` for a polygon and a light, and a `Site` for a point. Its
// `incidence_of` makes the cosines of the last two.

import package::host::Light;
import package::variant::NEAR_LIGHTS;

struct Normal {
    vector: vec3f,
    // In the mode's own terms.
    own: vec3f,
}

struct Point {
    position: vec3f,
    normal: vec3f,
    // Before the normal map.
    unbent: Normal,
    to_eye: vec3f,
    // Of the triangle's corners.
    weights: vec3f,
    // The variance that a normal map gives the normal around it.
    bumps: f32,
    // Its place in a run, and the weights at the pixel before. At the start, or in no run, those are 0 and its own.
    step: u32,
    before: vec3f,
}

// The way to a light.
struct Ray {
    direction: vec3f,
    // The distance's square and its inverse.
    square: f32,
    closeness: f32,
}

struct Incidence {
    ray: Ray,
    // The cosines: N·L, N·H, V·H, and that to a spot's axis.
    light: f32,
    halfway: f32,
    eye_halfway: f32,
    axis: f32,
}

fn offset_to(light: Light, position: vec3f) -> vec3f {
    return select(light.position.xyz, light.position.xyz - position * light.position.w, NEAR_LIGHTS);
}

fn ray_along(offset: vec3f) -> Ray {
    if !NEAR_LIGHTS {
        return Ray(offset, 1, 1);
    }
    let square = dot(offset, offset) + 1e-20;
    let closeness = inverseSqrt(square);
    return Ray(offset * closeness, square, closeness);
}

// The cosine to a spot's axis. It is an expression that is linear across the polygon, over the distance.
fn axis_cosine(light: Light, position: vec3f, ray: Ray) -> f32 {
    return -dot(offset_to(light, position), light.direction) * ray.closeness;
}
