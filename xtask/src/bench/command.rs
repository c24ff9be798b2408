//! The `subline` command as a user runs it: one picture, beside F3D, with occlusion or shadows, and a turntable.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use subline::{Framing, Picture, View, builtin};

use super::Bench;
use super::contenders::SublineFrames;
use super::f3d::Quality;
use super::process::{Cost, measure};
use super::report::{Goal, Table, figure, mean_and_range};
use super::scenes::{OPAQUE, Subject, Usual};
use super::timing::{Contender, LEAST_RUNS, median, milliseconds};
use super::truth::Truth;
use crate::shell;

const TURNTABLE_FRAMES: u32 = 36;
/// Neither F3D nor the truth has ambient occlusion, which the command has by default.
const OURS: [&str; 2] = ["Subline, `--ao off`", "Subline, defaults"];

/// The command reads files, so without a folder of models it draws its own built-in scene.
pub fn subjects(bench: &Bench<'_>, models: Usual) -> Result<Vec<Subject>> {
    let mut subjects = bench.subjects(Usual(models.0, &[])).collect::<Result<Vec<_>>>()?;
    subjects.retain(|subject| subject.file.is_some());
    if subjects.is_empty() {
        subjects.push(Subject::new("showcase", builtin::showcase(), bench.args.size));
    }
    Ok(subjects)
}

/// With no occlusion, which neither the truth nor F3D has.
pub fn render(subline: &Path, subject: &Subject, output: &Path) -> Command {
    render_with(subline, subject, output, false)
}

fn render_with(subline: &Path, subject: &Subject, output: &Path, occlusion: bool) -> Command {
    let mut command = bare(subline, subject, output);
    command.arg(if occlusion { "--ao=on" } else { "--ao=off" });
    command
}

fn bare(subline: &Path, subject: &Subject, output: &Path) -> Command {
    let [width, height] = subject.view.size;
    let mut command = Command::new(subline);
    command.arg("render").args(&subject.file).arg(format!("--size={width}x{height}")).arg("-o").arg(output);
    command
}

/// One program's runs on one scene. Its first few turns start with a cold run, in a new shader cache.
pub struct Runs {
    command: Command,
    cold: Vec<Cost>,
    warm: Vec<Cost>,
    caches: tempfile::TempDir,
}

impl Runs {
    pub fn new(command: Command) -> Result<Self> {
        Ok(Self { command, cold: Vec::new(), warm: Vec::new(), caches: tempfile::tempdir()? })
    }

    /// Seconds with a cold cache, seconds with a warm one, and the peak megabytes of any run.
    pub fn figures(&self) -> [f64; 3] {
        let [cold, warm] =
            [&self.cold, &self.warm].map(|costs| median(costs.iter().map(|cost| cost.seconds).collect()));
        [cold, warm, self.cold.iter().chain(&self.warm).map(|cost| cost.peak_mb).fold(f64::NAN, f64::max)]
    }

    fn run_cold(&mut self) -> Result<()> {
        let cache = self.caches.path().join(self.cold.len().to_string());
        std::fs::create_dir(&cache)?;
        self.command.env("XDG_CACHE_HOME", &cache).env("MESA_SHADER_CACHE_DIR", &cache);
        self.cold.push(measure(&mut self.command)?);
        Ok(())
    }
}

impl Contender for Runs {
    fn run(&mut self, _: u32) -> Result<()> {
        if self.cold.len() < LEAST_RUNS as usize {
            self.run_cold()?;
        }
        self.warm.push(measure(&mut self.command)?);
        Ok(())
    }

    fn warm_up(&mut self) -> Result<()> {
        self.run_cold()
    }
}

/// None for a scene with glass, such as the built-in one, which the baseline cannot draw.
fn truth_of(bench: &Bench<'_>, subject: &Subject) -> Result<Option<Truth>> {
    let has_glass = subject.scene.materials.iter().any(|material| material.transmission > 0.0);
    (!has_glass).then(|| bench.truth(subject)).transpose()
}

pub fn prepare(bench: &Bench<'_>) -> Result<()> {
    bench.subline()?;
    let f3d = bench.f3d()?;
    for subject in subjects(bench, OPAQUE)?.iter().filter(|subject| subject.file.is_some()) {
        truth_of(bench, subject)?;
        f3d.as_ref().map(|f3d| f3d.truth(subject)).transpose()?;
    }
    Ok(())
}

pub fn whole(bench: &mut Bench<'_>) -> Result<()> {
    let (subline, folder) = (bench.subline()?, tempfile::tempdir()?);
    let f3d = bench.f3d()?;
    let title = "The whole command, from start to PNG, with Mesa's shader cache cold and warm";
    let mut table = Table::new(title, ["Scene", "Program", "Cold, s", "Warm, s", "Peak, MB", "Error"]);
    let mut ratios: [[[Vec<f64>; 3]; 2]; 2] = Default::default();
    for subject in subjects(bench, OPAQUE)? {
        let output = |name: &str| folder.path().join(name).with_extension("png");
        let mut programs = vec![(OURS[0].to_owned(), output("command")), (OURS[1].to_owned(), output("command-ao"))];
        let runs = |occlusion: bool| {
            Runs::new(render_with(&subline, &subject, &programs[usize::from(occlusion)].1, occlusion))
        };
        let mut all = vec![runs(false)?, runs(true)?];
        let mut truths = vec![truth_of(bench, &subject)?, None];
        if let Some(f3d) = &f3d {
            let truth = f3d.truth(&subject)?;
            for quality in Quality::ALL {
                let file = output(&format!("f3d-{quality}"));
                all.push(Runs::new(f3d.command(&subject, quality, &file)?)?);
                programs.push((format!("F3D {}, {quality}", f3d.version), file));
                truths.push(Some(truth.clone()));
            }
        }
        bench.race(&mut all.iter_mut().map(|runs| runs as _).collect::<Vec<_>>())?;
        for (((program, file), runs), truth) in programs.into_iter().zip(&all).zip(truths) {
            let picture = Picture::load(&file)?;
            bench.keep(&subject.name, &file.file_stem().unwrap_or_default().to_string_lossy(), &picture)?;
            let error = truth.map(|truth| truth.error(&picture)).transpose()?.map(figure).unwrap_or_default();
            table.row(&subject.name, [program].into_iter().chain(runs.figures().map(figure)).chain([error]));
        }
        for (ratios, ours) in ratios.iter_mut().zip(&all) {
            for (ratios, theirs) in ratios.iter_mut().zip(&all[OURS.len()..]) {
                for ((ratios, ours), theirs) in ratios.iter_mut().zip(ours.figures()).zip(theirs.figures()) {
                    ratios.push(theirs / ours);
                }
            }
        }
    }
    bench.report.table(table);
    let columns = ["Ours", "F3D", "Cold time", "Warm time", "Peak memory"];
    let mut means = Table::new("The whole command: F3D over Subline, as mean (range)", columns);
    for (ours, ratios) in OURS.into_iter().zip(&ratios).filter(|_| f3d.is_some()) {
        for (quality, ratios) in Quality::ALL.iter().zip(ratios) {
            means
                .row(ours, [quality.to_string()].into_iter().chain(ratios.iter().map(|ratios| mean_and_range(ratios))));
        }
    }
    bench.report.table(means);
    Ok(())
}

/// What occlusion adds to the command, which finds it, and to a later frame, which only looks it up.
pub fn occlusion(bench: &mut Bench<'_>) -> Result<()> {
    let (subline, folder) = (bench.subline()?, tempfile::tempdir()?);
    let columns = ["Scene", "To PNG, s", "With occlusion", "Ratio", "A later frame, ms", "With occlusion", "Ratio"];
    let (mut table, mut ratios) = (Table::new("Ambient occlusion", columns), [Vec::new(), Vec::new()]);
    for subject in subjects(bench, OPAQUE)? {
        let runs = |on| Runs::new(render_with(&subline, &subject, &folder.path().join("a.png"), on));
        let frames = |on| {
            let mut view = subject.view.clone();
            view.settings.occlusion = on;
            SublineFrames::new(bench, &subject.scene, view)
        };
        let ([mut without, mut with], [mut plain, mut occluded]) =
            ([runs(false)?, runs(true)?], [frames(false)?, frames(true)?]);
        let timings = bench.race(&mut [&mut without, &mut with, &mut plain, &mut occluded])?;
        let pairs = [[without.figures()[1], with.figures()[1]], [timings[2].ms, timings[3].ms]];
        ratios.iter_mut().zip(pairs).for_each(|(ratios, [off, on])| ratios.push(on / off));
        table.row(&subject.name, pairs.into_iter().flat_map(|[off, on]| [off, on, on / off]).map(figure));
    }
    table.row("Mean", ratios.iter().flat_map(|ratios| [String::new(), String::new(), mean_and_range(ratios)]));
    bench.report.table(table);
    Ok(())
}

/// Leaves let light through, which makes theirs the dearest shadows.
pub fn foliage(bench: &mut Bench<'_>) -> Result<()> {
    let (subline, folder) = (bench.subline()?, tempfile::tempdir()?);
    let other = bench.args.against.as_deref();
    let columns = ["Scene", "No shadows, s", "Shadows, s", "The other command, s", "The other / this"];
    let columns = columns.into_iter().take(if other.is_some() { 5 } else { 3 });
    let mut table = Table::new("`--shadows`, from start to PNG, with no ambient occlusion", columns);
    for subject in subjects(bench, Usual(&["tree"], &[]))? {
        let runs = |(program, shadows): (&Path, &str)| {
            let mut command = bare(program, &subject, &folder.path().join("a.png"));
            // The first release has no occlusion to turn off.
            let has_occlusion = shell::read(Command::new(program).args(["render", "--help"]))?.contains("--ao");
            command.args(has_occlusion.then_some("--ao=off")).arg(shadows);
            Runs::new(command)
        };
        let programs = [(&*subline, "--shadows=off"), (&*subline, "--shadows")].into_iter();
        let mut all = programs.chain(other.map(|other| (other, "--shadows"))).map(runs).collect::<Result<Vec<_>>>()?;
        bench.race(&mut all.iter_mut().map(|runs| runs as _).collect::<Vec<_>>())?;
        let times: Vec<f64> = all.iter().map(|runs| runs.figures()[1]).collect();
        table.row(&subject.name, times.iter().copied().chain(times.get(2).map(|other| other / times[1])).map(figure));
    }
    bench.report.table(table);
    Ok(())
}

pub fn turntable(bench: &mut Bench<'_>) -> Result<()> {
    let (subline, folder) = (bench.subline()?, tempfile::tempdir()?);
    let columns = ["Scene", "Turntable, s", "Its frames, s", "Start-up, s", "Ratio", "Target", "Met"];
    let mut table =
        Table::new(format!("A turntable of {TURNTABLE_FRAMES} PNG files, with no ambient occlusion"), columns);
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
