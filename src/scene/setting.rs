//! A material's settings by name, as text: for command lines and for glTF's `extras`.

use super::{AlphaMode, Filter, Material, Reflectance, SceneError, Stripes, Texture, Wrap, srgb_to_linear};

/// On failure, what the value should have been.
type Parsed<T> = Result<T, String>;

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
const SWITCHES: [(&str, bool); 4] = [("true", true), ("false", false), ("on", true), ("off", false)];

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
            "wrap" => {
                let (u, v) = text.split_once(',').unwrap_or((text, text));
                let wrap = [choice(u, &WRAPS)?, choice(v, &WRAPS)?];
                self.maps().into_iter().flat_map(|(_, map)| map).for_each(|map| map.wrap = wrap);
            }
            "smoothing" => {
                let filter = choice(text, &FILTERS)?;
                self.maps().into_iter().flat_map(|(_, map)| map).for_each(|map| map.magnify = filter);
            }
            _ => {
                let Some((_, map)) = self.maps().into_iter().find(|(name, _)| *name == key) else { return Ok(false) };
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

    fn maps(&mut self) -> [(&'static str, &mut Option<Texture>); 9] {
        [
            ("base_color_map", &mut self.base_color_map),
            ("metallic_roughness_map", &mut self.metallic_roughness_map),
            ("specular_map", &mut self.specular_map),
            ("shininess_map", &mut self.shininess_map),
            ("ambient_map", &mut self.ambient_map),
            ("emissive_map", &mut self.emissive_map),
            ("normal_map", &mut self.normal_map),
            ("occlusion_map", &mut self.occlusion_map),
            ("transmission_map", &mut self.transmission_map),
        ]
    }
}

fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let wanted = text.trim().to_lowercase().replace('_', "-");
    let found = choices.iter().find(|(name, _)| *name == wanted).map(|&(_, value)| value);
    found.ok_or_else(|| choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or "))
}

fn optional<T>(text: &str, parse: fn(&str) -> Parsed<T>) -> Parsed<Option<T>> {
    match text {
        "none" | "off" | "false" => Ok(None),
        _ => parse(text).map(Some).map_err(|wanted| wanted + ", or none"),
    }
}

fn number(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|value: &f32| value.is_finite())
}

fn numbers(text: &str) -> Option<Vec<f32>> {
    text.split(',').map(number).collect()
}

fn amount(text: &str) -> Parsed<f32> {
    number(text).filter(|&value| value >= 0.0).ok_or_else(|| "a number from 0 up".into())
}

fn part(text: &str) -> Parsed<f32> {
    number(text).filter(|value| (0.0..=1.0).contains(value)).ok_or_else(|| "a number from 0 to 1".into())
}

/// The levels of `#rrggbb` or `#rrggbbaa`.
fn hex_levels(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim().strip_prefix('#')?.chars().map(|digit| digit.to_digit(16));
    let digits = digits.collect::<Option<Vec<_>>>().filter(|digits| matches!(digits.len(), 6 | 8))?;
    Some(digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect())
}

/// The linear channels of a colour in either form.
fn channels(text: &str) -> Option<Vec<f32>> {
    let Some(levels) = hex_levels(text) else { return text.split(',').map(|value| amount(value).ok()).collect() };
    let values = levels.into_iter().map(|level| f32::from(level) / 255.0).enumerate();
    Some(values.map(|(channel, value)| if channel < 3 { srgb_to_linear(value) } else { value }).collect())
}

fn color(text: &str) -> Parsed<[f32; 3]> {
    match color_and_alpha(text) {
        Ok((color, None)) => Ok(color),
        _ => Err("#rrggbb, or one or three linear numbers from 0 up".into()),
    }
}

fn color_and_alpha(text: &str) -> Parsed<([f32; 3], Option<f32>)> {
    match channels(text).as_deref() {
        Some(&[grey]) => Ok(([grey; 3], None)),
        Some(&[r, g, b]) => Ok(([r, g, b], None)),
        Some(&[r, g, b, alpha]) if alpha <= 1.0 => Ok(([r, g, b], Some(alpha))),
        _ => Err("#rrggbb, #rrggbbaa, or one, three or four linear numbers from 0 up".into()),
    }
}

fn color_key(text: &str) -> Parsed<[u8; 3]> {
    let levels = hex_levels(text).or_else(|| text.split(',').map(|level| level.trim().parse().ok()).collect());
    levels.and_then(|levels| levels.try_into().ok()).ok_or_else(|| "#rrggbb or three levels from 0 to 255".into())
}

fn edge_fade(text: &str) -> Parsed<[f32; 2]> {
    match numbers(text).as_deref() {
        Some(&[whole, gone]) if 0.0 <= gone && gone < whole && whole <= 90.0 => Ok([whole, gone]),
        _ if choice(text, &SWITCHES) == Ok(true) => Ok(Material::EDGE_FADE),
        _ => Err("true, or two angles from 90 to 0 degrees with the larger first".into()),
    }
}

fn alpha_table(text: &str) -> Parsed<Vec<f32>> {
    text.split(',').map(part).collect::<Parsed<_>>().map_err(|_| "a list of numbers from 0 to 1".into())
}

fn color_table(text: &str) -> Parsed<Vec<[f32; 3]>> {
    let colors = if text.contains('#') {
        text.split(',').map(|entry| color(entry).ok()).collect()
    } else {
        channels(text).filter(|values| values.len().is_multiple_of(3)).map(|values| values.as_chunks().0.to_vec())
    };
    colors.ok_or_else(|| "a list of #rrggbb, or of linear numbers in threes".into())
}

fn stripes(text: &str) -> Parsed<Stripes> {
    match numbers(text).as_deref() {
        Some(&[u, v]) => Ok(Stripes::new([u, v], 0.5)),
        Some(&[u, v, duty]) if (0.0..=1.0).contains(&duty) => Ok(Stripes::new([u, v], duty)),
        _ => Err("the stripes per unit of u and of v, and perhaps their width from 0 to 1".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
