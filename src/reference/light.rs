//! How surfaces answer light. `docs/lighting.md` has the formulas.

use std::f64::consts::PI;

use glam::DVec3;

use super::cells::Meaning;
use super::channels::rgb;
use super::surface::Surface;
use super::surroundings::{Surroundings, distribution};
use crate::{Light, LightKind, Reflectance, ToneMap};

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

enum Gloss {
    Microfacet { f0: DVec3, alpha: f64 },
    Phong { specular: DVec3, shininess: f64, ambient: DVec3 },
}

/// A lit surface, as seen from one direction.
pub(super) struct Reflector {
    normal: DVec3,
    to_eye: DVec3,
    diffuse: DVec3,
    gloss: Gloss,
    occlusion: f64,
}

fn grazing(cosine: f64) -> f64 {
    (1.0 - cosine.abs()).powi(5)
}

impl Reflector {
    pub fn new(surface: &Surface, to_eye: DVec3) -> Self {
        let (material, base) = (surface.material, surface.base);
        let microfacet = |f0, roughness: f64| Gloss::Microfacet { f0, alpha: roughness.max(0.04).powi(2) };
        let specular_map = surface.map(&material.specular_map, Meaning::Color);
        let specular = rgb(material.specular) * specular_map.truncate();
        let (diffuse, gloss) = match material.reflectance {
            Reflectance::Phong => {
                let shininess = f64::from(material.shininess) * surface.map(&material.shininess_map, Meaning::Data).x;
                let ambient = rgb(material.ambient) * surface.map(&material.ambient_map, Meaning::Color).truncate();
                (base, Gloss::Phong { specular, shininess, ambient })
            }
            Reflectance::SpecularGlossiness => {
                let roughness = 1.0 - f64::from(material.glossiness) * specular_map.w;
                (base * (1.0 - specular.max_element()), microfacet(specular, roughness))
            }
            _ => {
                let (metallic, map) =
                    (surface.metallic(), surface.map(&material.metallic_roughness_map, Meaning::Data));
                let f0 = DVec3::splat(0.04).lerp(base, metallic);
                (base * (1.0 - metallic), microfacet(f0, f64::from(material.roughness) * map.y))
            }
        };
        let open = surface.map(&material.occlusion_map, Meaning::Data).x;
        let occlusion = 1.0 + f64::from(material.occlusion_strength) * (open - 1.0);
        Self { normal: surface.normal(), to_eye, diffuse: diffuse * (1.0 - surface.transmission()), gloss, occlusion }
    }

    /// The part of the light from behind that glass mirrors away.
    pub fn fresnel(&self) -> f64 {
        0.04 + 0.96 * grazing(self.normal.dot(self.to_eye))
    }

    /// The radiance for each unit of illuminance from that direction.
    pub fn direct(&self, to_light: DVec3) -> DVec3 {
        let facing = self.normal.dot(to_light);
        if facing <= 0.0 {
            return DVec3::ZERO;
        }
        let halfway = (to_light + self.to_eye).normalize_or_zero();
        let aligned = self.normal.dot(halfway);
        match self.gloss {
            Gloss::Phong { specular, shininess, .. } => {
                (self.diffuse * facing + specular * aligned.max(0.0).powf(shininess)) / PI
            }
            Gloss::Microfacet { f0, alpha } => {
                let masking = |c: f64| c.abs() + (alpha * alpha + (1.0 - alpha * alpha) * c * c).sqrt();
                let visibility = 1.0 / (masking(facing) * masking(self.normal.dot(self.to_eye)));
                let k = grazing(self.to_eye.dot(halfway));
                let specular = (f0 + (1.0 - f0) * k) * distribution(aligned, alpha) * visibility;
                facing * (0.96 * (1.0 - k) * self.diffuse / PI + specular)
            }
        }
    }

    /// The radiance that the surrounding light gives.
    pub fn surrounding(&self, surroundings: &Surroundings) -> DVec3 {
        let scattered = self.diffuse * surroundings.around(self.normal, 1.0);
        self.occlusion
            * match self.gloss {
                Gloss::Phong { ambient, .. } => ambient * scattered,
                Gloss::Microfacet { f0, alpha } => {
                    let g = grazing(self.normal.dot(self.to_eye)) * (1.0 - alpha.sqrt()).powi(2);
                    let mirrored = surroundings.around((-self.to_eye).reflect(self.normal), alpha);
                    0.96 * scattered + (f0 * (1.0 - 0.45 * alpha) * (1.0 - g) + g) * mirrored
                }
            }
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
