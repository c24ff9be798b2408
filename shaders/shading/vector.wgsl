// Exact shading, for comparison: vectors are interpolated, and normalised at each pixel.

import package::host::Light;
import package::lib::math::unit;
import package::lib::point::{Incidence, Normal, Point, axis_cosine, offset_to, ray_along};
import package::lib::triangle::Triangle;

struct Basis {
    normals: mat3x3f,
}

// It sets up nothing.
struct Source {
    nothing: u32,
}

struct Site {
    point: Point,
}

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    return Basis(normals);
}

fn source_of(basis: Basis, light: Light) -> Source {
    return Source();
}

fn normal_at(basis: Basis, weights: vec3f) -> Normal {
    return Normal(unit(basis.normals * weights), vec3f(0));
}

fn site_of(basis: Basis, point: Point) -> Site {
    return Site(point);
}

fn incidence_of(source: Source, site: Site, light: Light, nth: u32) -> Incidence {
    let point = site.point;
    let ray = ray_along(offset_to(light, point.position));
    let halfway = unit(ray.direction + point.to_eye);
    let cosines = vec3f(dot(point.normal, ray.direction), dot(point.normal, halfway), dot(point.to_eye, halfway));
    return Incidence(ray, cosines.x, cosines.y, cosines.z, axis_cosine(light, point.position, ray));
}
