//! What lights bring, and the tone map. `docs/lighting.md` has the formulas.

use glam::DVec3;

use super::channels::rgb;
use crate::{Light, LightKind, ToneMap};

/// What one light brings to one place.
pub(super) struct Arrival {
    /// The unit direction towards the light.
    pub direction: DVec3,
    pub distance: f64,
    pub illuminance: DVec3,
}

impl Arrival {
    pub fn new(light: &Light, place: DVec3) -> Self {
        let power = rgb(light.color) * f64::from(light.intensity);
        if light.kind == LightKind::Directional {
            return Self { direction: -light.direction, distance: f64::INFINITY, illuminance: power };
        }
        let (direction, distance) = (light.position - place).normalize_and_length();
        let window = light.range.map_or(1.0, |range| (1.0 - (distance / f64::from(range)).powi(4)).max(0.0));
        let cosine = -direction.dot(light.direction);
        let beam = match light.kind {
            LightKind::Spot(inner, outer) => {
                let [inner, outer] = [inner, outer].map(|angle| f64::from(angle).to_radians().cos());
                ((cosine - outer) / (inner - outer).max(1e-12)).clamp(0.0, 1.0).powi(2)
            }
            LightKind::SpotExponent(exponent) => cosine.max(0.0).powf(exponent.into()),
            LightKind::Directional | LightKind::Point => 1.0,
        };
        Self { direction, distance, illuminance: power * window * beam / (distance * distance).max(1e-24) }
    }
}

pub(super) fn tone_mapped(color: DVec3, tone_map: ToneMap) -> DVec3 {
    match tone_map {
        ToneMap::Neutral => neutral(color),
        ToneMap::Clip => color.min(DVec3::ONE),
        ToneMap::Unbounded => color,
    }
}

/// Khronos PBR Neutral: take off what a dielectric mirrors, then roll the peak off towards white.
fn neutral(color: DVec3) -> DVec3 {
    const MIRRORED: f64 = 0.04;
    const KNEE: f64 = 0.8 - MIRRORED;
    const DESATURATION: f64 = 0.15;
    let least = color.min_element().min(2.0 * MIRRORED);
    let color = color - (least - least * least / (4.0 * MIRRORED));
    let peak = color.max_element();
    if peak <= KNEE {
        return color;
    }
    let rolled = 1.0 - (1.0 - KNEE).powi(2) / (peak + 1.0 - 2.0 * KNEE);
    DVec3::splat(rolled).lerp(color * rolled / peak, 1.0 / (1.0 + DESATURATION * (peak - rolled)))
}

/// What a colour that has been through the neutral tone map gains, had `glare` been added before it.
pub(super) fn with_glare(shown: DVec3, glare: DVec3) -> DVec3 {
    let peak = shown.max_element();
    let mut unrolled = shown;
    if peak > 0.76 {
        let rolled = peak.min(0.9);
        let before = 0.24 * 0.24 / (1.0 - rolled) + 0.52;
        unrolled = before * (1.0 + (shown / peak - 1.0) * (1.0 + 0.15 * (before - rolled))).max(DVec3::ZERO);
    }
    let least = unrolled.min_element().clamp(0.0, 0.04);
    let light = unrolled + 0.4 * least.sqrt() - least;
    neutral(light + glare) - neutral(light)
}
