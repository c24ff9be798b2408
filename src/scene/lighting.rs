//! The light that a view is drawn in: the scene's own, the studio's, and exposure.

use glam::{DQuat, DVec3, Vec3};

use super::studio::{Softbox, Studio};
use super::{Axis, Exposure, Extent, Light, LightKind, Picture, Scene, ToneMap, View};

/// The illuminance that automatic exposure gives to the well-lit parts of a model.
const WELL_LIT: f64 = 2.2;
/// How much of the studio's surrounding light stays when a scene's own lights light it well.
const STUDIO_BESIDE_LIGHTS: f32 = 0.6;
/// The mean radiance that automatic exposure gives to a panorama.
const PANORAMA_MEAN: f32 = 0.7;
/// What the neutral tone map takes off every colour, as the reflection of a smooth dielectric.
const TAKEN_OFF: f32 = 0.04;

/// One of a scene's lights, in world coordinates.
#[derive(Clone, Debug)]
pub(crate) struct WorldLight {
    light: Light,
    /// Whether a node carries it. It then comes with the model and is in its units.
    is_carried: bool,
    /// The most intensity that it has in any clip, so that exposure does not undo a fade.
    peak: f32,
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
    /// The studio's key box and rim box.
    pub softboxes: [Softbox; 2],
    /// The studio's box beside the camera.
    pub fill: Softbox,
    /// What a matte surface is given because the tone map takes it off.
    pub veil: f32,
}

impl Lighting {
    /// `panorama` is the mean radiance of the scene's environment.
    pub(crate) fn new(lights: &[WorldLight], panorama: Option<f32>, extent: &Extent, up: Axis, view: &View) -> Self {
        let settings = &view.settings;
        let turn = DQuat::from_axis_angle(up.vector(), f64::from(settings.environment_turn).to_radians());
        let studio = Studio::around(turn * view.camera.rotation, up.vector());
        let (exposure, automatic) = match settings.exposure {
            Exposure::Auto => (1.0, true),
            Exposure::Fixed(factor) => (factor, false),
        };
        let bright = bright_illuminance(lights, extent);
        let mut gain = if automatic && bright > 0.0 { WELL_LIT / bright } else { 1.0 };
        // A model's own light that is faint is meant to be.
        if lights.iter().all(|light| light.is_carried) {
            gain = gain.min(1.0);
        }
        // The studio gives way as far as the scene's own lights do its work.
        let own = (bright * gain / WELL_LIT).min(1.0) as f32;
        let ambient = match panorama {
            Some(mean) if automatic && mean > 0.0 => PANORAMA_MEAN / mean,
            Some(_) => 1.0,
            None => studio.scale * (1.0 - own * (1.0 - STUDIO_BESIDE_LIGHTS)),
        };
        let key = if lights.is_empty() { 1.0 } else { (1.0 - own) * settings.ambient.min(1.0) };

        let exposed = |WorldLight { light, .. }: &WorldLight| Light {
            intensity: light.intensity * gain as f32 * exposure,
            ..light.clone()
        };
        let mut lights: Vec<Light> = lights.iter().map(exposed).collect();
        if panorama.is_none() && key > 1e-3 {
            lights.push(Light::directional(-studio.key.direction, studio.key_lux * studio.scale * key * exposure));
        }
        for light in lights.iter_mut().filter(|light| light.size == 0.0 && settings.softness > 0.0) {
            let across =
                2.0 * light.position.distance(extent.center()) as f32 * (settings.softness / 2.0).to_radians().tan();
            light.size = if light.kind == LightKind::Directional { settings.softness } else { across };
        }
        let veiled = settings.tone_map == ToneMap::Neutral && (automatic || panorama.is_none());
        Self {
            lights,
            ambient: ambient * exposure * settings.ambient,
            emission: exposure,
            gradient: studio.gradient,
            softboxes: [studio.key, studio.rim],
            fill: studio.fill,
            veil: if veiled { TAKEN_OFF * (exposure * settings.ambient).min(1.0) } else { 0.0 },
        }
    }
}

/// What two thirds of the model get at most. It is judged from the geometry, not from the picture, so that it holds
/// still from frame to frame and band to band.
fn bright_illuminance(lights: &[WorldLight], extent: &Extent) -> f64 {
    if lights.is_empty() {
        return 0.0;
    }
    let nearest = extent.radius() * 0.05;
    let arriving = |WorldLight { light, peak, .. }: &WorldLight, point: DVec3| {
        let power = f64::from(peak * Vec3::from(light.color).max_element());
        if light.kind == LightKind::Directional {
            return power;
        }
        // A spot is taken to hit the point: it is aimed at something, if not at a vertex.
        power / light.position.distance(point).max(nearest).powi(2)
    };
    let points = extent.box_centers().chain([extent.center()]);
    let mut levels: Vec<f64> = points.map(|point| lights.iter().map(|light| arriving(light, point)).sum()).collect();
    levels.sort_by(f64::total_cmp);
    levels[levels.len() * 2 / 3]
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

    pub(crate) fn world_lights(&self) -> Vec<WorldLight> {
        let (nodes, peaks) = (self.world_transforms(), self.peak_intensities());
        let peak = |light: &Light| light.node.and_then(|node| peaks.get(&node)).map_or(light.intensity, |&peak| peak);
        let placed = |light| WorldLight {
            light: Light::placed(light, &nodes),
            is_carried: light.node.is_some(),
            peak: peak(light),
        };
        self.lights.iter().map(placed).collect()
    }
}
