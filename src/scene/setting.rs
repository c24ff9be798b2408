//! A material's settings by name, as text: for command lines and for glTF's `extras`.

use super::parse::*;
use super::{AlphaMode, Filter, Material, Reflectance, SceneError, Wrap};

const REFLECTANCES: [(&str, Reflectance); 5] = [
    ("metallic-roughness", Reflectance::MetallicRoughness),
    ("specular-glossiness", Reflectance::SpecularGlossiness),
    ("phong", Reflectance::Phong),
    ("unlit", Reflectance::Unlit),
    ("shadow-catcher", Reflectance::ShadowCatcher),
];
const ALPHA_MODES: [(&str, AlphaMode); 4] = [
    ("opaque", AlphaMode::Opaque),
    ("mask", AlphaMode::Mask),
    ("blend", AlphaMode::Blend),
    ("nested", AlphaMode::Nested),
];
const WRAPS: [(&str, Wrap); 3] = [("repeat", Wrap::Repeat), ("mirror", Wrap::Mirror), ("clamp", Wrap::Clamp)];
const FILTERS: [(&str, Filter); 2] = [("nearest", Filter::Nearest), ("linear", Filter::Linear)];

impl Material {
    /// The keys that [`Material::set`] takes. `docs/cli.md` has the form of each value.
    pub const KEYS: &[&str] = &[
        "reflectance",
        "double_sided",
        "base_color",
        "metallic",
        "roughness",
        "specular",
        "glossiness",
        "shininess",
        "ambient",
        "emissive",
        "normal_scale",
        "occlusion_strength",
        "alpha",
        "alpha_mode",
        "alpha_cutoff",
        "transmission",
        "filter",
        "color_key",
        "edge_fade",
        "tile_blend",
        "border_alpha",
        "alpha_table",
        "modulation_table",
        "stripes",
        "wrap",
        "smoothing",
        "base_color_map",
        "metallic_roughness_map",
        "specular_map",
        "shininess_map",
        "ambient_map",
        "emissive_map",
        "normal_map",
        "occlusion_map",
        "transmission_map",
        "ior",
        "specular_weight",
        "specular_weight_map",
        "specular_color",
        "specular_color_map",
        "clearcoat",
        "clearcoat_map",
        "clearcoat_roughness",
        "clearcoat_roughness_map",
        "clearcoat_normal_map",
        "clearcoat_normal_scale",
        "sheen_color",
        "sheen_color_map",
        "sheen_roughness",
        "sheen_roughness_map",
        "anisotropy",
        "anisotropy_rotation",
        "anisotropy_map",
        "iridescence",
        "iridescence_map",
        "iridescence_ior",
        "iridescence_thickness",
        "iridescence_thickness_map",
        "thickness",
        "thickness_map",
        "attenuation_color",
        "attenuation_distance",
        "dispersion",
        "diffuse_transmission",
        "diffuse_transmission_map",
        "diffuse_transmission_color",
        "diffuse_transmission_color_map",
    ];

    /// Changes one setting. A colour is `#rrggbb` in sRGB or linear numbers, a list has commas between its members,
    /// and `none` removes what is optional. A key may have `-` for `_`.
    ///
    /// ```
    /// let mut glass = subline::Material::default();
    /// glass.set("base_color", "#ff0000")?;
    /// glass.set("edge_fade", "40,10")?;
    /// assert_eq!((glass.base_color, glass.edge_fade), ([1.0, 0.0, 0.0, 1.0], Some([40.0, 10.0])));
    /// # Ok::<(), subline::SceneError>(())
    /// ```
    ///
    /// # Errors
    /// If the key is not among [`Material::KEYS`] or the value does not fit it. The material is then unchanged.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), SceneError> {
        let invalid = |problem| SceneError::Invalid { owner: format!("the setting {key:?}"), problem };
        match self.assign(&key.replace('-', "_"), value.trim()) {
            Ok(true) => Ok(()),
            Ok(false) => Err(invalid(format!("there is none of that name; there are: {}", Self::KEYS.join(", ")))),
            Err(wanted) => Err(invalid(format!("it takes {wanted}, not {value:?}"))),
        }
    }

    /// Returns whether the key is known.
    fn assign(&mut self, key: &str, text: &str) -> Parsed<bool> {
        match key {
            "reflectance" => self.reflectance = choice(text, &REFLECTANCES)?,
            "double_sided" => self.double_sided = choice(text, &SWITCHES)?,
            "base_color" => {
                let (color, alpha) = color_and_alpha(text)?;
                self.base_color[..3].copy_from_slice(&color);
                alpha.into_iter().for_each(|alpha| self.set_alpha(alpha));
            }
            "metallic" => self.metallic = part(text)?,
            "roughness" => self.roughness = part(text)?,
            "specular" => self.specular = color(text)?,
            "glossiness" => self.glossiness = part(text)?,
            "shininess" => self.shininess = amount(text)?,
            "ambient" => self.ambient = color(text)?,
            "emissive" => self.emissive = color(text)?,
            "normal_scale" => self.normal_scale = number(text).ok_or("a number")?,
            "occlusion_strength" => self.occlusion_strength = part(text)?,
            "alpha" => self.set_alpha(part(text)?),
            "alpha_mode" => self.alpha_mode = choice(text, &ALPHA_MODES)?,
            "alpha_cutoff" => self.alpha_cutoff = part(text)?,
            "transmission" => self.transmission = part(text)?,
            "filter" => self.filter = color(text)?,
            "color_key" => self.color_key = optional(text, color_key)?,
            "edge_fade" => self.edge_fade = optional(text, edge_fade)?,
            "tile_blend" => self.tile_blend = choice(text, &SWITCHES)?,
            "border_alpha" => self.border_alpha = optional(text, part)?,
            "alpha_table" => self.alpha_table = optional(text, alpha_table)?.unwrap_or_default(),
            "modulation_table" => self.modulation_table = optional(text, color_table)?.unwrap_or_default(),
            "stripes" => self.stripes = optional(text, stripes)?,
            "ior" => self.ior = index_of_refraction(text)?,
            "specular_weight" => self.specular_weight = part(text)?,
            "specular_color" => self.specular_color = color(text)?,
            "clearcoat" => self.clearcoat = part(text)?,
            "clearcoat_roughness" => self.clearcoat_roughness = part(text)?,
            "clearcoat_normal_scale" => self.clearcoat_normal_scale = number(text).ok_or("a number")?,
            "sheen_color" => self.sheen_color = color(text)?,
            "sheen_roughness" => self.sheen_roughness = part(text)?,
            "anisotropy" => self.anisotropy = part(text)?,
            "anisotropy_rotation" => self.anisotropy_rotation = number(text).ok_or("an angle in degrees")?,
            "iridescence" => self.iridescence = part(text)?,
            "iridescence_ior" => self.iridescence_ior = index_of_refraction(text)?,
            "iridescence_thickness" => self.iridescence_thickness = film_thickness(text)?,
            "thickness" => self.thickness = amount(text)?,
            "attenuation_color" => self.attenuation_color = color(text)?,
            "attenuation_distance" => self.attenuation_distance = optional(text, positive)?,
            "dispersion" => self.dispersion = amount(text)?,
            "diffuse_transmission" => self.diffuse_transmission = part(text)?,
            "diffuse_transmission_color" => self.diffuse_transmission_color = color(text)?,
            "wrap" => {
                let (u, v) = text.split_once(',').unwrap_or((text, text));
                let wrap = [choice(u, &WRAPS)?, choice(v, &WRAPS)?];
                self.maps().flat_map(|(_, map)| map).for_each(|map| map.wrap = wrap);
            }
            "smoothing" => {
                let filter = choice(text, &FILTERS)?;
                self.maps().flat_map(|(_, map)| map).for_each(|map| map.magnify = filter);
            }
            _ => {
                let Some((_, map)) = self.maps().find(|(name, _)| *name == key) else { return Ok(false) };
                *map = choice(text, &[("none", ())]).map(|()| None)?;
            }
        }
        Ok(true)
    }

    /// An opaque material would not show its alpha, so it becomes a blended one.
    fn set_alpha(&mut self, alpha: f32) {
        self.base_color[3] = alpha;
        if alpha < 1.0 && self.alpha_mode == AlphaMode::Opaque {
            self.alpha_mode = AlphaMode::Blend;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Stripes;

    fn with(key: &str, value: &str) -> Material {
        let mut material = Material::default();
        material.set(key, value).unwrap();
        material
    }

    #[test]
    fn every_listed_key_is_known_and_refuses_nonsense() {
        for key in Material::KEYS {
            for nonsense in ["", "nan", "inf", "#12", "#ééé", "1,,2"] {
                let mut material = Material::default();
                assert!(material.set(key, nonsense).unwrap_err().to_string().contains("it takes"), "{key}");
                assert_eq!(material, Material::default());
            }
        }
    }

    #[test]
    fn an_unknown_key_gets_the_list() {
        assert!(Material::default().set("shine", "1").unwrap_err().to_string().contains("shininess"));
    }

    #[test]
    fn hex_is_srgb_and_numbers_are_linear() {
        assert!((with("emissive", "#808080").emissive[0] - 0.21586).abs() < 1e-5);
        assert_eq!(with("emissive", "0.5, 2, 0").emissive, [0.5, 2.0, 0.0]);
        assert_eq!(with("color-key", "#ff0080").color_key, Some([255, 0, 128]));
    }

    #[test]
    fn alpha_makes_an_opaque_material_blend() {
        assert_eq!(with("alpha", "0.25"), Material::default().translucent(0.25));
        assert_eq!(with("base_color", "#ffffff33"), Material::default().translucent(0.2));
    }

    #[test]
    fn lists_keep_their_order() {
        assert_eq!(with("alpha_table", "0,1,0.5").alpha_table, [0.0, 1.0, 0.5]);
        let table = [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
        assert_eq!(with("modulation_table", "#ff0000,#0000ff").modulation_table, table);
        assert_eq!(with("modulation_table", "1,0,0,0,0,1").modulation_table, table);
        assert_eq!(with("stripes", "8,0,0.25").stripes, Some(Stripes::new([8.0, 0.0], 0.25)));
        assert_eq!(with("edge_fade", "true").edge_fade, Some([36.0, 18.0]));
    }
}
