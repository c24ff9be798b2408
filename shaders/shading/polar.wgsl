// Polar shading: the normal is an azimuth and an elevation, and lights and the eye are in normalised model coordinates.
//
// Both are taken in one frame, whose third axis is the polygon's mean normal. A light at the height h lies at
// (u, v, 1) h from the point, and with r = |(u, v, 1)| the exact cosine to the normal (a, e) is
//
//     (u cos e sin a + v sin e + cos e cos a) / r.
//
// Coordinates are kept times h, so that a light in the plane divides nothing by zero. Neither the normal nor the
// halfway vector is normalised.

import package::host::Light;
import package::lib::math::{smallest, unit};
import package::lib::point::{Incidence, Normal, Point, axis_cosine, ray_along};
import package::lib::triangle::Triangle;
import package::shading::angles::{NARROW, frame_around, mean_normal};
import package::variant::{NEAR_LIGHTS, NORMAL_MAP};

struct Basis {
    frame: mat3x3f,
    // The corners' azimuths and elevations. If those are not narrow, their normals' components in the frame.
    corners: mat3x3f,
    is_narrow: bool,
}

// The light's coordinates from the frame's origin.
struct Source {
    place: vec3f,
}

struct Site {
    position: vec3f,
    place: vec3f,
    // The factors of u, v and 1 in a cosine to the normal, and in one to the eye.
    normal: vec3f,
    to_eye: vec3f,
    seen: f32,
}

// The angles are small, so short series stand in for the trigonometric functions.
fn small_asin(x: vec3f) -> vec3f {
    return x + x * x * x * (1.0 / 6 + x * x * 0.084);
}

fn small_sin(angle: vec2f) -> vec2f {
    return angle - angle * angle * angle * (1.0 / 6 - angle * angle * (1.0 / 120));
}

fn small_cos(angle: vec2f) -> vec2f {
    return 1 - angle * angle * (0.5 - angle * angle * 0.0414);
}

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    let frame = frame_around(mean_normal(normals, face));
    let local = mat3x3f(frame[0] * normals, frame[1] * normals, frame[2] * normals);
    let azimuths = small_asin(local[0] * inverseSqrt(max(1 - local[1] * local[1], vec3f(0.5))));
    let is_narrow = smallest(local[2]) > NARROW;
    let elevations = select(local[1], small_asin(local[1]), is_narrow);
    return Basis(frame, mat3x3f(select(local[0], azimuths, is_narrow), elevations, local[2]), is_narrow);
}

fn source_of(basis: Basis, light: Light) -> Source {
    return Source(light.position.xyz * basis.frame);
}

// The vector is for the surroundings, normal maps and glTF's extensions.
fn normal_at(basis: Basis, weights: vec3f) -> Normal {
    let mean = weights * basis.corners;
    var factors: vec3f;
    if basis.is_narrow {
        let sines = small_sin(mean.xy);
        let cosines = small_cos(mean.xy);
        factors = vec3f(cosines.y * sines.x, sines.y, cosines.y * cosines.x);
    } else {
        factors = unit(mean);
    }
    return Normal(basis.frame * factors, factors);
}

fn site_of(basis: Basis, point: Point) -> Site {
    let normal = select(point.unbent.own, point.normal * basis.frame, NORMAL_MAP);
    let to_eye = point.to_eye * basis.frame;
    return Site(point.position, point.position * basis.frame, normal, to_eye, dot(normal, to_eye));
}

// The halfway vector is never formed: its cosines follow from those of the light and the eye.
fn incidence_of(source: Source, site: Site, light: Light, nth: u32) -> Incidence {
    let coordinates = select(source.place, source.place - site.place * light.position.w, NEAR_LIGHTS);
    let ray = ray_along(coordinates);
    let cosine = dot(site.normal, coordinates) * ray.closeness;
    let opening = max(1 + dot(site.to_eye, coordinates) * ray.closeness, 1e-8);
    let scale = inverseSqrt(2 * opening);
    return Incidence(ray, cosine, (cosine + site.seen) * scale, opening * scale, axis_cosine(light, site.position, ray));
}
