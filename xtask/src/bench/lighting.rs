//! What the ways of lighting cost, and what they give up. The other settings are the defaults.

use anyhow::{Result, ensure};
use glam::DVec3;
use subline::reference::Difference;
use subline::{Edges, Light, LightRate, Picture, Settings, Shading, Shadows};

use super::Bench;
use super::contenders::{Painter, SublineFrames};
use super::report::{Goal, Table, figure};
use super::scenes::{OPAQUE, Subject, Usual};
use super::timing::median;

/// How one setting did.
struct Trial {
    name: &'static str,
    frame_ms: f64,
    /// In the passes that shade or shade again, and those that gather micro-areas for them.
    shading_ms: f64,
    /// Against the first setting of its race.
    psnr: f64,
    picture: Picture,
}

pub const SHADING_SCENES: Usual = Usual(&["spot", "ship", "bike"], &["knot"]);

fn shading_ms(passes: &[(&str, f64)]) -> Result<f64> {
    let shades = |pass: &str| pass.contains("shade") || ["refine", "gather"].contains(&pass);
    let ms = passes.iter().filter(|(pass, _)| shades(pass)).map(|(_, ms)| ms).sum();
    ensure!(ms > 0.0, "no pass is named for shading: {passes:?}");
    Ok(ms)
}

fn race<T: Copy>(
    bench: &Bench<'_>,
    subject: &Subject,
    choices: &[(&'static str, T)],
    set: fn(&mut Settings, T),
) -> Result<Vec<Trial>> {
    let frames = |&(_, choice): &(&str, T)| {
        let mut view = subject.view.clone();
        set(&mut view.settings, choice);
        SublineFrames::new(bench, &subject.scene, view)
    };
    let mut all = choices.iter().map(frames).collect::<Result<Vec<_>>>()?;
    let timings = bench.race(&mut all.iter_mut().map(|frames| frames as _).collect::<Vec<_>>())?;
    let mut shading = vec![Vec::new(); all.len()];
    for run in 0..bench.args.runs {
        for (frames, times) in all.iter_mut().zip(&mut shading) {
            times.push(shading_ms(&frames.profile(run)?)?);
        }
    }
    let first = all[0].picture()?;
    let mut trials = Vec::new();
    for (((&(name, _), frames), timing), shading) in choices.iter().zip(&mut all).zip(timings).zip(shading) {
        let picture = frames.picture()?;
        bench.keep(&subject.name, name, &picture)?;
        trials.push(Trial {
            name,
            frame_ms: timing.ms,
            shading_ms: median(shading),
            psnr: Difference::between(&first, &picture)?.psnr(),
            picture,
        });
    }
    Ok(trials)
}

pub fn shading(bench: &mut Bench<'_>) -> Result<()> {
    let modes = [
        ("vector", Shading::Vector),
        ("polar", Shading::Polar),
        ("polar-fast", Shading::PolarFast),
        ("planar", Shading::Planar),
        ("unlit", Shading::Unlit),
    ];
    let mut table =
        Table::new("Shading modes", ["Scene", "Mode", "Frame, ms", "Shading, ms", "Error", "PSNR to vector, dB"]);
    for subject in bench.subjects(SHADING_SCENES) {
        let subject = subject?;
        let truth = bench.truth(&subject)?;
        for trial in race(bench, &subject, &modes, |settings, mode| settings.shading = mode)? {
            let figures = [trial.frame_ms, trial.shading_ms, truth.error(&trial.picture)?, trial.psnr].map(figure);
            table.row(&subject.name, std::iter::once(trial.name.into()).chain(figures));
        }
    }
    bench.report.table(table);
    Ok(())
}

/// Coloured bulbs on a spiral over the model. They have no range, so none can be culled.
fn bulbs(subject: &Subject) -> Vec<Light> {
    let (extent, frame) = (subject.scene.extent(), subject.scene.up.frame());
    let bulb = |index: u32| {
        let (turn, height) = (f64::from(index) * 2.4, f64::from(index) / 16.0);
        let offset = frame * DVec3::new(turn.cos(), height, turn.sin()) * extent.radius() * 1.5;
        let mut light = Light::point(extent.center() + offset, 1.0);
        light.color[index as usize % 3] = 0.4;
        light
    };
    (0..16).map(bulb).collect()
}

pub fn under_bulbs<'a>(bench: &Bench<'a>) -> impl Iterator<Item = Result<Subject>> + use<'a> {
    bench.subjects(Usual(&["spot", "ship", "room"], &["knot"])).map(|subject| {
        let mut subject = subject?;
        subject.scene.lights = bulbs(&subject);
        subject.name += "-bulbs";
        Ok(subject)
    })
}

pub fn light_rate(bench: &mut Bench<'_>) -> Result<()> {
    let rates = [("rate1", LightRate::One), ("rate2", LightRate::Two), ("rate4", LightRate::Four)];
    let columns = ["Scene", "Rate", "Frame, ms", "Shading, ms", "Shading, gain", "Error", "PSNR to rate 1, dB"];
    let mut table = Table::new("Micro-areas, with 16 point lights", columns);
    let (mut gains, mut qualities) = (Vec::new(), Vec::new());
    for subject in under_bulbs(bench) {
        let subject = subject?;
        let truth = bench.truth(&subject)?;
        let trials = race(bench, &subject, &rates, |settings, rate| settings.light_rate = rate)?;
        let gain = |trial: &Trial| trials[0].shading_ms / trial.shading_ms;
        for trial in &trials {
            let figures =
                [trial.frame_ms, trial.shading_ms, gain(trial), truth.error(&trial.picture)?, trial.psnr].map(figure);
            table.row(&subject.name, std::iter::once(trial.name.replace("rate", "")).chain(figures));
        }
        gains.push(gain(&trials[2]));
        qualities.push(trials[2].psnr);
    }
    bench.report.table(table);
    let mut goals = Table::of_goals("Micro-areas: targets");
    goals.goal("Shading time, rate 1 / rate 4", &gains, Goal::AtLeast(2.0));
    goals.goal("The same, on each scene", &gains, Goal::EachAtLeast(1.0));
    goals.goal("PSNR of rate 4, dB", &qualities, Goal::EachAtLeast(38.0));
    bench.report.table(goals);
    Ok(())
}

pub fn shadows(bench: &mut Bench<'_>) -> Result<()> {
    let kinds = [
        ("unshadowed", (Shadows::Off, 0.0)),
        ("shadows", (Shadows::Fine, 0.0)),
        ("coarse-shadows", (Shadows::Coarse, 0.0)),
        ("soft-shadows", (Shadows::Fine, 24.0)),
    ];
    let columns = [
        "Scene",
        "No shadow",
        "Coarse",
        "Shadows",
        "Shadows / none",
        "Target",
        "Met",
        "Soft",
        "Soft / sharp",
        "Target",
        "Met",
    ];
    let mut table = Table::new("One directional light: milliseconds a frame", columns);
    for subject in bench.subjects(Usual(&["ship", "arm"], &["knot"])) {
        let mut subject = subject?;
        subject.scene.lights = vec![Light::directional(subject.scene.up.frame() * DVec3::new(0.3, -0.8, -0.5), 2.0)];
        let trials = race(bench, &subject, &kinds, |settings, kind| (settings.shadows, settings.softness) = kind)?;
        let [none, fine, coarse, soft] = [0, 1, 2, 3].map(|kind| trials[kind].frame_ms);
        let judged = |ms: f64, other: f64, goal: Goal| {
            [figure(ms), figure(ms / other), goal.to_string(), goal.verdict(ms / other)]
        };
        let (sharp, soft) = (judged(fine, none, Goal::AtMost(2.5)), judged(soft, fine, Goal::AtMost(2.0)));
        table.row(&subject.name, [none, coarse].map(figure).into_iter().chain(sharp).chain(soft));
    }
    bench.report.table(table);
    Ok(())
}

pub fn edges(bench: &mut Bench<'_>) -> Result<()> {
    let kinds = [("no-edges", Edges::Off), ("sharp-edges", Edges::Sharp), ("all-edges", Edges::All)];
    let columns = ["Scene", "None", "Sharp", "All", "Sharp / none", "Met", "All / none", "Met"];
    let goal = Goal::AtMost(2.0);
    let mut table = Table::new(format!("Edge lines: milliseconds a frame, against a target of {goal}"), columns);
    for subject in bench.subjects(OPAQUE) {
        let subject = subject?;
        let trials = race(bench, &subject, &kinds, |settings, kind| settings.edges = kind)?;
        let [none, sharp, all] = [0, 1, 2].map(|kind| trials[kind].frame_ms);
        let ratios = [sharp / none, all / none].into_iter().flat_map(|ratio| [figure(ratio), goal.verdict(ratio)]);
        table.row(&subject.name, [none, sharp, all].map(figure).into_iter().chain(ratios));
    }
    bench.report.table(table);
    Ok(())
}
