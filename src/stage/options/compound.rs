//! The values that have several parts, from text.

use std::ffi::OsStr;
use std::io::Read;

use super::parse::{Parsed, color, pair, within};
use super::values::{Colors, Values};
use crate::{Material, View};

/// Far more than any camera takes, and an end to what has none, such as `/dev/zero`.
const CAMERA_BYTES: u64 = 1 << 20;

/// A file of camera JSON, or that text itself.
pub fn camera_from(values: &mut Values, given: &OsStr) -> Parsed<()> {
    let mut text = String::new();
    match given.to_str().filter(|given| given.starts_with('{') && given.trim_end().ends_with('}')) {
        Some(json) => text.push_str(json),
        None => {
            let read = std::fs::File::open(given).and_then(|file| file.take(CAMERA_BYTES).read_to_string(&mut text));
            read.map_err(|error| format!("it cannot be read: {error}"))?;
        }
    }
    let view = View::from_camera_json(&text).map_err(|error| error.to_string())?;
    (values.size, values.viewpoint.camera_from) = (view.size, Some(view.camera));
    Ok(())
}

pub fn limit_names() -> Vec<&'static str> {
    Values::default().limits().map(|(name, _)| name).into()
}

/// `NAME=N`, as the index into [`Values::limits`] and the number.
pub fn limit(text: &str) -> Parsed<(usize, u64)> {
    let (name, value) = pair(text)?;
    let names = limit_names();
    let index = names.iter().position(|known| *known == name.replace('-', "_"));
    let index = index.ok_or_else(|| format!("the limits are {}", names.join(", ")))?;
    let units = [("K", 1_000), ("M", 1_000_000), ("G", 1_000_000_000)];
    let scaled = units.into_iter().find_map(|(unit, factor)| Some((value.strip_suffix(unit)?, factor)));
    let (digits, factor) = scaled.unwrap_or((&value, 1));
    let count = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(factor));
    Ok((index, count.ok_or("expected a whole number, which may end in K, M or G")?))
}

/// `MATERIAL.KEY=VALUE`.
pub fn change(text: &str) -> Parsed<(String, String, String)> {
    // From the right, because a material's name may have dots and equals signs in it.
    let parts = text.rsplit_once('=').and_then(|(left, value)| Some((left.rsplit_once('.')?, value)));
    let ((material, key), value) = parts.ok_or("expected MATERIAL.KEY=VALUE, such as '*.roughness=0.3'")?;
    Material::default().set(key, value).map_err(|error| error.to_string())?;
    Ok((material.into(), key.into(), value.into()))
}

/// `MATERIAL=COLOR`.
pub fn live_color(text: &str) -> Parsed<(String, [f32; 3])> {
    let (material, value) = pair(text)?;
    Ok((material, color(&value)?))
}

/// `MATERIAL=COLOR[,WIDTH]`.
pub fn outline(text: &str) -> Parsed<(String, [f32; 3], f32)> {
    let (material, value) = pair(text)?;
    let (line, width) = value.split_once(',').unwrap_or((&value, "2"));
    Ok((material, color(line)?, within(0.01..=64.0)(width)? as f32))
}

/// `MATERIAL=` and a list of colours or a picture's name.
pub fn table(text: &str) -> Parsed<(String, Colors)> {
    let (material, value) = pair(text)?;
    if !value.starts_with('#') {
        return Ok((material, Colors::OfPicture(value.into())));
    }
    Ok((material, Colors::Listed(value.split(',').map(color).collect::<Parsed<_>>()?)))
}
