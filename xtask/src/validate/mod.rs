//! `cargo xtask validate`: the pipeline against the CPU reference, as a page of pictures.

mod page;
mod subjects;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use subline::reference::{Difference, Reference};
use subline::{Extent, Framing, GpuScene, Picture, Renderer, Samples, Scene, Shading, Shadows, View};

use crate::blocks::block_means;
use crate::{setup, shell};
use page::Page;
use subjects::Subject;

/// The reference shades every sample and the pipeline every fragment, so fine detail never matches exactly.
const LEAST_PSNR: f64 = 30.0;
/// In levels, for 95% of the pixels.
const MOST_APART: f64 = 16.0;
/// The filter's shape hardly shows in the means of blocks of pixels; wrong colour, light or cover does.
const LEAST_BLOCK_PSNR: f64 = 36.0;
/// Pixels along the side of a block.
const BLOCK: u32 = 4;
/// Of `polar` against `vector`.
const LEAST_POLAR_PSNR: f64 = 45.0;
/// The moments at which a clip is compared, as parts of its length.
const MOMENTS: [f64; 3] = [0.0, 0.3, 0.7];
const MODES: [(&str, Shading); 3] =
    [("polar", Shading::Polar), ("polar-fast", Shading::PolarFast), ("planar", Shading::Planar)];

#[derive(clap::Args)]
pub struct Args {
    /// A folder to search for models, or one model. Without it, the built-in scenes.
    dir: Option<PathBuf>,
    /// The width of each picture; its height is three quarters of that.
    #[arg(long, default_value_t = 320, value_parser = clap::value_parser!(u32).range(8..=4096))]
    width: u32,
    /// Samples a pixel, for the pipeline and the reference alike.
    #[arg(long, default_value = "16", value_parser = samples)]
    samples: Samples,
    /// The folder for the page and its pictures [default: target/validation].
    #[arg(long)]
    out: Option<PathBuf>,
}

fn samples(text: &str) -> Result<Samples, &'static str> {
    text.parse().ok().and_then(Samples::with_count).ok_or("it must be 1, 16, 32, 64 or 256")
}

/// One view of one model, drawn both ways.
struct Comparison {
    title: String,
    expected: Picture,
    actual: Picture,
    difference: Difference,
    block_psnr: f64,
}

impl Comparison {
    fn new(title: &str, expected: Picture, actual: Picture) -> Result<Self> {
        let difference = Difference::between(&expected, &actual)?;
        let block_psnr = Difference::between(&block_means(&expected, BLOCK)?, &block_means(&actual, BLOCK)?)?.psnr();
        Ok(Self { title: title.into(), expected, actual, difference, block_psnr })
    }

    fn passes(&self) -> bool {
        self.difference.psnr() >= LEAST_PSNR
            && self.difference.percentile(95.0) <= MOST_APART
            && self.block_psnr >= LEAST_BLOCK_PSNR
    }

    fn summary(&self) -> String {
        let [half, most, nearly_all, all] =
            [50.0, 95.0, 99.0, 100.0].map(|percent| self.difference.percentile(percent));
        let psnr = format!("{:.1} dB, in blocks {:.1} dB", self.difference.psnr(), self.block_psnr);
        format!("{psnr}; levels apart: 50% {half}, 95% {most}, 99% {nearly_all}, all {all}")
    }
}

/// All that was found of one model.
struct Findings {
    comparisons: Vec<Comparison>,
    /// The PSNR of each of [`MODES`] against `vector`.
    modes: [f64; 3],
    /// The model's screenshot, then our pictures to set beside it.
    contact: Vec<(&'static str, Picture)>,
    warnings: Vec<String>,
}

impl Findings {
    fn polar_passes(&self) -> bool {
        self.modes[0] >= LEAST_POLAR_PSNR
    }

    fn passes(&self) -> bool {
        self.polar_passes() && self.comparisons.iter().all(Comparison::passes)
    }

    fn modes_summary(&self) -> String {
        let figures = MODES.iter().zip(self.modes).map(|((name, _), psnr)| format!("{name} {psnr:.1} dB"));
        format!("against vector: {}", figures.collect::<Vec<_>>().join(", "))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let subjects = subjects::find(args.dir.as_deref())?;
    let mut page = Page::new(args.out.clone().unwrap_or_else(|| shell::target().join("validation")))?;
    setup::ensure(&[setup::ADAPTER])?;
    let mut renderer = Renderer::headless()?;
    let mut failed = Vec::new();
    for subject in &subjects {
        let findings = examine(&mut renderer, subject, args);
        print(&subject.name, &findings);
        page.add(&subject.name, &findings)?;
        if !findings.is_ok_and(|findings| findings.passes()) {
            failed.push(subject.name.as_str());
        }
    }
    let verdict = format!("{} of {} agree with the reference", subjects.len() - failed.len(), subjects.len());
    let path = page.finish(&format!("{verdict}, on {}.", renderer.device().adapter_info().name))?;
    println!("{verdict}; see {}", path.display());
    ensure!(failed.is_empty(), "these do not: {failed:?}");
    Ok(())
}

fn print(name: &str, findings: &Result<Findings>) {
    let mark = |passes: bool| if passes { "ok  " } else { "FAIL" };
    println!("{}", name.escape_debug());
    match findings {
        Ok(findings) => {
            for comparison in &findings.comparisons {
                println!("  {} {}: {}", mark(comparison.passes()), comparison.title, comparison.summary());
            }
            println!("  {} {}", mark(findings.polar_passes()), findings.modes_summary());
        }
        Err(error) => println!("  {} {error:#}", mark(false)),
    }
}

fn examine(renderer: &mut Renderer, subject: &Subject, args: &Args) -> Result<Findings> {
    let mut scene = subject.load()?;
    let length = scene.animations.first().map(subline::Animation::duration);
    let times: Vec<_> = length.iter().flat_map(|length| MOMENTS.map(|part| part * length)).collect();
    // From the last moment to the first, so that the scene is left at its start.
    let mut extent = Extent::default();
    for &time in times.iter().rev() {
        scene.animate(0, time)?;
        extent.include(&scene.extent());
    }
    extent.include(&scene.extent());

    let size = [args.width, args.width * 3 / 4];
    let fitted = Framing::new(scene.up).camera(&extent, size);
    let mut view = View::new(scene.camera(0).unwrap_or(fitted), size);
    view.settings.samples = args.samples;
    let mut shadowed = view.clone();
    shadowed.settings.shadows = Shadows::Fine;

    let mut uploaded = renderer.upload(&scene)?;
    let mut findings = Findings {
        comparisons: compare(renderer, &scene, &uploaded, &[("default", &view), ("shadows", &shadowed)])?,
        modes: shading_modes(renderer, &uploaded, &view)?,
        contact: Vec::new(),
        warnings: [&scene.warnings, uploaded.warnings()].concat(),
    };
    if let Some(screenshot) = subject.screenshot() {
        let mut front = Framing::new(scene.up);
        (front.azimuth, front.elevation) = (0.0, 0.0);
        findings.contact.push(("its screenshot", Picture::load(screenshot)?));
        for (title, camera) in [("from the front", front.camera(&extent, size)), ("by default", view.camera.clone())] {
            let mut large = View::new(camera, size.map(|side| 2 * side));
            large.settings.samples = args.samples;
            findings.contact.push((title, renderer.render_image(&uploaded, &large)?));
        }
    }
    for &time in times.iter().skip(1) {
        scene.animate(0, time)?;
        renderer.update(&mut uploaded, &scene)?;
        findings.comparisons.extend(compare(renderer, &scene, &uploaded, &[(&format!("at {time:.2} s"), &view)])?);
    }
    Ok(findings)
}

fn compare(
    renderer: &mut Renderer,
    scene: &Scene,
    uploaded: &GpuScene,
    views: &[(&str, &View)],
) -> Result<Vec<Comparison>> {
    let reference = Reference::new(scene)?;
    let both_ways = |&(title, view): &(&str, &View)| {
        Comparison::new(title, reference.render(view)?, renderer.render_image(uploaded, view)?)
    };
    views.iter().map(both_ways).collect()
}

fn shading_modes(renderer: &mut Renderer, uploaded: &GpuScene, view: &View) -> Result<[f64; 3]> {
    let mut draw = |shading| {
        let mut view = view.clone();
        view.settings.shading = shading;
        renderer.render_image(uploaded, &view)
    };
    let (exact, mut figures) = (draw(Shading::Vector)?, [0.0; 3]);
    for (figure, (_, shading)) in figures.iter_mut().zip(MODES) {
        *figure = Difference::between(&exact, &draw(shading)?)?.psnr();
    }
    Ok(figures)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fine_noise_passes_and_a_shift_of_the_same_size_fails() {
        let grey =
            |level: fn(u32) -> u8| Picture::from_fn([16, 16], |x, y| [level(x + y), level(x + y), level(x + y), 255]);
        let passes = |actual| Comparison::new("", grey(|_| 128), actual).unwrap().passes();
        assert!(passes(grey(|i| [122, 134][i as usize % 2])));
        assert!(!passes(grey(|_| 134)));
    }
}
