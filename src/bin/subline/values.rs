//! The values that options take, from text. Each error says what was expected.

use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use subline::glam::DVec3;
use subline::{Material, Region, View};

pub type Parsed<T> = Result<T, String>;

/// A parser for one of some named values, whose names show in the help and in completions.
pub fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    let value_of = |wanted: String| choices.iter().find(|(name, _)| *name == wanted).map(|&(_, value)| value);
    PossibleValuesParser::new(choices.iter().map(|(name, _)| name)).try_map(move |name| value_of(name).ok_or("unknown"))
}

/// Exactly `N` values with `separator` between them.
pub fn list<T: FromStr, const N: usize>(text: &str, separator: char) -> Option<[T; N]> {
    text.split(separator).map(|value| value.trim().parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
}

/// A finite number.
pub fn number(text: &str) -> Parsed<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(|| "expected a number".into())
}

/// A parser for a number in that range.
pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Parsed<f64> + Clone {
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

/// `WxH`.
pub fn size(text: &str) -> Parsed<[u32; 2]> {
    let size = list(&text.to_lowercase(), 'x').filter(|size| size.iter().all(|s| (1..=View::MAX_SIDE).contains(s)));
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
