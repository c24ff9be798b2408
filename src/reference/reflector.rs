//! How a surface answers light. `docs/lighting.md` has the formulas.

use std::f64::consts::PI;

use glam::{DMat3, DVec2, DVec3};

use super::cells::Meaning::{Color, Data};
use super::channels::rgb;
use super::lobes::{self, Fresnel, LEAST_ALPHA, grazing, highlight, single_bounce};
use super::openness::Openness;
use super::surface::Surface;
use super::surroundings::Surroundings;
use crate::Reflectance;

/// One microfacet lobe.
#[derive(Clone, Copy)]
struct Lobe {
    /// The direction of stretch, the one across it, and the normal.
    frame: DMat3,
    roughness: f64,
    anisotropy: f64,
}

impl Lobe {
    fn even(normal: DVec3, roughness: f64) -> Self {
        let (x, y) = normal.any_orthonormal_pair();
        Self { frame: DMat3::from_cols(x, y, normal), roughness: roughness.clamp(0.04, 1.0), anisotropy: 0.0 }
    }

    fn alphas(&self) -> [f64; 2] {
        let alpha = self.roughness.powi(2);
        [alpha + (1.0 - alpha) * self.anisotropy.powi(2), alpha]
    }

    fn mean_alpha(&self) -> f64 {
        self.alphas().into_iter().product::<f64>().sqrt()
    }

    /// `mapped` is the share that the occlusion map leaves.
    fn mirrored(&self, to_eye: DVec3, surroundings: &Surroundings, openness: Openness, mapped: f64) -> DVec3 {
        let (normal, alpha) = (self.frame.z_axis, self.mean_alpha());
        let leaning = to_eye.reject_from_normalized(self.frame.y_axis).normalize_or(normal);
        let bent = leaning.lerp(normal, (1.0 - self.anisotropy * (1.0 - self.roughness)).powi(4)).normalize_or(normal);
        let direction = (-to_eye).reflect(bent).lerp(bent, alpha * alpha).normalize_or(normal);
        let open = openness.towards(direction, alpha).min(mapped);
        surroundings.around(direction, (alpha * alpha - LEAST_ALPHA * LEAST_ALPHA).max(0.0).sqrt()) * open
    }
}

enum Gloss {
    /// `metal` also stands for the specular-glossiness model's lobe, and `metallic` is then 1.
    Microfacet {
        dielectric: Fresnel,
        metal: Fresnel,
        metallic: f64,
    },
    Phong {
        specular: DVec3,
        shininess: f64,
        ambient: DVec3,
    },
}

/// A lit surface, as seen from one direction.
pub(super) struct Reflector {
    lobe: Lobe,
    to_eye: DVec3,
    /// The part that scatters light, and its colours on this side and from the other.
    matte: f64,
    diffuse: DVec3,
    from_behind: DVec3,
    gloss: Gloss,
    occlusion: f64,
    /// Its colour and roughness.
    sheen: (DVec3, f64),
    /// The part of the light that it takes, and its lobe.
    coat: (f64, Lobe),
}

impl Reflector {
    pub fn new(surface: &Surface, to_eye: DVec3) -> Self {
        let (material, normal) = (surface.material, surface.normal());
        let specular_map = surface.map(&material.specular_map, Color);
        let specular = rgb(material.specular) * specular_map.truncate();
        let open = surface.map(&material.occlusion_map, Data).x;
        let mut reflector = Self {
            lobe: Lobe::even(normal, 1.0 - f64::from(material.glossiness) * specular_map.w),
            to_eye,
            matte: 1.0 - surface.transmission(),
            diffuse: surface.base,
            from_behind: DVec3::ZERO,
            gloss: Gloss::Microfacet {
                dielectric: Fresnel::GLASS,
                metal: Fresnel(specular, DVec3::ONE),
                metallic: 1.0,
            },
            occlusion: 1.0 + f64::from(material.occlusion_strength) * (open - 1.0),
            sheen: (DVec3::ZERO, 1.0),
            coat: (0.0, Lobe::even(normal, 1.0)),
        };
        match material.reflectance {
            Reflectance::Phong => {
                let shininess = f64::from(material.shininess) * surface.map(&material.shininess_map, Data).x;
                let ambient = rgb(material.ambient) * surface.map(&material.ambient_map, Color).truncate();
                reflector.gloss = Gloss::Phong { specular, shininess, ambient };
            }
            Reflectance::SpecularGlossiness => reflector.matte *= 1.0 - specular.max_element(),
            _ => reflector.extend(surface),
        }
        reflector
    }

    /// The metallic-roughness model, with its extensions.
    fn extend(&mut self, surface: &Surface) {
        let (m, normal, metallic) = (surface.material, self.lobe.frame.z_axis, surface.metallic());
        let part =
            |factor: f32, map, channel: usize| f64::from(factor.clamp(0.0, 1.0)) * surface.map(map, Data)[channel];
        let tint = |factor, map| rgb(factor) * surface.map(map, Color).truncate();
        self.matte *= 1.0 - metallic;

        let weight = part(m.specular_weight, &m.specular_weight_map, 3);
        let head_on = ((f64::from(m.ior) - 1.0) / (f64::from(m.ior) + 1.0)).powi(2);
        let head_on = (tint(m.specular_color, &m.specular_color_map) * head_on).min(DVec3::ONE);
        let [at_zero, at_one] = m.iridescence_thickness.map(f64::from);
        let nanometres = at_zero + (at_one - at_zero) * surface.map(&m.iridescence_thickness_map, Data).y;
        let (film, seen) = (part(m.iridescence, &m.iridescence_map, 0), normal.dot(self.to_eye).abs().min(1.0));
        let [dielectric, metal] = [Fresnel(head_on * weight, DVec3::splat(weight)), Fresnel(surface.base, DVec3::ONE)]
            .map(|bare| if film > 0.0 { bare.filmed(film, m.iridescence_ior.into(), nanometres, seen) } else { bare });
        self.gloss = Gloss::Microfacet { dielectric, metal, metallic };

        self.lobe = Lobe::even(normal, surface.roughness());
        if let Some((tangent, bitangent)) = surface.brush_tangents().filter(|_| m.anisotropy > 0.0) {
            let map = surface.map(&m.anisotropy_map, Data);
            let drawn = if m.anisotropy_map.is_some() { DVec2::new(map.x, map.y) * 2.0 - 1.0 } else { DVec2::X };
            let turned = DVec2::from_angle(f64::from(m.anisotropy_rotation).to_radians()).rotate(drawn);
            if let Some(across) = normal.cross(tangent * turned.x + bitangent * turned.y).try_normalize() {
                self.lobe.frame = DMat3::from_cols(across.cross(normal), across, normal);
                self.lobe.anisotropy = part(m.anisotropy, &m.anisotropy_map, 2);
            }
        }

        let passed = part(m.diffuse_transmission, &m.diffuse_transmission_map, 3);
        let behind = tint(m.diffuse_transmission_color, &m.diffuse_transmission_color_map)
            * surface.unabsorbed(surface.entered());
        (self.diffuse, self.from_behind) = (self.diffuse * (1.0 - passed), behind * passed);

        let fibres = tint(m.sheen_color, &m.sheen_color_map).min(DVec3::ONE);
        self.sheen = (fibres, part(m.sheen_roughness, &m.sheen_roughness_map, 3).max(0.07));
        let coat_normal = surface.mapped_normal(&m.clearcoat_normal_map, m.clearcoat_normal_scale);
        let taken = part(m.clearcoat, &m.clearcoat_map, 0) * Fresnel::GLASS.at(grazing(coat_normal.dot(self.to_eye))).x;
        self.coat = (taken, Lobe::even(coat_normal, part(m.clearcoat_roughness, &m.clearcoat_roughness_map, 1)));
    }

    pub fn normal(&self) -> DVec3 {
        self.lobe.frame.z_axis
    }

    fn seen(&self) -> f64 {
        self.normal().dot(self.to_eye).abs().min(1.0)
    }

    /// The part of what lies under the varnish that shows.
    pub fn under_coat(&self) -> f64 {
        1.0 - self.coat.0
    }

    fn under_sheen(&self) -> f64 {
        1.0 - self.sheen.0.max_element() * lobes::sheen_albedo(self.seen(), self.sheen.1)
    }

    /// The part of the light from behind that glass mirrors away, or that the layers on it take.
    pub fn fresnel(&self) -> f64 {
        let Gloss::Microfacet { dielectric, .. } = self.gloss else { return Fresnel::GLASS.at(grazing(self.seen())).x };
        let [all, edge] = single_bounce(self.seen(), self.lobe.mean_alpha());
        1.0 - dielectric.rest(edge / all) * self.under_sheen() * self.under_coat()
    }

    /// The radiance for each unit of illuminance from that direction.
    pub fn direct(&self, to_light: DVec3) -> DVec3 {
        let (facing, halfway) = (self.normal().dot(to_light), (to_light + self.to_eye).normalize_or_zero());
        let scattered = self.matte * self.diffuse * facing.max(0.0) / PI;
        match self.gloss {
            Gloss::Phong { .. } if facing <= 0.0 => DVec3::ZERO,
            Gloss::Phong { specular, shininess, .. } => {
                scattered + specular * self.normal().dot(halfway).max(0.0).powf(shininess) / PI
            }
            Gloss::Microfacet { dielectric, metal, metallic } => {
                let edge = grazing(self.to_eye.dot(halfway));
                let of_lobe = |lobe: Lobe| highlight(lobe.frame, lobe.alphas(), to_light, self.to_eye);
                let passed = self.matte * self.from_behind * (-facing).max(0.0) / PI * dielectric.rest(0.0);
                let specular = dielectric.at(edge).lerp(metal.at(edge), metallic) * of_lobe(self.lobe);
                let base = scattered * dielectric.rest(edge) + passed + specular;
                let sheen = self.sheen.0 * lobes::sheen(self.normal(), self.sheen.1, to_light, self.to_eye);
                (base * self.under_sheen() + sheen) * self.under_coat() + self.coat.0 * of_lobe(self.coat.1)
            }
        }
    }

    /// The radiance that the surrounding light gives.
    pub fn surrounding(&self, surroundings: &Surroundings, openness: Openness) -> DVec3 {
        let open = openness.share.min(self.occlusion);
        let front = surroundings.scattered((self.normal() + openness.lean).normalize_or(self.normal())) * open;
        let veil = surroundings.veil() * open;
        let mirrored = |lobe: Lobe| lobe.mirrored(self.to_eye, surroundings, openness, self.occlusion);
        let (dielectric, metal, metallic) = match self.gloss {
            Gloss::Phong { ambient, .. } => {
                return self.matte * (ambient * self.diffuse * front + veil);
            }
            Gloss::Microfacet { dielectric, metal, metallic } => (dielectric, metal, metallic),
        };
        let bounce = single_bounce(self.seen(), self.lobe.mean_alpha());
        let mut scattered = self.diffuse * front;
        if self.from_behind != DVec3::ZERO {
            scattered += self.from_behind * surroundings.scattered(-self.normal()) * self.occlusion;
        }
        let reflected = dielectric.albedo(bounce);
        let veil = veil * (1.0 - bounce[0] * (1.0 - 15.0 * dielectric.0.max_element().min(0.04)));
        let base = self.matte * (scattered * (1.0 - reflected.max_element()) + veil)
            + reflected.lerp(metal.albedo(bounce), metallic) * mirrored(self.lobe);
        let sheen = self.sheen.0 * lobes::sheen_albedo(self.seen(), self.sheen.1) * front;
        let mut light = (base * self.under_sheen() + sheen) * self.under_coat();
        if self.coat.0 > 0.0 {
            light += self.coat.0 * mirrored(self.coat.1);
        }
        light
    }
}
