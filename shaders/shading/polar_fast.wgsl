// Polar shading as it was invented: normal, light and halfway vectors are given at the corners as azimuth and
// elevation, and a cosine is the product cos(d azimuth) cos(d elevation).

import package::host::Light;
import package::lib::math::{PI, smallest, unit};
import package::lib::point::{Cosines, Point, offset_to};
import package::lib::triangle::{Triangle, towards_eye};
import package::lib::work::{eye, few_lights};
import package::shading::angles::{Angles, angles_of, exact_cosines, frame_around, mean_normal, polar_normal};
import package::variant::{MICRO_AREAS, NORMAL_MAP};

// Angles cannot be interpolated across a polygon whose corners see the light or the eye this far apart.
const SMALL = 0.998;

struct Basis {
    normals: mat3x3f,
    angles: Angles,
    positions: mat3x3f,
    to_eye: mat3x3f,
}

// The product is exact along the equator, so that is laid through the first light.
fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    let p = triangle.positions;
    let mean = mean_normal(normals);
    let pole = cross(mean, unit(offset_to(few_lights[0], p[0])));
    let up = select(frame_around(mean)[1], unit(pole), dot(pole, pole) > 1e-4);
    let to_eye = mat3x3f(towards_eye(eye, p[0]), towards_eye(eye, p[1]), towards_eye(eye, p[2]));
    return Basis(normals, angles_of(normals, mat3x3f(cross(up, mean), up, mean)), p, to_eye);
}

fn normal_at(basis: Basis, weights: vec3f) -> vec3f {
    return polar_normal(basis.angles, basis.normals, weights);
}

fn interpolate_angles(frame: mat3x3f, corners: mat3x3f, weights: vec3f) -> vec2f {
    var azimuths = atan2(frame[0] * corners, frame[2] * corners);
    azimuths -= 2 * PI * round((azimuths - azimuths.x) / (2 * PI));
    return vec2f(dot(azimuths, weights), dot(asin(clamp(frame[1] * corners, vec3f(-1), vec3f(1))), weights));
}

fn product_cosine(a: vec2f, b: vec2f) -> f32 {
    return cos(a.x - b.x) * cos(a.y - b.y);
}

fn cosines_at(basis: Basis, point: Point, light: Light, to_light: vec3f) -> Cosines {
    let p = basis.positions;
    let l = mat3x3f(unit(offset_to(light, p[0])), unit(offset_to(light, p[1])), unit(offset_to(light, p[2])));
    let h = mat3x3f(unit(l[0] + basis.to_eye[0]), unit(l[1] + basis.to_eye[1]), unit(l[2] + basis.to_eye[2]));
    let exact = exact_cosines(point, to_light);
    if !basis.angles.is_narrow || min(smallest(l[0] * l), smallest(basis.to_eye[0] * basis.to_eye)) < SMALL {
        return exact;
    }
    let frame = basis.angles.frame;
    var normal = vec2f(dot(basis.angles.azimuths, point.weights), dot(basis.angles.elevations, point.weights));
    if NORMAL_MAP || MICRO_AREAS {
        let local = point.normal * frame;
        normal = vec2f(atan2(local.x, local.z), asin(clamp(local.y, -1, 1)));
    }
    let to_light_angles = interpolate_angles(frame, l, point.weights);
    let halfway_angles = interpolate_angles(frame, h, point.weights);
    return Cosines(product_cosine(normal, to_light_angles), product_cosine(normal, halfway_angles), exact.eye_halfway);
}
