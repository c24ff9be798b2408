//! Where shadow rays start, and where they go. `docs/shadows.md` has the formulas.

use std::f64::consts::TAU;
use std::hash::{DefaultHasher, Hash, Hasher};

use glam::DVec3;

use super::light::Arrival;
use super::polygons::Point;
use crate::{Light, LightKind};

/// To a light that has a size, from each sample of a pixel.
const RAYS: u32 = 32;
/// Of a turn.
const GOLDEN_ANGLE: f64 = 0.381_966_011_250_105;

/// Directions to points spread evenly over a light's disc, but for those below the surface's horizon. Each reaches the
/// disc at the distance of the light.
pub(super) fn rays_to(light: &Light, arrival: &Arrival, point: &Point) -> Vec<DVec3> {
    let (half, middle) = (f64::from(light.size) / 2.0, arrival.direction);
    if half == 0.0 {
        return vec![middle];
    }
    let slope = if light.kind == LightKind::Directional { half.to_radians().tan() } else { half / arrival.distance };
    // Each sample has a spiral of its own, so a pixel's many samples come to the mean over the disc.
    let mut hasher = DefaultHasher::new();
    point.position.to_array().map(f64::to_bits).hash(&mut hasher);
    let [outward, round] = [0, 32].map(|shift| f64::from((hasher.finish() >> shift) as u32) / 2f64.powi(32));
    let (across, upward) = middle.any_orthonormal_pair();
    let spiral = (0..RAYS).map(f64::from).map(|nth| {
        let (sine, cosine) = ((nth * GOLDEN_ANGLE + round) * TAU).sin_cos();
        middle + (across * cosine + upward * sine) * slope * ((nth + outward) / f64::from(RAYS)).sqrt()
    });
    let rays: Vec<_> = spiral.filter(|ray| ray.dot(point.normal) * middle.dot(point.normal) > 0.0).collect();
    if rays.is_empty() { vec![middle] } else { rays }
}

/// From a point of a facet to above the curved surface that its normals stand for, where light grazes that.
pub(super) fn rise(point: &Point, to_light: DVec3) -> DVec3 {
    let [Some(a), Some(b), Some(c)] = point.corners.map(|corner| corner.normal?.try_normalize()) else {
        return DVec3::ZERO;
    };
    let normals = [a, b, c].map(|normal| normal * point.side());
    let widest = normals.iter().map(|normal| normal.angle_between(point.plane * point.side())).fold(0.0, f64::max);
    if !(0.002..0.72f64.asin()).contains(&widest) {
        return DVec3::ZERO;
    }
    let (mut rise, mut facing) = (DVec3::ZERO, 0.0);
    for ((corner, normal), weight) in point.corners.iter().zip(normals).zip(point.weights) {
        rise += normal * weight * normal.dot(corner.position - point.position).max(0.0);
        facing += weight * normal.dot(to_light);
    }
    rise * (2.0 - facing / widest.sin()).clamp(0.0, 1.0)
}
