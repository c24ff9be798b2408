//! The settings that keys step through, by the names that the command line has for them.

use subline::stage::{Options, Task};
use subline::{Edges, Settings, Shadows, Show};

/// The options that keys decide.
pub const OPTIONS: [&str; 10] =
    ["samples", "grid", "slots", "overflow", "shading", "shadows", "softness", "ao", "edges", "debug"];
const SLOTS: [u32; 6] = [2, 3, 4, 6, 8, 16];
const SOFTNESS: [f32; 5] = [0.0, 3.0, 10.0, 24.0, 45.0];

/// Each value of an option, and what it makes of one setting.
fn choices<T>(option: &'static str, setting: fn(&Settings) -> T) -> impl Iterator<Item = (&'static str, T)> {
    let names = Task::View.options().filter(move |spec| spec.name == option).flat_map(|spec| &spec.choices);
    names.filter_map(move |&name| Some((name, setting(Options::new(Task::View).set(option, name).ok()?.settings()))))
}

/// Steps the setting that `key` stands for. Returns false if there is none.
pub fn step(settings: &mut Settings, key: &str, backwards: bool) -> bool {
    fn values<T>(option: &'static str, setting: fn(&Settings) -> T) -> impl Iterator<Item = T> {
        choices(option, setting).map(|(_, value)| value)
    }
    match key {
        "a" => cycle(
            &mut settings.samples,
            values("samples", |s| s.samples).chain(values("grid", |s| s.samples)),
            backwards,
        ),
        "n" => cycle(&mut settings.slots, SLOTS.into_iter(), backwards),
        "o" => cycle(&mut settings.overflow, values("overflow", |s| s.overflow), backwards),
        "l" => cycle(&mut settings.shading, values("shading", |s| s.shading), backwards),
        "s" => cycle(&mut settings.shadows, values("shadows", |s| s.shadows), backwards),
        "w" => {
            cycle(&mut settings.softness, SOFTNESS.into_iter(), backwards);
            if settings.shadows == Shadows::Off {
                settings.shadows = Shadows::Fine;
            }
        }
        "b" => cycle(&mut settings.occlusion, values("ao", |s| s.occlusion), backwards),
        "e" => cycle(&mut settings.edges, values("edges", |s| s.edges), backwards),
        "d" => cycle(&mut settings.show, [Show::Color].into_iter().chain(values("debug", |s| s.show)), backwards),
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
    fn name<T: PartialEq>(
        option: &'static str,
        setting: fn(&Settings) -> T,
        of: &Settings,
    ) -> Option<(&'static str, String)> {
        choices(option, setting).find(|choice| choice.1 == setting(of)).map(|choice| (option, choice.0.into()))
    }
    let all = [
        name("samples", |s| s.samples, settings),
        name("grid", |s| s.samples, settings),
        Some(("slots", settings.slots.to_string())),
        name("overflow", |s| s.overflow, settings),
        name("shading", |s| s.shading, settings),
        name("shadows", |s| s.shadows, settings),
        (settings.shadows != Shadows::Off).then(|| ("softness", settings.softness.to_string())),
        name("ao", |s| s.occlusion, settings),
        name("edges", |s| s.edges, settings).filter(|_| settings.edges != Edges::Off),
        name("debug", |s| s.show, settings),
    ];
    all.into_iter().flatten().collect()
}
