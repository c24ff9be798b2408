//! Glass and foliage: against depth peeling, which is exact, and alpha-to-coverage, which is not.

use anyhow::Result;
use subline::Samples;

use super::contenders::{Entrant, SublineFrames, Variant, Way};
use super::opaque::{goals, multisampled, passes, supersampled};
use super::report::{Goal, Table, figure};
use super::scenes::{Subject, Usual};
use super::{Bench, shapes};

pub const VARIANTS: [Variant; 4] = [
    ("subline16", &[Way::Subline(Samples::X16)]),
    ("peel16", &[supersampled(16)]),
    ("coverage4", &[multisampled(4)]),
    ("coverage16", &[multisampled(16)]),
];

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    let variants = bench.chosen(&VARIANTS);
    let names = || variants.iter().map(|(name, _)| *name);
    let others = || names().filter(|&name| name != "peel16");
    let columns = ["Scene", "Layers peeled"].into_iter().chain(names()).map(String::from);
    let columns = columns.chain(others().map(|name| format!("{name} to peel16, dB")));
    let mut frames = Table::new("Translucent scenes: milliseconds a frame", columns);
    let (mut all, mut profiles) = (Vec::new(), Vec::new());
    for subject in bench.subjects(Usual(&["neon", "tree", "vase", "forest"], &["bubbles", "forest"])) {
        let subject = subject?;
        let mut heat = bench.heat(&subject, &variants)?;
        let times = heat.times();
        let mut layers = String::new();
        for (&name, outcome) in &mut heat.0 {
            match &mut outcome.entrant {
                Entrant::Subline(frames) => {
                    profiles.push((subject.name.clone(), frames.passes(outcome.timing.runs.min(3))?))
                }
                Entrant::Raster(frames) if name == "peel16" => layers = frames.raster.layers().to_string(),
                Entrant::Raster(_) => {}
            }
        }
        let cells = std::iter::once(layers).chain(names().map(|name| times.cell(name)));
        frames.row(&subject.name, cells.chain(others().map(|name| heat.agreement(name, "peel16"))));
        bench.report.record("translucent", times.json(&subject.name));
        all.push(times);
    }
    bench.report.table(frames);
    bench.report.table(goals("Translucent scenes: target", &all, &[("peel16", "subline16", Goal::AtLeast(3.0))]));
    let rows: Vec<_> = profiles.iter().map(|(scene, passes)| (&**scene, &**passes)).collect();
    bench.report.table(passes("subline16, translucent scenes", &rows));
    Ok(())
}

/// Every layer fills the picture, which is smaller than the others to keep the time down.
pub fn layers(bench: &mut Bench<'_>) -> Result<()> {
    let size = bench.args.size.map(|side| side / 4);
    let frames = |count: u32| {
        let Subject { scene, view, .. } = Subject::new("veils", shapes::veils(count), size);
        SublineFrames::new(bench, &scene, view)
    };
    let timings = bench.race(&mut [&mut frames(10)?, &mut frames(100)?])?;
    let (ratio, goal) = (timings[1].ms / timings[0].ms, Goal::AtMost(15.0));
    let title = format!("Layers that each fill {}x{} pixels: milliseconds a frame", size[0], size[1]);
    let mut table = Table::new(title, ["Scene", "10 layers", "100 layers", "Ratio", "Target", "Met"]);
    table.row(
        "veils",
        [figure(timings[0].ms), figure(timings[1].ms), figure(ratio), goal.to_string(), goal.verdict(ratio)],
    );
    bench.report.table(table);
    Ok(())
}
