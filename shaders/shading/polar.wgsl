// Polar shading: the normal is interpolated as azimuth and elevation, and the cosines are exact.

import package::host::Light;
import package::lib::point::{Cosines, Point};
import package::lib::triangle::Triangle;
import package::shading::angles::{Angles, angles_of, exact_cosines, frame_around, mean_normal, polar_normal};

struct Basis {
    normals: mat3x3f,
    angles: Angles,
}

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    return Basis(normals, angles_of(normals, frame_around(mean_normal(normals))));
}

fn normal_at(basis: Basis, weights: vec3f) -> vec3f {
    return polar_normal(basis.angles, basis.normals, weights);
}

fn cosines_at(basis: Basis, point: Point, light: Light, to_light: vec3f) -> Cosines {
    return exact_cosines(point, to_light);
}
