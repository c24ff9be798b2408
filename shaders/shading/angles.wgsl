// Directions as azimuth and elevation, for both polar modes.
//
// The angles are taken in a frame around the triangle's mean normal. They are small there, so they neither wrap nor
// come near a pole, and short series stand in for the trigonometric functions.

import package::lib::math::{smallest, unit};
import package::lib::point::{Cosines, Point};

// Normals that are farther than this cosine from their mean would not move as their vectors do.
const NARROW = 0.92;

struct Angles {
    // Towards azimuth 90°, towards elevation 90°, and the mean normal.
    frame: mat3x3f,
    // Of the three corners' normals.
    azimuths: vec3f,
    elevations: vec3f,
    is_narrow: bool,
}

fn small_asin(x: vec3f) -> vec3f {
    return x + x * x * x * (1.0 / 6 + x * x * 0.084);
}

fn small_sin(angle: vec2f) -> vec2f {
    return angle - angle * angle * angle * (1.0 / 6 - angle * angle * (1.0 / 120));
}

fn small_cos(angle: vec2f) -> vec2f {
    return 1 - angle * angle * (0.5 - angle * angle * 0.0414);
}

// Any right-handed frame whose third axis is that unit vector.
fn frame_around(z: vec3f) -> mat3x3f {
    let side = select(1.0, -1.0, z.z < 0);
    let a = -1 / (side + z.z);
    let b = z.x * z.y * a;
    return mat3x3f(vec3f(1 + side * z.x * z.x * a, side * b, -side * z.x), vec3f(b, side + z.y * z.y * a, -z.y), z);
}

fn angles_of(normals: mat3x3f, frame: mat3x3f) -> Angles {
    let heights = frame[1] * normals;
    let azimuths = small_asin(frame[0] * normals * inverseSqrt(max(1 - heights * heights, vec3f(0.5))));
    return Angles(frame, azimuths, small_asin(heights), smallest(frame[2] * normals) > NARROW);
}

fn mean_normal(normals: mat3x3f) -> vec3f {
    return unit(normals[0] + normals[1] + normals[2]);
}

// A unit vector as it comes, with no normalising. Its dot product with another direction is the exact cosine,
// sin e1 sin e2 + cos e1 cos e2 cos(a1 - a2), with the cosine of the difference multiplied out.
fn polar_normal(angles: Angles, normals: mat3x3f, weights: vec3f) -> vec3f {
    let angle = vec2f(dot(angles.azimuths, weights), dot(angles.elevations, weights));
    let sines = small_sin(angle);
    let cosines = small_cos(angle);
    let polar = angles.frame * vec3f(cosines.y * sines.x, sines.y, cosines.y * cosines.x);
    return select(unit(normals * weights), polar, angles.is_narrow);
}

// The cosines from a light's direction at the pixel itself. That is constant for a directional light. For any other
// it is (u, v, 1) / r of the normalised model coordinates, which is exact on a polygon of any size.
// The halfway vector is never formed: its cosines follow from those of the light and the eye.
fn exact_cosines(point: Point, to_light: vec3f) -> Cosines {
    let light = dot(point.normal, to_light);
    let opening = max(1 + dot(to_light, point.to_eye), 1e-8);
    let scale = inverseSqrt(2 * opening);
    return Cosines(light, (light + dot(point.normal, point.to_eye)) * scale, opening * scale);
}
