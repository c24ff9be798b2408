// Exact shading, for comparison: vectors are interpolated, and normalised at each pixel.

import package::host::Light;
import package::lib::math::unit;
import package::lib::point::{Cosines, Point};
import package::lib::triangle::Triangle;

struct Basis {
    normals: mat3x3f,
}

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    return Basis(normals);
}

fn normal_at(basis: Basis, weights: vec3f) -> vec3f {
    return unit(basis.normals * weights);
}

fn cosines_at(basis: Basis, point: Point, light: Light, to_light: vec3f) -> Cosines {
    let halfway = unit(to_light + point.to_eye);
    return Cosines(dot(point.normal, to_light), dot(point.normal, halfway), dot(point.to_eye, halfway));
}
