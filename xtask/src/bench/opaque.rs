//! The headline: Subline against the render pipeline on opaque scenes, and where its time goes.

use anyhow::Result;

use super::scenes::OPAQUE;
use super::{Bench, scores};

const VARIANTS: [&str; 6] = ["default", "subline16", "raster1", "raster4", "raster16", "raster64"];

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    let variants = bench.chosen(&VARIANTS);
    let all = bench.subjects(OPAQUE).map(|subject| bench.heat(&subject?, &variants)).collect::<Result<Vec<_>>>()?;
    scores::report(&mut bench.report, "Opaque scenes", "scenes", &all);
    bench.opaque = all;
    Ok(())
}
