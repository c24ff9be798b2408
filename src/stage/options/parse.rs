//! The values that options take, from text. Each error says what was expected.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use glam::DVec3;

use crate::{Exposure, Material, Region, View};

pub type Parsed<T> = Result<T, String>;

/// Exactly `N` values with `separator` between them.
pub fn list<T: FromStr, const N: usize>(text: &str, separator: char) -> Option<[T; N]> {
    text.split(separator).map(|value| value.trim().parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
}

/// Any text.
pub fn text(text: &str) -> Parsed<String> {
    Ok(text.into())
}

/// A parser for a whole number in that range.
pub fn whole<T: FromStr + PartialOrd + Display>(range: RangeInclusive<T>) -> impl Fn(&str) -> Parsed<T> {
    move |text| {
        let value = text.parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| format!("expected a whole number from {} to {}", range.start(), range.end()))
    }
}

/// A finite number.
pub fn number(text: &str) -> Parsed<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| "expected a number".into())
}

/// A parser for a number in that range.
pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Parsed<f64> {
    move |text| {
        let value = number(text).ok().filter(|value| range.contains(value));
        value.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

/// A number from 0 up, which single precision can hold.
pub fn amount(text: &str) -> Parsed<f32> {
    let value = text.trim().parse().ok().filter(|value: &f32| value.is_finite() && *value >= 0.0);
    value.ok_or_else(|| "expected a number from 0 up".into())
}

/// A number above 0.
pub fn positive(text: &str) -> Parsed<f64> {
    number(text).ok().filter(|&value| value > 0.0).ok_or_else(|| "expected a number above 0".into())
}

/// `X,Y,Z`.
pub fn point(text: &str) -> Parsed<DVec3> {
    list(text, ',').map(DVec3::from).filter(|point| point.is_finite()).ok_or_else(|| "expected X,Y,Z".into())
}

/// `WxH`, or `W,H` as other lists are written.
pub fn size(text: &str) -> Parsed<[u32; 2]> {
    let size =
        list(&text.replace(['x', 'X'], ","), ',').filter(|size| size.iter().all(|s| (1..=View::MAX_SIDE).contains(s)));
    size.ok_or_else(|| format!("expected WIDTHxHEIGHT, such as 1280x720, each from 1 to {}", View::MAX_SIDE))
}

/// `X,Y,W,H`.
pub fn region(text: &str) -> Parsed<Region> {
    match list(text, ',') {
        Some([x, y, width, height]) if width > 0 && height > 0 => Ok(Region { origin: [x, y], size: [width, height] }),
        _ => Err("expected X,Y,WIDTH,HEIGHT in pixels from the top left".into()),
    }
}

/// A colour as materials take it, in linear light.
pub fn color(text: &str) -> Parsed<[f32; 3]> {
    let mut material = Material::default();
    let parsed = material.set("emissive", text).map(|()| material.emissive);
    parsed.map_err(|_| "expected '#rrggbb', with the quotes in a shell, or linear R,G,B".into())
}

/// `NAME=VALUE`, split at the first `=`.
pub fn pair(text: &str) -> Parsed<(String, String)> {
    let pair = text.split_once('=').filter(|(name, value)| !name.is_empty() && !value.is_empty());
    pair.map(|(name, value)| (name.into(), value.into())).ok_or_else(|| "expected a name, `=` and a value".into())
}

/// A colour, or `None` for `transparent`.
pub fn background(text: &str) -> Parsed<Option<[f32; 3]>> {
    if text == "transparent" { Ok(None) } else { color(text).map(Some).map_err(|usual| usual + ", `transparent`") }
}

/// `auto`, or a factor.
pub fn exposure(text: &str) -> Parsed<Exposure> {
    if text == "auto" {
        return Ok(Exposure::Auto);
    }
    amount(text).map(Exposure::Fixed).map_err(|expected| expected + ", or `auto`")
}

/// `A..B`, where either may be left out.
pub fn frames(text: &str) -> Parsed<(u64, Option<u64>)> {
    let number = |text: &str| if text.is_empty() { Some(None) } else { text.parse::<u32>().ok().map(Some) };
    let range = text.split_once("..").and_then(|(first, end)| Some((number(first)?.unwrap_or(0), number(end)?)));
    let range = range.filter(|&(first, end)| end.is_none_or(|end| first < end));
    let (first, end) = range.ok_or("expected A..B, which is from A up to but without B; either may be left out")?;
    Ok((first.into(), end.map(u64::from)))
}
