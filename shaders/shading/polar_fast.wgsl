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
import package::shading::model::{Model, model_corners, model_incidence, model_site};
import package::tables::load_cosines;
import package::variant::{NEAR_LIGHTS, NORMAL_MAP};

// Angles are interpolated while no two corners' directions are farther apart than this cosine, of 20°.
const NEAR_ENOUGH = 0.94;

struct Basis {
    model: Model,
}

// Of the corners: azimuths, then elevations.
struct Source {
    frame: mat3x3f,
    normal: mat2x3f,
    light: mat2x3f,
    halfway: mat2x3f,
    // The same at all corners.
    axis: vec2f,
    has_angles: bool,
}

struct Site {
    point: Point,
    model: Model,
}

// For each of the few lights, the factors that the run's last pixel read.
var<private> last_factors: array<vec4f, 3>;

fn basis_of(triangle: Triangle, normals: mat3x3f, face: vec3f) -> Basis {
    return Basis(Model(normals, face, triangle.positions));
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

fn angles_of(frame: mat3x3f, direction: vec3f) -> vec2f {
    let angles = angles_in(frame, mat3x3f(direction, direction, direction));
    return vec2f(angles[0].x, angles[1].x);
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

    let has_angles = (smallest(mean * model.normals) > NARROW) & are_near(to_light) & are_near(halfway);
    let normal = angles_in(frame, model.normals);
    let axis = angles_of(frame, -light.direction);
    return Source(frame, normal, angles_in(frame, to_light), angles_in(frame, halfway), axis, has_angles);
}

// For the surrounding light and normal maps. The lights do not need it.
fn normal_at(basis: Basis, weights: vec3f) -> Normal {
    return Normal(unit(basis.model.normals * weights), vec3f(0));
}

fn site_of(basis: Basis, point: Point) -> Site {
    return Site(point, basis.model);
}

fn table_cosine(angle: f32) -> f32 {
    return bitcast<f32>(load_cosines(u32(i32(abs(angle) * (f32(COSINES) / (2 * PI)) + 0.5)) % COSINES).x);
}

// The elevations' factors or the azimuths', for N·L, N·H, L·H and the axis. `bent` is a normal map's angles.
fn factors_at(source: Source, weights: vec3f, bent: vec2f, of_elevation: bool) -> vec4f {
    let chosen = select(vec2f(1, 0), vec2f(0, 1), of_elevation);
    let normal = dot(select(weights * source.normal, bent, NORMAL_MAP), chosen);
    let light = dot(weights * source.light, chosen);
    let halfway = dot(weights * source.halfway, chosen);
    let angles = vec4f(normal, normal, light, light) - vec4f(light, halfway, halfway, dot(source.axis, chosen));
    let axis = select(1, table_cosine(angles.w), NEAR_LIGHTS);
    return vec4f(table_cosine(angles.x), table_cosine(angles.y), table_cosine(angles.z), axis);
}

// `nth` is the light's number among the few, or NONE.
fn incidence_of(source: Source, site: Site, light: Light, nth: u32) -> Incidence {
    let point = site.point;
    let bent = angles_of(source.frame, point.normal);
    let is_odd = point.step % 2 == 1;
    let fresh = factors_at(source, point.weights, bent, is_odd);
    var stale = last_factors[min(nth, 2)];
    // A run starts with both. Listed lights are too many to keep a factor for, so theirs is read again as it was.
    if point.step == 0 || nth == NONE {
        stale = factors_at(source, point.before, bent, !is_odd);
    }
    last_factors[min(nth, 2)] = fresh;
    let cosines = fresh * stale;
    if !source.has_angles {
        // Set up beside the angles, the coordinates would not leave a GPU enough registers.
        let seen = model_site(site.model, model_corners(site.model, eye.position), point);
        return model_incidence(model_corners(site.model, light.position), seen, point, light);
    }
    return Incidence(ray_along(offset_to(light, point.position)), cosines.x, cosines.y, cosines.z, cosines.w);
}
