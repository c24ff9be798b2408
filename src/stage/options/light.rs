//! `--light SPEC`.

use std::str::FromStr;

use glam::DVec3;

use super::parse::{self, Parsed};
use crate::{Light, LightKind};

/// A light, which may yet have to be aimed.
#[derive(Clone, Debug, PartialEq)]
pub struct LightSpec {
    light: Light,
    aim: Aim,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Aim {
    Model,
    At(DVec3),
    Along(DVec3),
}

impl LightSpec {
    /// The light for a model whose middle is `center`.
    pub fn light(&self, center: impl FnOnce() -> DVec3) -> Light {
        let mut light = self.light.clone();
        light.direction = match self.aim {
            Aim::Model => center() - light.position,
            Aim::At(target) => target - light.position,
            Aim::Along(direction) => direction,
        };
        light
    }

    fn set(&mut self, key: &str, value: &str) -> Parsed<()> {
        let light = &mut self.light;
        match key {
            "at" => light.position = parse::point(value)?,
            "target" => self.aim = Aim::At(parse::point(value)?),
            "direction" => self.aim = Aim::Along(parse::point(value)?),
            "intensity" => light.intensity = parse::amount(value)?,
            "color" => light.color = parse::color(value)?,
            "range" => light.range = Some(parse::positive(value)? as f32),
            "size" if light.kind == LightKind::Directional => {
                light.size = parse::within(0.0..=Light::WIDEST.into())(value)? as f32;
            }
            "size" => light.size = parse::amount(value)?,
            "exponent" => light.kind = LightKind::SpotExponent(parse::amount(value)?),
            "cone" => match parse::list(value, ',') {
                Some([inner, outer]) if 0.0 <= inner && inner <= outer && outer <= 180.0 => {
                    light.kind = LightKind::Spot(inner, outer);
                }
                _ => return Err("expected two angles from 0 to 180 degrees, the smaller first".into()),
            },
            _ if matches!(value, "on" | "off") => light.shadows = value == "on",
            _ => return Err("expected `on` or `off`".into()),
        }
        Ok(())
    }
}

impl FromStr for LightSpec {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        let mut parts = text.split(':');
        let name = parts.next().unwrap_or_default();
        // The first key is the one that must be there.
        let (kind, keys): (_, &[&str]) = match name {
            "directional" => (LightKind::Directional, &["direction"]),
            "point" => (LightKind::Point, &["at", "range"]),
            "spot" => (LightKind::Spot(20.0, 30.0), &["at", "range", "target", "direction", "cone", "exponent"]),
            _ => return Err("expected `directional`, `point` or `spot` first, as in point:at=1,2,3".into()),
        };
        let keys = [keys, &["intensity", "color", "shadows", "size"]].concat();
        let mut spec = Self { light: Light::new(kind, 1.0), aim: Aim::Model };
        let mut given = Vec::new();
        for part in parts {
            let pair = part.split_once('=').filter(|(key, _)| keys.contains(key));
            let (key, value) = pair.ok_or_else(|| format!("a {name} light takes {}=", keys.join("=, ")))?;
            spec.set(key, value).map_err(|problem| format!("{key}: {problem}"))?;
            given.push(key);
        }
        let rivals = [["target", "direction"], ["cone", "exponent"]];
        if let Some([one, other]) = rivals.into_iter().find(|keys| keys.iter().all(|key| given.contains(key))) {
            return Err(format!("give `{one}` or `{other}`, not both"));
        }
        match spec.aim {
            _ if !given.contains(&keys[0]) => Err(format!("a {name} light needs {}=X,Y,Z", keys[0])),
            Aim::Along(DVec3::ZERO) => Err("the direction must not be zero".into()),
            Aim::At(target) if target == spec.light.position => Err("the target must differ from `at`".into()),
            _ => Ok(spec),
        }
    }
}
