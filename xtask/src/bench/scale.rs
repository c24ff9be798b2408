//! Big scenes and long runs. Each has a process of its own, so that its memory is its own.

use anyhow::Result;
use subline::{Renderer, View};

use super::process::megabytes;
use super::report::{Goal, Table, figure};
use super::timing::{LEAST_RUNS, median, milliseconds};
use super::{Bench, moved, shapes};
use crate::shell;

/// The work of such a process. It prints its figures as a JSON list.
#[derive(clap::Subcommand)]
pub enum Child {
    Hills { triangles: u32, width: u32, height: u32 },
    Soak { renders: u32 },
}

pub fn run_child(child: &Child) -> Result<()> {
    let figures = match *child {
        Child::Hills { triangles, width, height } => draw_hills(triangles, [width, height])?.to_vec(),
        Child::Soak { renders } => draw_many(renders)?.to_vec(),
    };
    println!("{}", serde_json::json!(figures));
    Ok(())
}

fn in_child<const N: usize>(work: &str, numbers: &[u32]) -> Result<[f64; N]> {
    eprintln!("{work} {} ...", numbers[0]);
    let printed = shell::read(shell::xtask()?.args(["bench-child", work]).args(numbers.iter().map(u32::to_string)))?;
    // JSON has `null` for what is not a number.
    let figures: serde_json::Value = serde_json::from_str(&printed)?;
    Ok(std::array::from_fn(|index| figures[index].as_f64().unwrap_or(f64::NAN)))
}

/// Milliseconds from the upload to the first picture, and for a later frame; then peak megabytes.
fn draw_hills(triangles: u32, size: [u32; 2]) -> Result<[f64; 3]> {
    let scene = shapes::hills(triangles);
    let mut renderer = Renderer::headless()?;
    let start = std::time::Instant::now();
    let uploaded = renderer.upload(&scene)?;
    let view = View::fit(&uploaded, size);
    renderer.render_image(&uploaded, &view)?;
    let first = start.elapsed().as_secs_f64() * 1000.0;
    let frame = |run| milliseconds(|| Ok(renderer.render_texture(&uploaded, &moved(&view, run)).map(drop)?));
    Ok([first, median((1..=LEAST_RUNS).map(frame).collect::<Result<_>>()?), megabytes("self", "VmHWM")])
}

pub fn triangles(bench: &mut Bench<'_>) -> Result<()> {
    let [width, height] = bench.args.size;
    let small: [f64; 3] = in_child("hills", &[1_000_000, width, height])?;
    let large: [f64; 3] = in_child("hills", &[10_000_000, width, height])?;
    let columns = ["Measure", "1 million", "10 million", "Ratio", "Target", "Met"];
    let mut table = Table::new("Distinct triangles, at the default settings", columns);
    let goal = Goal::AtMost(12.0);
    for ((measure, small), large) in
        ["Upload and first picture, ms", "Frame, ms", "Peak memory, MB"].into_iter().zip(small).zip(large)
    {
        table.row(
            measure,
            [figure(small), figure(large), figure(large / small), goal.to_string(), goal.verdict(large / small)],
        );
    }
    let goal = Goal::AtMost(3000.0);
    table.row(
        "Peak memory, MB",
        [String::new(), figure(large[2]), String::new(), goal.to_string(), goal.verdict(large[2])],
    );
    bench.report.table(table);
    Ok(())
}

/// Megabytes after a twentieth of the renders and after all; milliseconds a render; 1 if the last picture is the first.
/// As in a batch, each render uploads its scene anew, and scenes take turns.
fn draw_many(renders: u32) -> Result<[f64; 4]> {
    let mut renderer = Renderer::headless()?;
    let scenes = [shapes::hills(200), shapes::veils(3)];
    let mut render = |number: u32| -> Result<_> {
        let scene = renderer.upload(&scenes[number as usize % scenes.len()])?;
        Ok(renderer.render_image(&scene, &View::fit(&scene, [32, 32]))?)
    };
    let first = render(0)?;
    let warm_up = renders / 20;
    (1..warm_up).try_for_each(|number| render(number).map(drop))?;
    let warm = megabytes("self", "VmRSS");
    let time = milliseconds(|| (warm_up..renders).try_for_each(|number| render(number).map(drop)))?;
    let same = render(0)? == first;
    Ok([warm, megabytes("self", "VmRSS"), time / f64::from(renders - warm_up), same.into()])
}

pub fn soak(bench: &mut Bench<'_>) -> Result<()> {
    let [warm, last, ms, same] = in_child("soak", &[bench.args.renders])?;
    let (growth, goal) = ((last / warm - 1.0) * 100.0, Goal::AtMost(5.0));
    let columns = [
        "Renders",
        "Each, ms",
        "After warm-up, MB",
        "At the end, MB",
        "Growth, %",
        "Target",
        "Met",
        "Last equals first",
    ];
    let mut table = Table::new("Small renders in one process", columns);
    let verdicts = [goal.to_string(), goal.verdict(growth), Goal::AtLeast(1.0).verdict(same)];
    table.row(bench.args.renders.to_string(), [ms, warm, last, growth].map(figure).into_iter().chain(verdicts));
    bench.report.table(table);
    Ok(())
}
