//! The settings that keys step through, by the names that the command line has for them.

use subline::{Settings, Show};

use crate::options::look::{DEBUG_VIEWS, GRIDS, OVERFLOWS, SAMPLES, SHADINGS, SHADOWS};

const SLOTS: [u32; 6] = [2, 3, 4, 6, 8, 16];

/// Steps the setting that `key` stands for. Returns false if there is none.
pub fn step(settings: &mut Settings, key: &str, backwards: bool) -> bool {
    fn values<T: Copy>(table: &[(&str, T)]) -> impl Iterator<Item = T> {
        table.iter().map(|entry| entry.1)
    }
    match key {
        "a" => cycle(&mut settings.samples, values(SAMPLES).chain(values(GRIDS)), backwards),
        "n" => cycle(&mut settings.slots, SLOTS.into_iter(), backwards),
        "o" => cycle(&mut settings.overflow, values(OVERFLOWS), backwards),
        "l" => cycle(&mut settings.shading, values(SHADINGS), backwards),
        "s" => cycle(&mut settings.shadows, values(SHADOWS), backwards),
        "d" => cycle(&mut settings.show, [Show::Color].into_iter().chain(values(DEBUG_VIEWS)), backwards),
        _ => return false,
    }
    true
}

fn cycle<T: Copy + PartialEq>(setting: &mut T, values: impl Iterator<Item = T>, backwards: bool) {
    let values: Vec<T> = values.collect();
    let stride = if backwards { values.len() - 1 } else { 1 };
    *setting = values[values.iter().position(|value| value == setting).map_or(0, |at| (at + stride) % values.len())];
}

/// The options, each with its value, that give these settings.
pub fn named(settings: &Settings) -> Vec<(&'static str, String)> {
    fn name<T: PartialEq>(table: &[(&str, T)], value: T) -> Option<String> {
        table.iter().find(|entry| entry.1 == value).map(|entry| entry.0.into())
    }
    let all = [
        ("samples", name(SAMPLES, settings.samples)),
        ("grid", name(GRIDS, settings.samples)),
        ("slots", Some(settings.slots.to_string())),
        ("overflow", name(OVERFLOWS, settings.overflow)),
        ("shading", name(SHADINGS, settings.shading)),
        ("shadows", name(SHADOWS, settings.shadows)),
        ("debug", name(DEBUG_VIEWS, settings.show)),
    ];
    all.into_iter().filter_map(|(option, value)| Some((option, value?))).collect()
}
