//! What a material's extensions come to on the device.

use glam::{Vec2, Vec3};

use crate::pipeline::features::Features;
use crate::pipeline::layout::{self, MAP_ROLES, ROLE_WEIGHT};
use crate::scene::{Material, Reflectance, Texture};

/// Stands in for an infinite index of refraction.
const HIGHEST_IOR: f32 = 1e4;

fn ior(m: &Material) -> f32 {
    if m.ior == 0.0 { HIGHEST_IOR } else { m.ior.min(HIGHEST_IOR) }
}

/// The standard deviation of the blur behind it at a roughness of 1, in heights of the picture.
fn widest_blur(m: &Material) -> f32 {
    if m.bends_light() { 0.3 * (ior(m) - 1.0).min(1.0) } else { 0.0 }
}

/// The same at the most that its roughness can be.
pub(super) fn blur(m: &Material) -> f32 {
    widest_blur(m) * m.roughness.clamp(0.0, 1.0).powi(2)
}

/// Those that can show.
pub(super) fn features(m: &Material) -> Features {
    let has_maps = m.specular_weight_map.is_some() || m.specular_color_map.is_some();
    let is_tinted = m.ior != 1.5 || m.specular_weight != 1.0 || m.specular_color != [1.0; 3] || has_maps;
    let has_volume = m.thickness > 0.0 && (m.transmission > 0.0 || m.diffuse_transmission > 0.0);
    let features = Features::DIELECTRIC.when(is_tinted)
        | Features::COAT.when(m.clearcoat > 0.0)
        | Features::SHEEN.when(m.sheen_color != [0.0; 3])
        | (Features::BRUSHED | Features::PAINTS).when(m.anisotropy > 0.0)
        | Features::FILM.when(m.iridescence > 0.0)
        | Features::TRANSLUCENT.when(m.diffuse_transmission > 0.0)
        | (Features::VOLUME | Features::EXTRAS).when(has_volume)
        | Features::DISPERSION.when(has_volume && m.bends_light() && m.dispersion > 0.0);
    (features | Features::FINISHES.when(features != Features::default()))
        .when(m.reflectance == Reflectance::MetallicRoughness)
}

/// From `ROLE_WEIGHT` on, the maps that can show.
pub(super) fn maps_of(m: &Material) -> [Option<&Texture>; (MAP_ROLES - ROLE_WEIGHT) as usize] {
    let used = features(m);
    [
        (&m.specular_weight_map, Features::DIELECTRIC),
        (&m.specular_color_map, Features::DIELECTRIC),
        (&m.clearcoat_map, Features::COAT),
        (&m.clearcoat_roughness_map, Features::COAT),
        (&m.clearcoat_normal_map, Features::COAT),
        (&m.sheen_color_map, Features::SHEEN),
        (&m.sheen_roughness_map, Features::SHEEN),
        (&m.anisotropy_map, Features::BRUSHED),
        (&m.iridescence_map, Features::FILM),
        (&m.iridescence_thickness_map, Features::FILM),
        (&m.thickness_map, Features::VOLUME),
        (&m.diffuse_transmission_map, Features::TRANSLUCENT),
        (&m.diffuse_transmission_color_map, Features::TRANSLUCENT),
    ]
    .map(|(map, feature)| map.as_ref().filter(|_| used.has(feature)))
}

/// With only the fields of the extensions. Another model than metallic-roughness gets their defaults.
pub(super) fn record(material: &Material) -> layout::Material {
    let plain = Material::default();
    let m = if material.reflectance == Reflectance::MetallicRoughness { material } else { &plain };
    let (ior, part) = (ior(m), |value: f32| value.clamp(0.0, 1.0));
    let density =
        |left: f32| m.attenuation_distance.map_or(0.0, |far| (left.clamp(1e-30, 1.0).log2() / far).max(-1e30));
    layout::Material {
        head_on: (Vec3::from(m.specular_color) * ((ior - 1.0) / (ior + 1.0)).powi(2)).into(),
        specular_weight: part(m.specular_weight),
        coat: part(m.clearcoat),
        coat_roughness: part(m.clearcoat_roughness),
        coat_normal_scale: m.clearcoat_normal_scale,
        sheen: m.sheen_color,
        sheen_roughness: part(m.sheen_roughness),
        brush: Vec2::from_angle(m.anisotropy_rotation.to_radians()).into(),
        anisotropy: part(m.anisotropy),
        film: part(m.iridescence),
        film_ior: m.iridescence_ior.min(HIGHEST_IOR),
        film_thickness: m.iridescence_thickness,
        passed_color: m.diffuse_transmission_color,
        passed: part(m.diffuse_transmission),
        density: m.attenuation_color.map(density),
        thickness: m.thickness,
        ior,
        dispersion: (ior - 1.0) * 0.025 * m.dispersion,
        blur: widest_blur(m),
        ..Default::default()
    }
}
