// Frames for azimuth and elevation, for both polar modes.
//
// Angles are taken around the triangle's mean normal. Its normals' are small there, so they neither wrap nor come near
// a pole.

import package::lib::math::unit;

// Normals that are farther than this cosine from their mean would not move as their vectors do.
const NARROW = 0.92;

// A frame's axes point towards azimuth 90°, towards elevation 90°, and along this.
fn mean_normal(normals: mat3x3f, face: vec3f) -> vec3f {
    // The face settles it where the normals cancel.
    return unit(normals[0] + normals[1] + normals[2] + face * 1e-4);
}

// Any right-handed frame whose third axis is that unit vector.
fn frame_around(z: vec3f) -> mat3x3f {
    let side = select(1.0, -1.0, z.z < 0);
    let a = -1 / (side + z.z);
    let b = z.x * z.y * a;
    return mat3x3f(vec3f(1 + side * z.x * z.x * a, side * b, -side * z.x), vec3f(b, side + z.y * z.y * a, -z.y), z);
}
