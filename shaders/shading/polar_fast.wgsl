// Polar shading as it was invented. Normal, light and halfway vectors and a spot's axis are given at the corners as
// azimuth and elevation, and those are interpolated. A cosine is cos(Δazimuth) cos(Δelevation), each factor from a
// table, and along a run the two are refreshed in turn.
//
// Where angles would be wrong, the polygon is lit in normalised model coordinates.

import package::host::{COSINES, NONE, Light};
import package::lib::math::{PI, smallest, unit};
import package::lib::point::{Incidence, Normal, Point, offset_to, ray_along};
import package::lib::triangle::Triangle;
import package::lib::work::eye;
import package::shading::angles::{NARROW, frame_around, mean_normal};
import package::shading::model::{Model, ModelSite, model_corners, model_incidence, model_site};
import package::tables::load_cosines;
import package::variant::{NEAR_LIGHTS, NORMAL_MAP};

// Angles are interpolated while no two corners' directions are farther apart than this cosine, of 20°.
const NEAR_ENOUGH = 0.94;

struct Basis {
    model: Model,
    eye_corners: mat3x3f,
}

// Each corner's angles, for N and L, N and H, L and H, and L and the axis.
struct Differences {
    azimuths: mat3x4f,
    elevations: mat3x4f,
}

struct Source {
    frame: mat3x3f,
    // Azimuths, then elevations.
    normal: mat2x3f,
    differences: Differences,
    has_angles: bool,
    corners: mat3x3f,
}

struct Site {
    point: Point,
    model: ModelSite,
}

// For each of the few lights, the factors that the run's last pixel read.
var<private> last_factors: array<vec4f, 3>;

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    let model = Model(normals, face, triangle.positions);
    return Basis(model, model_corners(model, eye.position));
}

fn directions_to(source: vec4f, p: mat3x3f) -> mat3x3f {
    let offsets = mat3x3f(source.xyz, source.xyz, source.xyz) - p * source.w;
    return mat3x3f(unit(offsets[0]), unit(offsets[1]), unit(offsets[2]));
}

fn are_near(corners: mat3x3f) -> bool {
    return min(smallest(corners[0] * corners), dot(corners[1], corners[2])) > NEAR_ENOUGH;
}

// Azimuths, all within half a turn of the first, and elevations.
fn angles_in(frame: mat3x3f, corners: mat3x3f) -> mat2x3f {
    let azimuths = atan2(frame[0] * corners, frame[2] * corners + 1e-12);
    let turns = round((azimuths - azimuths.x) / (2 * PI));
    return mat2x3f(azimuths - 2 * PI * turns, asin(clamp(frame[1] * corners, vec3f(-1), vec3f(1))));
}

fn differences_of(normal: vec3f, light: vec3f, halfway: vec3f, axis: vec3f) -> mat3x4f {
    return transpose(mat4x3f(normal - light, normal - halfway, light - halfway, light - axis));
}

fn source_of(basis: Basis, light: Light) -> Source {
    let model = basis.model;
    let to_light = directions_to(light.position, model.positions);
    let sums = to_light + directions_to(eye.position, model.positions);
    let halfway = mat3x3f(unit(sums[0]), unit(sums[1]), unit(sums[2]));
    // The product is exact where one of the two directions is on the equator, so that is laid through the light.
    let mean = mean_normal(model.normals, model.face);
    let pole = cross(mean, to_light[0] + to_light[1] + to_light[2]);
    let up = select(frame_around(mean)[1], unit(pole), dot(pole, pole) > 1e-4);
    let frame = mat3x3f(cross(up, mean), up, mean);

    let n = angles_in(frame, model.normals);
    let l = angles_in(frame, to_light);
    let h = angles_in(frame, halfway);
    let axis = angles_in(frame, mat3x3f(-light.direction, -light.direction, -light.direction));
    let differences = Differences(differences_of(n[0], l[0], h[0], axis[0]), differences_of(n[1], l[1], h[1], axis[1]));
    let has_angles = (smallest(mean * model.normals) > NARROW) & are_near(to_light) & are_near(halfway);
    return Source(frame, n, differences, has_angles, model_corners(model, light.position));
}

// For the surrounding light and normal maps. The lights do not need it.
fn normal_at(basis: Basis, weights: vec3f) -> Normal {
    return Normal(unit(basis.model.normals * weights), vec3f(0));
}

fn site_of(basis: Basis, point: Point) -> Site {
    return Site(point, model_site(basis.model, basis.eye_corners, point));
}

fn table_cosine(angle: f32) -> f32 {
    return bitcast<f32>(load_cosines(u32(i32(abs(angle) * (f32(COSINES) / (2 * PI)) + 0.5)) % COSINES).x);
}

// The elevations' factors or the azimuths'. A normal map has turned the normal by `tilt`.
fn factors_at(differences: Differences, weights: vec3f, tilt: vec2f, of_elevation: bool) -> vec4f {
    let azimuths = differences.azimuths * weights + vec4f(tilt.xx, 0, 0);
    let angles = select(azimuths, differences.elevations * weights + vec4f(tilt.yy, 0, 0), of_elevation);
    let axis = select(1, table_cosine(angles.w), NEAR_LIGHTS);
    return vec4f(table_cosine(angles.x), table_cosine(angles.y), table_cosine(angles.z), axis);
}

// `nth` is the light's number among the few, or NONE.
fn incidence_of(source: Source, site: Site, light: Light, nth: u32) -> Incidence {
    let point = site.point;
    if !source.has_angles {
        return model_incidence(source.corners, site.model, point, light);
    }
    var tilt = vec2f(0);
    if NORMAL_MAP {
        let bent = angles_in(source.frame, mat3x3f(point.normal, point.normal, point.normal));
        tilt = vec2f(bent[0].x, bent[1].x) - point.weights * source.normal;
    }
    let is_odd = point.step % 2 == 1;
    let fresh = factors_at(source.differences, point.weights, tilt, is_odd);
    var stale = last_factors[min(nth, 2)];
    // A run starts with both. Listed lights are too many to keep a factor for, so theirs is read again as it was.
    if point.step == 0 || nth == NONE {
        stale = factors_at(source.differences, point.before, tilt, !is_odd);
    }
    last_factors[min(nth, 2)] = fresh;
    let cosines = fresh * stale;
    return Incidence(ray_along(offset_to(light, point.position)), cosines.x, cosines.y, cosines.z, cosines.w);
}
