//! Pictures of several sizes from start to PNG. Errors are left out, as their truths take longer than all the rest.

use anyhow::Result;
use subline::Picture;

use super::Bench;
use super::command::{Runs, render, subjects};
use super::f3d::Quality;
use super::report::{Table, figure, mean_and_range};
use super::scenes::{OPAQUE, Usual};

const THUMBNAIL: [u32; 2] = [512, 512];
/// The same view at both.
const SMALL_AND_LARGE: [[u32; 2]; 2] = [[96, 54], [1920, 1080]];

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    beside_f3d(bench, bench.args.size)?;
    beside_f3d(bench, THUMBNAIL)?;
    small_and_large(bench)
}

fn beside_f3d(bench: &mut Bench<'_>, size @ [width, height]: [u32; 2]) -> Result<()> {
    let (subline, f3d, folder) = (bench.subline()?, bench.f3d()?, tempfile::tempdir()?);
    let columns = ["Scene", "Cold, s", "Warm, s", "F3D, cold", "F3D, warm", "F3D / Subline, cold", "The same, warm"];
    let title = format!("{width}x{height} from start to PNG, with no ambient occlusion; F3D supersamples");
    let mut table = Table::new(title, columns.into_iter().take(if f3d.is_some() { 7 } else { 3 }));
    let (names, mut ratios) = (["command", "f3d"], [Vec::new(), Vec::new()]);
    let files = names.map(|name| folder.path().join(name).with_extension("png"));
    for subject in subjects(bench, OPAQUE)? {
        let subject = subject.sized(size);
        let mut all = vec![Runs::new(render(&subline, &subject, &files[0]))?];
        if let Some(f3d) = &f3d {
            all.push(Runs::new(f3d.command(&subject, Quality::Supersampled, &files[1])?)?);
        }
        bench.race(&mut all.iter_mut().map(|runs| runs as _).collect::<Vec<_>>())?;
        for (name, file) in names.iter().zip(&files).take(all.len()) {
            bench.keep(&subject.name, &format!("{name}-{width}x{height}"), &Picture::load(file)?)?;
        }
        let mut figures: Vec<f64> = all.iter().flat_map(|runs| runs.figures().into_iter().take(2)).collect();
        for (cache, ratios) in ratios.iter_mut().enumerate().filter(|_| f3d.is_some()) {
            ratios.push(figures[2 + cache] / figures[cache]);
            figures.extend(ratios.last());
        }
        table.row(&subject.name, figures.into_iter().map(figure));
    }
    if f3d.is_some() {
        table.row("Mean", vec![String::new(); 4].into_iter().chain(ratios.iter().map(|ratios| mean_and_range(ratios))));
    }
    bench.report.table(table);
    Ok(())
}

/// In a small picture of a large model, the lists of single pixels are long.
fn small_and_large(bench: &mut Bench<'_>) -> Result<()> {
    let (subline, folder) = (bench.subline()?, tempfile::tempdir()?);
    let sizes = SMALL_AND_LARGE.map(|[width, height]| format!("{width}x{height}, s"));
    let title = "A tiny picture and a large one, from start to PNG, with no ambient occlusion";
    let mut table = Table::new(title, ["Scene", &sizes[0], &sizes[1], "Ratio"]);
    for mut subject in subjects(bench, Usual(&["room"], &[]))? {
        let [small, large] = SMALL_AND_LARGE.map(|size| {
            subject.view.size = size;
            Runs::new(render(&subline, &subject, &folder.path().join("a.png")))
        });
        let (mut small, mut large) = (small?, large?);
        bench.race(&mut [&mut small, &mut large])?;
        let [small, large] = [small, large].map(|runs| runs.figures()[1]);
        table.row(&subject.name, [small, large, small / large].map(figure));
    }
    bench.report.table(table);
    Ok(())
}
