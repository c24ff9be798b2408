//! The built-in surroundings: a floor, a ceiling and three soft boxes. `docs/lighting.md` has the formulas.

use std::f32::consts::PI;

use glam::{DQuat, DVec3};

/// What a white matte surface that faces the camera gives back. A little under 1 leaves the tone map room for the
/// sides that face the key light.
const FACING: f32 = 0.96;
/// The least radiance of the fill box, so that it shows in chrome from any side.
const LEAST_FILL: f32 = 1.4;

/// A bright rectangle in the studio's surroundings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Softbox {
    /// The unit direction towards its middle.
    pub direction: DVec3,
    /// The radiance in its middle.
    pub radiance: f32,
    /// The larger, the narrower its edge: one over the edge's half width, in radians.
    pub sharpness: f32,
    /// The unit direction of its width.
    pub across: DVec3,
    /// Half its width and half its height, in radians.
    pub half_size: [f32; 2],
}

impl Softbox {
    fn new(direction: DVec3, across: DVec3, half_size: [f32; 2], radiance: f32) -> Self {
        let across = across.reject_from_normalized(direction).normalize_or(direction.any_orthonormal_vector());
        Self { direction, radiance, sharpness: 25.0, across, half_size }
    }

    /// What a white matte surface with that normal gives back of it.
    pub(crate) fn scattered(&self, normal: DVec3) -> f32 {
        let [width, height] = self.half_size;
        self.radiance * 4.0 * width * height / PI * (0.5 + 0.5 * normal.dot(self.direction) as f32).powi(3)
    }
}

pub(super) struct Studio {
    /// The radiance of the floor and of the ceiling.
    pub gradient: [f32; 2],
    pub key: Softbox,
    pub rim: Softbox,
    pub fill: Softbox,
    /// The illuminance of a light in the middle of the key box, which gives highlights and shadows.
    pub key_lux: f32,
    /// The factor on all of these.
    pub scale: f32,
}

impl Studio {
    /// It turns with the camera, but keeps its key and rim boxes overhead. The fill box stays beside the camera.
    pub fn around(camera: DQuat, up: DVec3) -> Self {
        let (right, towards_eye) = (camera * DVec3::X, camera * DVec3::Z);
        let back = right.cross(up).normalize_or(towards_eye);
        let overhead = |x: f64, y: f64, z: f64| {
            let direction = (right * x + up * y + back * z).normalize_or(towards_eye);
            (direction, up.cross(direction))
        };
        let ((key, key_across), (rim, rim_across)) = (overhead(-0.55, 0.7, 0.46), overhead(0.6, 0.2, -0.78));
        // Together they fill an eighth of all directions, and so of a chrome ball.
        let key = Softbox::new(key, key_across, [0.46, 0.36], 2.4);
        let rim = Softbox::new(rim, rim_across, [0.2, 0.6], 2.0);
        let fill = Softbox::new(camera * DVec3::new(0.45, -0.2, 0.87).normalize(), right, [0.14, 0.5], 1.0);
        let (gradient, key_lux) = ([0.19, 0.4], 1.35);

        let sky = gradient[0] + (gradient[1] - gradient[0]) * (0.5 + 0.5 * towards_eye.dot(up) as f32);
        let direct = key_lux / PI * towards_eye.dot(key.direction).max(0.0) as f32;
        let unfilled = sky + direct + key.scattered(towards_eye) + rim.scattered(towards_eye);
        let fill = Softbox { radiance: ((FACING - unfilled) / fill.scattered(towards_eye)).max(LEAST_FILL), ..fill };
        Self { gradient, key, rim, fill, key_lux, scale: FACING / (unfilled + fill.scattered(towards_eye)) }
    }
}
