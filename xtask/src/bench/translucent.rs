//! Film and foliage: against depth peeling, which is exact, and alpha-to-coverage, which is not.

use anyhow::Result;

use super::contenders::SublineFrames;
use super::report::{Goal, Table, figure};
use super::scenes::{Subject, TRANSLUCENT};
use super::{Bench, scores, shapes};

const VARIANTS: [&str; 7] = ["default", "subline16", "peel1", "peel4", "peel16", "coverage4", "coverage16"];

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    let variants = bench.chosen(&VARIANTS);
    let all = bench
        .subjects(TRANSLUCENT)
        .map(|subject| bench.heat(&subject?.without_glass(), &variants))
        .collect::<Result<Vec<_>>>()?;
    scores::report(&mut bench.report, "Translucent scenes", "translucent", &all);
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
