//! The `subline` command as a user runs it: one picture, beside F3D, and a turntable.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use subline::{Framing, Picture, Projection, View, builtin};

use super::Bench;
use super::contenders::SublineFrames;
use super::process::{Cost, measure};
use super::report::{Goal, Table, figure};
use super::scenes::{OPAQUE, Subject, Usual};
use super::timing::{Contender, median, milliseconds};
use crate::{python, setup, shell};

const TURNTABLE_FRAMES: u32 = 36;

/// The command reads files, so without a folder of models it draws its own built-in scene.
fn subjects(bench: &Bench<'_>, models: Usual) -> Result<Vec<Subject>> {
    let mut subjects = bench.subjects(Usual(models.0, &[])).collect::<Result<Vec<_>>>()?;
    subjects.retain(|subject| subject.file.is_some());
    if subjects.is_empty() {
        subjects.push(Subject::new("showcase", builtin::showcase(), bench.args.size));
    }
    Ok(subjects)
}

fn render(subline: &Path, subject: &Subject, output: &Path) -> Command {
    let [width, height] = subject.view.size;
    let mut command = Command::new(subline);
    command.arg("render").args(&subject.file).arg(format!("--size={width}x{height}")).arg("-o").arg(output);
    command
}

/// From the camera that Subline has.
fn f3d(python: &Path, subject: &Subject, output: &Path) -> Result<Command> {
    let (camera, extent) = (&subject.view.camera, subject.scene.extent());
    let Projection::Perspective(fov) = camera.projection else { anyhow::bail!("{} has no perspective", subject.name) };
    let target = camera.eye - camera.rotation * glam::DVec3::Z * camera.eye.distance(extent.center());
    let up = camera.rotation * glam::DVec3::Y;
    let view = serde_json::json!({
        "size": subject.view.size, "eye": camera.eye.to_array(), "target": target.to_array(), "up": up.to_array(), "fov": fov,
    });
    let mut command = Command::new(python);
    command.arg(shell::root().join("xtask/f3d_picture.py")).arg(subject.file.as_ref().context("F3D needs a model")?);
    command.arg(output).arg(view.to_string());
    Ok(command)
}

/// One program's runs on one scene. They share a shader cache, which is empty for the first.
struct Runs {
    command: Command,
    costs: Vec<Cost>,
    _cache: tempfile::TempDir,
}

impl Runs {
    fn new(mut command: Command) -> Result<Self> {
        let cache = tempfile::tempdir()?;
        command.env("XDG_CACHE_HOME", cache.path()).env("MESA_SHADER_CACHE_DIR", cache.path());
        Ok(Self { command, costs: Vec::new(), _cache: cache })
    }

    /// Seconds with a cold cache, seconds with a warm one, and the peak megabytes of any run.
    fn figures(&self) -> [f64; 3] {
        let warm = median(self.costs[1..].iter().map(|cost| cost.seconds).collect());
        [self.costs[0].seconds, warm, self.costs.iter().map(|cost| cost.peak_mb).fold(f64::NAN, f64::max)]
    }
}

impl Contender for Runs {
    fn run(&mut self, _: u32) -> Result<()> {
        self.costs.push(measure(&mut self.command)?);
        Ok(())
    }
}

fn install_f3d() -> Result<PathBuf> {
    setup::ensure(&[setup::OSMESA])?;
    python::environment("f3d", &["f3d>=4,<5"])
}

pub fn whole(bench: &mut Bench<'_>) -> Result<()> {
    let (subline, folder) = (bench.subline()?, tempfile::tempdir()?);
    let python = bench.args.f3d.then(install_f3d).transpose()?;
    let mut programs = vec!["Subline".to_owned()];
    if let Some(python) = &python {
        let version = shell::read(Command::new(python).args(["-c", "import f3d; print(f3d.__version__)"]))?;
        programs.push(format!("F3D {}", version.trim()));
    }
    let columns =
        programs.iter().flat_map(|program| ["cold, s", "warm, s", "peak, MB"].map(|what| format!("{program} {what}")));
    let title = "The whole command, from start to PNG, with Mesa's shader cache cold and warm";
    let mut table = Table::new(title, std::iter::once("Scene".to_owned()).chain(columns));
    let mut ratios: [Vec<f64>; 3] = Default::default();
    for subject in subjects(bench, OPAQUE)? {
        let outputs = ["command", "f3d"].map(|name| (name, folder.path().join(name).with_extension("png")));
        let mut all = vec![Runs::new(render(&subline, &subject, &outputs[0].1))?];
        if let Some(python) = &python {
            all.push(Runs::new(f3d(python, &subject, &outputs[1].1)?)?);
        }
        bench.race(&mut all.iter_mut().map(|runs| runs as _).collect::<Vec<_>>())?;
        for (name, output) in &outputs[..all.len()] {
            bench.keep(&subject.name, name, &Picture::load(output)?)?;
        }
        table.row(&subject.name, all.iter().flat_map(Runs::figures).map(figure));
        if let [ours, theirs] = &all[..] {
            for ((ratios, ours), theirs) in ratios.iter_mut().zip(ours.figures()).zip(theirs.figures()) {
                ratios.push(theirs / ours);
            }
        }
    }
    bench.report.table(table);
    let mut goals = Table::of_goals("The whole command: targets");
    goals.goal("F3D / Subline, time, cold", &ratios[0], Goal::AtLeast(4.0));
    goals.goal("F3D / Subline, time, warm", &ratios[1], Goal::AtLeast(4.0));
    goals.goal("F3D / Subline, peak memory", &ratios[2], Goal::AtLeast(2.0));
    bench.report.table(goals);
    Ok(())
}

pub fn turntable(bench: &mut Bench<'_>) -> Result<()> {
    let (subline, folder) = (bench.subline()?, tempfile::tempdir()?);
    let columns = ["Scene", "Turntable, s", "Its frames, s", "Start-up, s", "Ratio", "Target", "Met"];
    let mut table =
        Table::new(format!("A turntable of {TURNTABLE_FRAMES} PNG files, at the default settings"), columns);
    for subject in subjects(bench, Usual(&["spot"], &[]))? {
        let turning = |frames: u32| {
            let mut command = render(&subline, &subject, &folder.path().join("%02d.png"));
            command.args(["--camera", "auto", "--turntable", &frames.to_string()]);
            move |_: u32| measure(&mut command).map(drop)
        };
        let (up, size) = (subject.scene.up, subject.view.size);
        let swept = subject.scene.extent().swept(up);
        let view = |frame: u32| {
            let mut framing = Framing::new(up);
            framing.azimuth += 360.0 * f64::from(frame) / f64::from(TURNTABLE_FRAMES);
            View::new(framing.camera(&swept, size), size)
        };
        let mut frames = SublineFrames::new(bench, &subject.scene, view(0))?;
        let views: Vec<View> = (0..TURNTABLE_FRAMES).map(view).collect();
        frames.warm_up()?;
        let mut one = turning(1);
        // A single frame warms up all three: a whole turn is too slow to throw away.
        let single = bench.race(&mut [&mut one])?[0].ms;
        let all_frames = milliseconds(|| views.iter().try_for_each(|view| frames.draw(view)))?;
        let whole = milliseconds(|| turning(TURNTABLE_FRAMES)(0))?;
        let start_up = single - all_frames / f64::from(TURNTABLE_FRAMES);
        let (ratio, goal) = (whole / (all_frames + start_up), Goal::AtMost(1.2));
        let seconds = [whole, all_frames, start_up].map(|ms| figure(ms / 1000.0));
        table.row(&subject.name, seconds.into_iter().chain([figure(ratio), goal.to_string(), goal.verdict(ratio)]));
    }
    bench.report.table(table);
    Ok(())
}
