// The original's normalised model coordinates: the polygon's plane is (u, v), and the light is at (0, 0, 1).
// u and v are linear across the polygon, and with r = |(u, v, 1)| the cosine of incidence is 1 / r.
//
// The coordinates are kept times the light's height, as (u h, v h, h), so that a light in the plane divides nothing
// by zero. Only lengths and dot products are taken, so u need not be turned to lie along a spot's axis.

import package::host::Light;
import package::lib::math::unit;
import package::lib::point::{Incidence, Point, axis_cosine, offset_to, ray_along};
import package::variant::NORMAL_MAP;

struct Model {
    normals: mat3x3f,
    face: vec3f,
    positions: mat3x3f,
}

// A point's normal and the direction of its eye, as the model has them.
struct ModelSite {
    normal: vec3f,
    to_eye: vec3f,
}

// The vertex normal correction: `v` under the least rotation that lays `normal` on the plane's own.
// A corner's (u, v) is shifted by it, so that the light keeps its angle to the tilted normal.
fn untilt(v: vec3f, normal: vec3f, face: vec3f) -> vec3f {
    let axis = cross(normal, face);
    let cosine = dot(normal, face);
    return v * cosine + cross(axis, v) + axis * (dot(axis, v) / max(1 + cosine, 1e-4));
}

// Each corner's coordinates of a light or of the eye.
fn model_corners(model: Model, source: vec4f) -> mat3x3f {
    return mat3x3f(
        untilt(source.xyz - model.positions[0] * source.w, model.normals[0], model.face),
        untilt(source.xyz - model.positions[1] * source.w, model.normals[1], model.face),
        untilt(source.xyz - model.positions[2] * source.w, model.normals[2], model.face),
    );
}

fn model_site(model: Model, eye_corners: mat3x3f, point: Point) -> ModelSite {
    let normal = select(model.face, untilt(point.normal, point.unbent.vector, model.face), NORMAL_MAP);
    return ModelSite(normal, unit(eye_corners * point.weights));
}

fn model_incidence(corners: mat3x3f, site: ModelSite, point: Point, light: Light) -> Incidence {
    let ray = ray_along(offset_to(light, point.position));
    let incident = unit(corners * point.weights);
    let halfway = unit(incident + site.to_eye);
    let cosines = vec3f(dot(site.normal, incident), dot(site.normal, halfway), dot(site.to_eye, halfway));
    return Incidence(ray, cosines.x, cosines.y, cosines.z, axis_cosine(light, point.position, ray));
}
