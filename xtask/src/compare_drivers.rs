//! `cargo xtask compare-drivers`: the built-in scenes must look the same on every driver.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use subline::reference::Difference;
use subline::{Picture, Renderer, Samples, Scene, Shadows, View, builtin};

use crate::driver::Driver;
use crate::shell;

/// This percentage of the pixels must be within so many levels.
const PERCENT: f64 = 99.9;
const LEVELS: f64 = 2.0;

type Case = (&'static str, fn() -> Scene, Samples, Shadows);

const CASES: [Case; 4] = [
    ("showcase", builtin::showcase, Samples::X64, Shadows::Off),
    ("showcase-16", builtin::showcase, Samples::X16, Shadows::Off),
    ("showcase-shadows", builtin::showcase, Samples::X64, Shadows::Fine),
    ("forest", builtin::forest, Samples::X64, Shadows::Off),
];

#[derive(clap::Args)]
pub struct Args {
    /// The drivers to compare with the system's lavapipe.
    #[arg(default_values = ["mesa25", "swiftshader"])]
    drivers: Vec<Driver>,
    /// Only draw the pictures into this folder: a process has one driver.
    #[arg(long, hide = true)]
    draw: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    args.draw.as_deref().map_or_else(|| compare(&args.drivers), draw)
}

pub fn compare(drivers: &[Driver]) -> Result<()> {
    let expected = pictures(Driver::Lavapipe)?;
    let mut alike = true;
    for &driver in drivers {
        for (((name, ..), expected), actual) in CASES.iter().zip(&expected).zip(pictures(driver)?) {
            let levels = Difference::between(expected, &actual)?.percentile(PERCENT);
            let verdict = if levels <= LEVELS { "ok" } else { "FAILED" };
            println!("{}, {name}: {PERCENT}% of pixels within {levels} levels ... {verdict}", driver.name());
            alike &= levels <= LEVELS;
        }
    }
    ensure!(alike, "the drivers disagree; their pictures are in {}", folder().display());
    Ok(())
}

fn folder() -> PathBuf {
    shell::target().join("drivers/pictures")
}

fn file(folder: &Path, case: &str) -> PathBuf {
    folder.join(case).with_extension("png")
}

fn pictures(driver: Driver) -> Result<Vec<Picture>> {
    let folder = folder().join(driver.name());
    shell::run(shell::xtask()?.envs(driver.environment()?).args(["compare-drivers", "--draw"]).arg(&folder))?;
    CASES.iter().map(|(name, ..)| Ok(Picture::load(file(&folder, name))?)).collect()
}

fn draw(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut renderer = Renderer::headless()?;
    let adapter = renderer.device().adapter_info();
    eprintln!("Drawing on {}, {}", adapter.name, adapter.driver_info);
    for (name, scene, samples, shadows) in CASES {
        let scene = scene();
        let mut view = View::new(scene.camera(0).context("a built-in scene has no camera")?, [320, 180]);
        (view.settings.samples, view.settings.shadows) = (samples, shadows);
        let scene = renderer.upload(&scene)?;
        renderer.render_image(&scene, &view)?.save(file(folder, name))?;
    }
    Ok(())
}
