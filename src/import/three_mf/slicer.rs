//! What slicers keep beside the model: which volumes are not printed, and the colours of the filaments.
//!
//! PrusaSlicer's volumes are ranges of an object's triangles. Those of Bambu Studio and OrcaSlicer are components.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::groups::color;
use super::package::Package;
use super::xml::{self, Tag};
use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::text;

const OBJECTS: [&str; 2] = ["metadata/slic3r_pe_model.config", "metadata/model_settings.config"];
const PRUSA_PRINT: &str = "metadata/slic3r_pe.config";
const BAMBU_PRINT: &str = "metadata/project_settings.config";

/// Of an object or one of its volumes.
#[derive(Clone, Default)]
pub(super) struct Setting {
    pub name: String,
    /// From 1; 0 for that of the object around it.
    pub filament: u8,
    /// A modifier, a negative volume or a mark for supports.
    pub is_hidden: bool,
}

#[derive(Default)]
pub(super) struct Settings {
    pub own: Setting,
    /// By the id of the component's object.
    pub components: HashMap<u32, Setting>,
    /// By triangle, in order.
    ranges: Vec<(RangeInclusive<u32>, Setting)>,
}

impl Settings {
    pub fn of_triangle(&self, triangle: u32) -> Option<&Setting> {
        let after = self.ranges.partition_point(|(range, _)| *range.start() <= triangle);
        self.ranges[..after].last().filter(|(range, _)| range.contains(&triangle)).map(|(_, setting)| setting)
    }
}

#[derive(Default)]
pub(super) struct Slicer {
    /// By the id of an object of the root part.
    pub objects: HashMap<u32, Settings>,
    /// Linear; `None` for a filament that has none.
    pub colors: Vec<Option<[f32; 4]>>,
    /// The latest object, and the latest of its components.
    latest: (u32, u32),
}

impl Slicer {
    /// What cannot be read costs a warning.
    pub fn read(package: &Package) -> Result<Self> {
        let mut slicer = Self::default();
        if let Err(error) = slicer.read_parts(package) {
            package.job.warn(format!("the slicer's settings are not whole: {}", error.soften()?));
        }
        slicer.objects.values_mut().for_each(|object| object.ranges.sort_by_key(|(range, _)| *range.start()));
        Ok(slicer)
    }

    fn read_parts(&mut self, package: &Package) -> Result<()> {
        for part in OBJECTS.into_iter().filter(|part| package.has(part)) {
            xml::walk(package, part, |tag| self.take(tag, package.job))?;
        }
        if package.has(BAMBU_PRINT) {
            #[derive(serde::Deserialize)]
            struct Print {
                filament_colour: Vec<String>,
            }
            let print = serde_json::from_slice::<Print>(&package.bytes(BAMBU_PRINT)?).into_iter();
            self.colors = print.flat_map(|print| print.filament_colour).take(256).map(|text| color(&text)).collect();
        } else if package.has(PRUSA_PRINT) {
            let bytes = package.bytes(PRUSA_PRINT)?;
            let print = text::decode(&bytes);
            let colors = |key: &str| -> Vec<_> {
                let value =
                    print.lines().find_map(|line| line.strip_prefix("; ")?.strip_prefix(key)?.strip_prefix(" = "));
                value
                    .into_iter()
                    .flat_map(|list| list.split(';'))
                    .take(256)
                    .map(|c| color(c.trim_matches('"')))
                    .collect()
            };
            // An extruder's own colour goes before its filament's.
            let (extruders, filaments) = (colors("extruder_colour"), colors("filament_colour"));
            let of = |list: &[Option<[f32; 4]>], index: usize| list.get(index).copied().flatten();
            self.colors =
                (0..extruders.len().max(filaments.len())).map(|i| of(&extruders, i).or(of(&filaments, i))).collect();
        }
        Ok(())
    }

    fn take(&mut self, tag: &Tag, job: &Job) -> Result<()> {
        job.spend(1, 256)?;
        if tag.name == b"object" {
            self.latest.0 = tag.id("id")?;
        }
        let object = self.objects.entry(self.latest.0).or_default();
        let setting = match (tag.parent, tag.name) {
            (b"object", b"part") => {
                self.latest.1 = tag.id("id")?;
                let setting = object.components.entry(self.latest.1).or_default();
                setting.take("volume_type", &tag.text("subtype").unwrap_or_default(), job);
                None
            }
            (b"object", b"volume") => {
                object.ranges.push((tag.id("firstid")?..=tag.id("lastid")?, Setting::default()));
                None
            }
            (b"object", b"metadata") => Some(&mut object.own),
            (b"part", b"metadata") => object.components.get_mut(&self.latest.1),
            (b"volume", b"metadata") => object.ranges.last_mut().map(|(_, setting)| setting),
            _ => None,
        };
        if let (Some(setting), Some(key), Some(value)) = (setting, tag.text("key"), tag.text("value")) {
            setting.take(&key, &value, job);
        }
        Ok(())
    }
}

impl Setting {
    fn take(&mut self, key: &str, value: &str, job: &Job) {
        match (key, value) {
            ("name", name) => self.name = text::name(name.as_bytes()),
            ("extruder", number) => self.filament = number.parse().unwrap_or(0),
            ("volume_type", "NegativeVolume" | "negative_part") => {
                job.warn("the slicer's negative volumes are left out, and not cut from the model");
                self.is_hidden = true;
            }
            ("volume_type", "ParameterModifier" | "SupportEnforcer" | "SupportBlocker")
            | ("volume_type", "modifier_part" | "support_enforcer" | "support_blocker")
            | ("modifier", "1") => self.is_hidden = true,
            _ => {}
        }
    }
}

/// The filament that most of a painted triangle has, or 0.
///
/// The paint is a tree in hexadecimal digits, from the last to the first. A digit's low two bits are one less than
/// its number of children. In a leaf, the high two are the filament, or 3 if the next digits add to that.
pub(super) fn painted(code: &[u8], job: &Job) -> u8 {
    let mut digits = code.iter().rev().map_while(|&digit| char::from(digit).to_digit(16));
    let (mut pending, mut areas) = (vec![1.0_f32], Vec::<(u8, f32)>::new());
    while let Some((area, digit)) = pending.pop().zip(digits.next()) {
        let (children, mut filament) = ((digit & 3) + 1, (digit >> 2) as u8);
        if children > 1 {
            // No slicer divides a triangle so finely, and the list must not grow with the file.
            if area < 1e-30 {
                break;
            }
            pending.extend((0..children).map(|_| area / children as f32));
            continue;
        }
        let mut more = if filament == 3 { 15 } else { 0 };
        while more == 15 {
            more = digits.next().unwrap_or(0) as u8;
            filament = filament.saturating_add(more);
        }
        match areas.iter_mut().find(|(other, _)| *other == filament) {
            Some((_, total)) => *total += area,
            None => areas.push((filament, area)),
        }
    }
    if areas.len() > 1 {
        job.warn("a triangle that the slicer has painted in several colours has the one that covers most of it");
    }
    areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(filament, _)| filament)
}
