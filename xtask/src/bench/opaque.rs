//! The headline: Subline against the render pipeline on opaque scenes, and where its time goes.

use anyhow::Result;
use subline::Samples;

use super::Bench;
use super::contenders::{Entrant, Times, Variant, Way};
use super::report::{Goal, Table, figure};
use super::scenes::OPAQUE;
use crate::baseline::Method;

pub const fn supersampled(samples: u32) -> Way {
    Way::Raster(Method::supersampled(samples))
}

pub const fn multisampled(samples: u32) -> Way {
    Way::Raster(Method::multisampled(samples))
}

pub const VARIANTS: [Variant; 6] = [
    ("subline16", &[Way::Subline(Samples::X16)]),
    ("subline64", &[Way::Subline(Samples::X64)]),
    ("raster1", &[supersampled(1)]),
    ("msaa4", &[multisampled(4)]),
    ("raster16", &[supersampled(16), multisampled(16)]),
    ("raster64", &[supersampled(64), multisampled(64)]),
];

const GOALS: [(&str, &str, Goal); 5] = [
    ("raster16", "subline16", Goal::AtLeast(4.0)),
    ("raster16", "subline16", Goal::EachAtLeast(2.0)),
    ("msaa4", "subline16", Goal::AtLeast(1.0)),
    ("subline16", "raster1", Goal::AtMost(4.0)),
    ("raster64", "subline64", Goal::AtLeast(6.0)),
];

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    let variants = bench.chosen(&VARIANTS);
    let columns = ["Scene", "Triangles"].into_iter().chain(variants.iter().map(|(name, _)| *name));
    let title = "Opaque scenes: milliseconds a frame († with 4x MSAA, where that beat supersampling alone)";
    let mut frames = Table::new(title, columns.chain(["subline16 to raster16, dB"]));
    let (mut all, mut profiles) = (Vec::new(), Vec::new());
    for subject in bench.subjects(OPAQUE) {
        let subject = subject?;
        let mut heat = bench.heat(&subject, &variants)?;
        let times = heat.times();
        let cell = |(name, ways): &Variant| {
            times.cell(name) + if ways.get(1) == Some(&heat.0[name].way) { " †" } else { "" }
        };
        let cells = std::iter::once(subject.scene.triangle_count().to_string()).chain(variants.iter().map(cell));
        frames.row(&subject.name, cells.chain([heat.agreement("subline16", "raster16")]));
        for (&variant, outcome) in &mut heat.0 {
            if let Entrant::Subline(frames) = &mut outcome.entrant {
                profiles.push((variant, subject.name.clone(), frames.passes(outcome.timing.runs.min(3))?));
            }
        }
        bench.report.record("scenes", times.json(&subject.name));
        all.push(times);
    }
    bench.report.table(frames);
    bench.report.table(goals("Opaque scenes: targets", &all, &GOALS));
    for (variant, _) in variants {
        let rows: Vec<_> =
            profiles.iter().filter(|row| row.0 == variant).map(|(_, scene, passes)| (&**scene, &**passes)).collect();
        bench.report.table(passes(variant, &rows));
    }
    Ok(())
}

pub fn goals(title: &str, scenes: &[Times], goals: &[(&str, &str, Goal)]) -> Table {
    let mut table = Table::of_goals(title);
    for &(over, under, goal) in goals {
        let ratios: Vec<f64> = scenes.iter().filter_map(|times| times.ratio(over, under)).collect();
        table.goal(&format!("`{over}` / `{under}`"), &ratios, goal);
    }
    table
}

/// Scenes differ in the passes that they need, so a row may have gaps.
pub fn passes(variant: &str, scenes: &[(&str, &[(&'static str, f64)])]) -> Table {
    let mut names = Vec::new();
    for (name, _) in scenes.iter().flat_map(|(_, passes)| *passes) {
        if !names.contains(name) {
            names.push(name);
        }
    }
    let columns = std::iter::once("Scene").chain(names.iter().copied());
    let mut table = Table::new(format!("Milliseconds in each pass of {variant}"), columns);
    for &(scene, passes) in scenes {
        let cell =
            |name: &&str| passes.iter().find(|pass| pass.0 == *name).map_or_else(String::new, |pass| figure(pass.1));
        table.row(scene, names.iter().map(cell));
    }
    table
}
