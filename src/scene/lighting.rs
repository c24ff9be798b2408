//! The light that a view is drawn in: the studio, and exposure.

use glam::{DVec3, Vec3};

use super::{Axis, Exposure, Extent, Light, LightKind, Picture, Scene, View};

/// The illuminance that automatic exposure gives to the well-lit parts of a model.
const WELL_LIT: f64 = 2.2;
/// How much of the studio's surrounding light stays when a scene has lights of its own.
const STUDIO_BESIDE_LIGHTS: f32 = 0.7;
/// The mean radiance that automatic exposure gives to a panorama.
const PANORAMA_MEAN: f32 = 0.7;

/// A bright patch in the studio's surroundings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Softbox {
    /// The unit direction towards its middle.
    pub direction: DVec3,
    /// The radiance in its middle.
    pub radiance: f32,
    /// The larger, the smaller the patch.
    pub sharpness: f32,
}

/// The light that one view is drawn in, with the exposure applied. `docs/lighting.md` has the formulas.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// In world coordinates, with unit directions.
    pub lights: Vec<Light>,
    /// The factor on the surrounding light: the panorama or the studio.
    pub ambient: f32,
    /// The factor on what materials emit.
    pub emission: f32,
    /// The studio's radiance straight down and straight up.
    pub gradient: [f32; 2],
    /// The studio's bright patches.
    pub softboxes: [Softbox; 2],
}

impl Lighting {
    /// `lights` are in world coordinates; `panorama` is the mean radiance of the scene's environment.
    pub(crate) fn new(lights: &[Light], panorama: Option<f32>, extent: &Extent, up: Axis, view: &View) -> Self {
        // The studio turns with the camera, but keeps its lamps overhead.
        let right = view.camera.rotation * DVec3::X;
        let towards_eye = view.camera.rotation * DVec3::Z;
        let back = right.cross(up.vector()).normalize_or(towards_eye);
        let overhead = |x: f64, y: f64, z: f64| (right * x + up.vector() * y + back * z).normalize_or(towards_eye);
        let (key, fill) = (overhead(-0.7, 0.75, 0.42), (towards_eye + right * 0.7).normalize());

        let (exposure, automatic) = match view.settings.exposure {
            Exposure::Auto => (1.0, true),
            Exposure::Fixed(factor) => (factor, false),
        };
        let gain = if automatic && !lights.is_empty() { automatic_gain(lights, extent) } else { exposure };
        let ambient = match panorama {
            Some(mean) if automatic && mean > 0.0 => PANORAMA_MEAN / mean,
            None if !lights.is_empty() => STUDIO_BESIDE_LIGHTS,
            _ => 1.0,
        };
        let mut lights = lights.to_vec();
        if lights.is_empty() && panorama.is_none() {
            lights = vec![Light::directional(-key, 2.0), Light { shadows: false, ..Light::directional(-fill, 0.45) }];
        }
        lights.iter_mut().for_each(|light| light.intensity *= gain);
        Self {
            lights,
            ambient: ambient * exposure * view.settings.ambient,
            emission: exposure,
            gradient: [0.13, 0.38],
            softboxes: [
                Softbox { direction: key, radiance: 1.9, sharpness: 14.0 },
                Softbox { direction: overhead(0.8, 0.35, -0.45), radiance: 1.7, sharpness: 9.0 },
            ],
        }
    }
}

/// Judged from the geometry, not from the picture, so that it holds still from frame to frame and band to band.
fn automatic_gain(lights: &[Light], extent: &Extent) -> f32 {
    let nearest = extent.radius() * 0.05;
    let arriving = |light: &Light, point: DVec3| {
        let power = f64::from(light.intensity * Vec3::from(light.color).max_element());
        if light.kind == LightKind::Directional {
            return power;
        }
        // A spot is taken to hit the point: it is aimed at something, if not at a vertex.
        power / light.position.distance(point).max(nearest).powi(2)
    };
    let points = extent.box_centers().chain([extent.center()]);
    let mut levels: Vec<f64> = points.map(|point| lights.iter().map(|light| arriving(light, point)).sum()).collect();
    levels.sort_by(f64::total_cmp);
    let bright = levels[levels.len() * 2 / 3];
    if bright > 0.0 { (WELL_LIT / bright) as f32 } else { 1.0 }
}

/// The mean of a panorama's channels over the sphere.
pub(crate) fn mean_radiance(panorama: &Picture) -> f32 {
    let [width, height] = panorama.size();
    let (mut sum, mut area) = (0.0, 0.0);
    for (y, row) in panorama.to_linear().chunks(width as usize).enumerate() {
        let ring = ((y as f64 + 0.5) / f64::from(height) * std::f64::consts::PI).sin();
        let values = row.iter().flat_map(|pixel| &pixel[..3]).filter(|value| value.is_finite());
        sum += ring * values.map(|&value| f64::from(value.max(0.0))).sum::<f64>();
        area += ring * f64::from(width) * 3.0;
    }
    (sum / area) as f32
}

impl Scene {
    /// The light that this scene is drawn in from `view`.
    pub fn lighting(&self, view: &View) -> Lighting {
        let panorama = self.environment.as_ref().map(mean_radiance);
        Lighting::new(&self.world_lights(), panorama, &self.extent(), self.up, view)
    }

    pub(crate) fn world_lights(&self) -> Vec<Light> {
        let nodes = self.world_transforms();
        self.lights.iter().map(|light| light.placed(&nodes)).collect()
    }
}
