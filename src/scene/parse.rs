//! The values of a material's settings, from text.

use super::{Material, Stripes, srgb_to_linear};

/// On failure, what the value should have been.
pub(super) type Parsed<T> = Result<T, String>;

pub(super) const SWITCHES: [(&str, bool); 4] = [("true", true), ("false", false), ("on", true), ("off", false)];

pub(super) fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let wanted = text.trim().to_lowercase().replace('_', "-");
    let found = choices.iter().find(|(name, _)| *name == wanted).map(|&(_, value)| value);
    found.ok_or_else(|| choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or "))
}

pub(super) fn optional<T>(text: &str, parse: fn(&str) -> Parsed<T>) -> Parsed<Option<T>> {
    match text {
        "none" | "off" | "false" => Ok(None),
        _ => parse(text).map(Some).map_err(|wanted| wanted + ", or none"),
    }
}

pub(super) fn number(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|value: &f32| value.is_finite())
}

fn numbers(text: &str) -> Option<Vec<f32>> {
    text.split(',').map(number).collect()
}

pub(super) fn amount(text: &str) -> Parsed<f32> {
    number(text).filter(|&value| value >= 0.0).ok_or_else(|| "a number from 0 up".into())
}

pub(super) fn part(text: &str) -> Parsed<f32> {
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

pub(super) fn color(text: &str) -> Parsed<[f32; 3]> {
    match color_and_alpha(text) {
        Ok((color, None)) => Ok(color),
        _ => Err("#rrggbb, or one or three linear numbers from 0 up".into()),
    }
}

pub(super) fn color_and_alpha(text: &str) -> Parsed<([f32; 3], Option<f32>)> {
    match channels(text).as_deref() {
        Some(&[grey]) => Ok(([grey; 3], None)),
        Some(&[r, g, b]) => Ok(([r, g, b], None)),
        Some(&[r, g, b, alpha]) if alpha <= 1.0 => Ok(([r, g, b], Some(alpha))),
        _ => Err("#rrggbb, #rrggbbaa, or one, three or four linear numbers from 0 up".into()),
    }
}

pub(super) fn color_key(text: &str) -> Parsed<[u8; 3]> {
    let levels = hex_levels(text).or_else(|| text.split(',').map(|level| level.trim().parse().ok()).collect());
    levels.and_then(|levels| levels.try_into().ok()).ok_or_else(|| "#rrggbb or three levels from 0 to 255".into())
}

pub(super) fn edge_fade(text: &str) -> Parsed<[f32; 2]> {
    match numbers(text).as_deref() {
        Some(&[whole, gone]) if 0.0 <= gone && gone < whole && whole <= 90.0 => Ok([whole, gone]),
        _ if choice(text, &SWITCHES) == Ok(true) => Ok(Material::EDGE_FADE),
        _ => Err("true, or two angles from 90 to 0 degrees with the larger first".into()),
    }
}

pub(super) fn alpha_table(text: &str) -> Parsed<Vec<f32>> {
    text.split(',').map(part).collect::<Parsed<_>>().map_err(|_| "a list of numbers from 0 to 1".into())
}

pub(super) fn color_table(text: &str) -> Parsed<Vec<[f32; 3]>> {
    let colors = if text.contains('#') {
        text.split(',').map(|entry| color(entry).ok()).collect()
    } else {
        channels(text).filter(|values| values.len().is_multiple_of(3)).map(|values| values.as_chunks().0.to_vec())
    };
    colors.ok_or_else(|| "a list of #rrggbb, or of linear numbers in threes".into())
}

pub(super) fn stripes(text: &str) -> Parsed<Stripes> {
    match numbers(text).as_deref() {
        Some(&[u, v]) => Ok(Stripes::new([u, v], 0.5)),
        Some(&[u, v, duty]) if (0.0..=1.0).contains(&duty) => Ok(Stripes::new([u, v], duty)),
        _ => Err("the stripes per unit of u and of v, and perhaps their width from 0 to 1".into()),
    }
}

pub(super) fn positive(text: &str) -> Parsed<f32> {
    number(text).filter(|&value| value > 0.0).ok_or_else(|| "a number above 0".into())
}

pub(super) fn index_of_refraction(text: &str) -> Parsed<f32> {
    number(text).filter(|&value| value >= 1.0).ok_or_else(|| "a number from 1 up".into())
}

pub(super) fn film_thickness(text: &str) -> Parsed<[f32; 2]> {
    match text.split(',').map(amount).collect::<Parsed<Vec<_>>>().as_deref() {
        Ok(&[even]) => Ok([even; 2]),
        Ok(&[at_zero, at_one]) => Ok([at_zero, at_one]),
        _ => Err("nanometres from 0 up: one number, or two for 0 and 1 in the map".into()),
    }
}
