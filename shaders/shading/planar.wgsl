// Shading in normalised model coordinates: the polygon's plane is (u, v), and the light is at (0, 0, 1).
// u and v are linear across the polygon, and with r = |(u, v, 1)| the cosine of incidence is 1 / r.
//
// The coordinates are kept times the light's height, as (u h, v h, h), so that a light in the plane divides nothing
// by zero. Only lengths and dot products are taken, so u need not be turned to lie along a spot's axis.

import package::host::Light;
import package::lib::math::unit;
import package::lib::point::{Cosines, Point};
import package::lib::triangle::Triangle;
import package::lib::work::eye;
import package::variant::{MICRO_AREAS, NORMAL_MAP};

struct Basis {
    normals: mat3x3f,
    face: vec3f,
    positions: mat3x3f,
}

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    return Basis(normals, face, triangle.positions);
}

// For the surrounding light and normal maps. The lights do not need it.
fn normal_at(basis: Basis, weights: vec3f) -> vec3f {
    return unit(basis.normals * weights);
}

// The vertex normal correction: `v` under the least rotation that lays `normal` on the plane's own.
// A corner's (u, v) is shifted by it, so that the light keeps its angle to the tilted normal.
fn untilt(v: vec3f, normal: vec3f, face: vec3f) -> vec3f {
    let axis = cross(normal, face);
    let cosine = dot(normal, face);
    return v * cosine + cross(axis, v) + axis * (dot(axis, v) / max(1 + cosine, 1e-4));
}

// The model coordinates of a light or of the eye, interpolated from the corners', over their r.
fn model_direction(basis: Basis, source: vec4f, weights: vec3f) -> vec3f {
    var coordinates = vec3f(0);
    for (var i = 0u; i < 3; i++) {
        coordinates += weights[i] * untilt(source.xyz - basis.positions[i] * source.w, basis.normals[i], basis.face);
    }
    return unit(coordinates);
}

fn cosines_at(basis: Basis, point: Point, light: Light, to_light: vec3f) -> Cosines {
    var normal = basis.face;
    if NORMAL_MAP || MICRO_AREAS {
        normal = untilt(point.normal, normal_at(basis, point.weights), basis.face);
    }
    let incident = model_direction(basis, light.position, point.weights);
    let to_eye = model_direction(basis, eye.position, point.weights);
    let halfway = unit(incident + to_eye);
    return Cosines(dot(normal, incident), dot(normal, halfway), dot(to_eye, halfway));
}
