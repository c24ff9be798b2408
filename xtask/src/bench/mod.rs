//! `cargo xtask bench`. `docs/benchmark.md` says what each figure measures.

mod command;
mod contenders;
mod drag;
mod f3d;
mod lighting;
mod opaque;
mod plot;
mod process;
mod python;
mod remap;
mod report;
mod scale;
mod scenes;
mod scores;
pub mod shapes;
mod sizes;
mod timing;
mod translucent;
mod truth;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use subline::{Picture, Renderer, View};

use crate::driver::Driver;
use crate::{setup, shell};
use report::Report;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Section {
    /// Subline against the render pipeline, and time per pass.
    Opaque,
    /// Against depth peeling and alpha-to-coverage.
    Translucent,
    /// Ten times the translucent layers.
    Layers,
    /// The cost and error of each shading mode.
    Shading,
    /// 16 lights, evaluated once in 1, 2 and 4 pixels.
    LightRate,
    /// One shadowed light against none.
    Shadows,
    /// The command and a later frame, without and with ambient occlusion.
    Occlusion,
    /// Edge lines against none.
    Edges,
    /// A remapped frame against a full one.
    Remap,
    /// One and ten million triangles.
    Scale,
    /// Memory over many small renders.
    Soak,
    /// A turntable against its frames.
    Turntable,
    /// The whole command, from start to PNG.
    Command,
    /// Its times alone, for large pictures and for small ones.
    Sizes,
    /// The whole command with shadows, on foliage.
    Foliage,
    /// A frame from Python, against Rust and pyrender.
    Python,
    /// Dragging a model in the viewer.
    Drag,
    /// Error against time.
    Plot,
}

#[derive(clap::Args)]
pub struct Args {
    /// The folder of models. Without it, built-in scenes.
    dir: Option<PathBuf>,
    /// Also write the figures to this file.
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Only these sections.
    #[arg(long, value_name = "SECTIONS", value_delimiter = ',')]
    only: Vec<Section>,
    /// These scenes, in place of each section's own.
    #[arg(long, value_delimiter = ',', value_parser = scenes::names())]
    scenes: Vec<String>,
    /// These columns of the opaque and translucent sections, in place of their own.
    #[arg(long, value_delimiter = ',', value_parser = contenders::names())]
    variants: Vec<String>,
    /// The most timed runs of anything.
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u32).range(i64::from(timing::LEAST_RUNS)..))]
    runs: u32,
    /// What is slow gets only the runs that fit in this time, and at least three.
    #[arg(long, default_value_t = 3.0)]
    seconds: f64,
    /// The picture's size.
    #[arg(long, value_name = "WxH", default_value = "1920x1080", value_parser = parse_size)]
    size: [u32; 2],
    /// The number of renders in the soak section.
    #[arg(long, default_value_t = 20_000, value_parser = clap::value_parser!(u32).range(10..))]
    renders: u32,
    /// Run on this software driver, not on the machine's best adapter.
    #[arg(long)]
    driver: Option<Driver>,
    /// Compare the whole command with F3D, which is installed under target/.
    #[arg(long, requires = "dir")]
    f3d: bool,
    /// Compare a frame from Python with pyrender, which is installed under target/.
    #[arg(long, requires = "dir")]
    pyrender: bool,
    /// Another `subline` command, such as an earlier release, to compare the foliage section with.
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Time nothing: only install what the sections need, and store their truths.
    #[arg(long)]
    prepare: bool,
    /// The `subline` command to time, in place of this checkout's.
    #[arg(long, value_name = "FILE")]
    bin: Option<PathBuf>,
    /// An interpreter that has the package to time, in place of this checkout's.
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    /// Where the plot goes [default: target/error-against-time.svg].
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Save the pictures that were timed in this folder.
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,
}

fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (16..=8192).contains(side));
    let size = text.split_once('x').and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| "expected a size such as 1920x1080, from 16 to 8192 a side".into())
}

/// What every section works with. Subline and the baseline share its device.
struct Bench<'a> {
    args: &'a Args,
    device: wgpu::Device,
    queue: wgpu::Queue,
    report: Report,
    /// The opaque scenes that have been timed, for the plot.
    opaque: Vec<scores::Scores>,
}

impl Bench<'_> {
    /// Saves a picture, if that was asked for.
    fn keep(&self, scene: &str, variant: &str, picture: &Picture) -> Result<()> {
        let Some(folder) = &self.args.pictures else { return Ok(()) };
        std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        Ok(picture.save(folder.join(format!("{scene}-{variant}.png")))?)
    }

    /// The `subline` command.
    fn subline(&self) -> Result<PathBuf> {
        self.args.bin.clone().map_or_else(shell::build_subline, Ok)
    }

    /// Installed, if it was asked for.
    fn f3d(&self) -> Result<Option<f3d::F3d>> {
        self.args.f3d.then(|| f3d::F3d::install(self.args.driver)).transpose()
    }
}

/// The view of one run: the camera has moved, by far less than a pixel.
fn moved(view: &View, run: u32) -> View {
    let mut view = view.clone();
    view.camera.rotation *= glam::DQuat::from_rotation_y(1e-6 * f64::from(run));
    view
}

pub use scale::{Child, run_child};

pub fn run(args: &Args) -> Result<()> {
    if let Some(driver) = args.driver {
        // The loader reads its environment once, so the work goes to a process that starts with it.
        let environment = driver.environment()?;
        if environment.iter().any(|(name, value)| std::env::var_os(name).as_deref() != Some(value.as_os_str())) {
            return shell::run(shell::xtask()?.args(std::env::args_os().skip(1)).envs(environment));
        }
    }
    if let Some(dir) = &args.dir {
        ensure!(dir.is_dir(), "{} is not a folder", dir.display());
    }
    setup::ensure(&[setup::ADAPTER])?;
    let renderer = Renderer::headless()?;
    let report = Report::new(&renderer.device().adapter_info(), args.size, args.json.clone())?;
    let (device, queue) = (renderer.device().clone(), renderer.queue().clone());
    let bench = &mut Bench { args, device, queue, report, opaque: Vec::new() };
    for section in if args.only.is_empty() { Section::value_variants() } else { &args.only } {
        match section {
            _ if args.prepare => prepare(bench, *section),
            Section::Opaque => opaque::run(bench),
            Section::Translucent => translucent::run(bench),
            Section::Layers => translucent::layers(bench),
            Section::Shading => lighting::shading(bench),
            Section::LightRate => lighting::light_rate(bench),
            Section::Shadows => lighting::shadows(bench),
            Section::Occlusion => command::occlusion(bench),
            Section::Edges => lighting::edges(bench),
            Section::Remap => remap::run(bench),
            Section::Scale => scale::triangles(bench),
            Section::Soak => scale::soak(bench),
            Section::Turntable => command::turntable(bench),
            Section::Command => command::whole(bench),
            Section::Sizes => sizes::run(bench),
            Section::Foliage => command::foliage(bench),
            Section::Python => python::run(bench),
            Section::Drag => drag::run(bench),
            Section::Plot => plot::run(bench),
        }?;
        bench.report.save()?;
    }
    Ok(())
}

/// The sections that are left out have no truth.
fn prepare(bench: &Bench<'_>, section: Section) -> Result<()> {
    let usual = match section {
        Section::Command => return command::prepare(bench),
        Section::Sizes => return bench.subline().and(bench.f3d()).map(drop),
        Section::Python => return python::prepare(bench).map(drop),
        Section::Drag => return setup::ensure(&[setup::VIRTUAL_DISPLAY]),
        Section::Opaque | Section::Plot => scenes::OPAQUE,
        Section::Translucent => scenes::TRANSLUCENT,
        Section::Shading => lighting::SHADING_SCENES,
        Section::LightRate => {
            return lighting::under_bulbs(bench).try_for_each(|subject| bench.truth(&subject?).map(drop));
        }
        _ => return Ok(()),
    };
    bench.subjects(usual).try_for_each(|subject| bench.truth(&subject?.without_glass()).map(drop))
}
