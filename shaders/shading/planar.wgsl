// Shading in the original's normalised model coordinates alone.

import package::host::Light;
import package::lib::math::unit;
import package::lib::point::{Incidence, Normal, Point};
import package::lib::triangle::Triangle;
import package::lib::work::eye;
import package::shading::model::{Model, ModelSite, model_corners, model_incidence, model_site};

struct Basis {
    model: Model,
    eye_corners: mat3x3f,
}

struct Source {
    corners: mat3x3f,
}

struct Site {
    point: Point,
    model: ModelSite,
}

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    let model = Model(normals, face, triangle.positions);
    return Basis(model, model_corners(model, eye.position));
}

fn source_of(basis: Basis, light: Light) -> Source {
    return Source(model_corners(basis.model, light.position));
}

// For the surrounding light and normal maps. The lights do not need it.
fn normal_at(basis: Basis, weights: vec3f) -> Normal {
    return Normal(unit(basis.model.normals * weights), vec3f(0));
}

fn site_of(basis: Basis, point: Point) -> Site {
    return Site(point, model_site(basis.model, basis.eye_corners, point));
}

fn incidence_of(source: Source, site: Site, light: Light, nth: u32) -> Incidence {
    return model_incidence(source.corners, site.model, site.point, light);
}
