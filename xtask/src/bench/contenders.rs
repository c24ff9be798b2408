//! Subline and the baseline as things to time, and a race of both on one scene.

use anyhow::{Context, Result};
use subline::{Filtering, GpuScene, Picture, Renderer, Samples, Scene, Settings, View};

use super::scenes::Subject;
use super::scores::{Score, Scores};
use super::timing::{Contender, LEAST_RUNS, median};
use super::{Bench, moved};
use crate::baseline::{Method, Raster, Uploaded};

/// One way to draw a scene.
#[derive(Clone, Copy)]
enum Way {
    /// With this change to the default settings.
    Subline(fn(&mut Settings)),
    Raster(Method),
}

const WAYS: [(&str, Way); 14] = [
    ("default", Way::Subline(|_| ())),
    ("trilinear", Way::Subline(|settings| settings.filter = Filtering::Trilinear)),
    ("subline1", Way::Subline(|settings| settings.samples = Samples::X1)),
    ("subline16", Way::Subline(|settings| settings.samples = Samples::X16)),
    ("subline64", Way::Subline(|settings| settings.samples = Samples::X64)),
    ("subline256", Way::Subline(|settings| settings.samples = Samples::X256)),
    ("ssaa1", Way::Raster(Method::supersampled(1))),
    ("ssaa4", Way::Raster(Method::supersampled(4))),
    ("ssaa16", Way::Raster(Method::supersampled(16))),
    ("ssaa36", Way::Raster(Method::supersampled(36))),
    ("ssaa64", Way::Raster(Method::supersampled(64))),
    ("msaa4", Way::Raster(Method::multisampled(4))),
    ("msaa16", Way::Raster(Method::multisampled(16))),
    ("msaa64", Way::Raster(Method::multisampled(64))),
];

/// Columns that stand for the fastest of some ways. Any other column is the way of its name.
const GROUPS: [(&str, &[&str]); 9] = [
    ("raster1", &["ssaa1"]),
    ("raster4", &["ssaa4", "msaa4"]),
    ("raster16", &["ssaa16", "msaa16"]),
    ("raster64", &["ssaa64", "msaa64"]),
    ("peel1", &["ssaa1"]),
    ("peel4", &["ssaa4"]),
    ("peel16", &["ssaa16"]),
    ("coverage4", &["msaa4"]),
    ("coverage16", &["msaa16"]),
];

pub fn names() -> Vec<&'static str> {
    WAYS.iter().map(|(name, _)| *name).chain(GROUPS.iter().map(|(name, _)| *name)).collect()
}

fn ways_of(variant: &'static str) -> Vec<&'static str> {
    GROUPS.iter().find(|(name, _)| *name == variant).map_or_else(|| vec![variant], |(_, ways)| ways.to_vec())
}

pub trait Painter: Contender {
    /// From the truth's camera, which the timed runs have moved away from.
    fn picture(&mut self) -> Result<Picture>;
}

/// With a renderer of its own, so that its memory is sized for its own frames.
pub struct SublineFrames {
    renderer: Renderer,
    scene: GpuScene,
    view: View,
}

impl SublineFrames {
    pub fn new(bench: &Bench<'_>, scene: &Scene, view: View) -> Result<Self> {
        let mut renderer = Renderer::new(&bench.device, &bench.queue);
        Ok(Self { scene: renderer.upload(scene)?, renderer, view })
    }

    pub fn draw(&mut self, view: &View) -> Result<()> {
        self.renderer.render_texture(&self.scene, view)?;
        Ok(())
    }

    /// The time of each pass in the run of that number, in milliseconds.
    pub fn profile(&mut self, number: u32) -> Result<Vec<(&'static str, f64)>> {
        self.renderer.set_profiling(true);
        self.run(number)?;
        self.renderer.set_profiling(false);
        Ok(self.renderer.stats().passes.iter().map(|&(name, time)| (name, time.as_secs_f64() * 1000.0)).collect())
    }

    /// The median time of each pass, in the order in which they first run.
    pub fn passes(&mut self) -> Result<Vec<(&'static str, f64)>> {
        let mut passes: Vec<(&'static str, Vec<f64>)> = Vec::new();
        for run in 0..LEAST_RUNS {
            for (name, ms) in self.profile(run)? {
                let known = passes.iter().position(|(known, _)| *known == name).unwrap_or(passes.len());
                if known == passes.len() {
                    passes.push((name, vec![0.0; LEAST_RUNS as usize]));
                }
                passes[known].1[run as usize] += ms;
            }
        }
        Ok(passes.into_iter().map(|(name, times)| (name, median(times))).collect())
    }
}

impl Contender for SublineFrames {
    fn run(&mut self, number: u32) -> Result<()> {
        self.draw(&moved(&self.view, number))
    }
}

impl Painter for SublineFrames {
    fn picture(&mut self) -> Result<Picture> {
        Ok(self.renderer.render_image(&self.scene, &self.view)?)
    }
}

struct RasterFrames {
    raster: Raster,
    view: View,
}

impl Contender for RasterFrames {
    fn run(&mut self, number: u32) -> Result<()> {
        self.raster.draw(&moved(&self.view, number))
    }

    fn warm_up(&mut self) -> Result<()> {
        self.raster.warm_up(&self.view)
    }
}

impl Painter for RasterFrames {
    fn picture(&mut self) -> Result<Picture> {
        self.raster.draw(&self.view)?;
        self.raster.picture()
    }
}

enum Entrant {
    Subline(Box<SublineFrames>),
    Raster(Box<RasterFrames>),
}

impl Entrant {
    fn painter(&mut self) -> &mut dyn Painter {
        match self {
            Self::Subline(frames) => frames.as_mut(),
            Self::Raster(frames) => frames.as_mut(),
        }
    }
}

impl Bench<'_> {
    /// The variants that were asked for, or else a section's own.
    pub fn chosen(&self, own: &[&'static str]) -> Vec<&'static str> {
        let known = |asked: &String| names().into_iter().find(|name| name == asked);
        if self.args.variants.is_empty() { own.into() } else { self.args.variants.iter().filter_map(known).collect() }
    }

    /// Races every way of every variant, and measures the error of each.
    pub fn heat(&self, subject: &Subject, variants: &[&'static str]) -> Result<Scores> {
        let truth = self.truth(subject)?;
        let is_wanted = |name: &&str| variants.iter().any(|&variant| ways_of(variant).contains(name));
        let ways: Vec<(&str, Way)> = WAYS.into_iter().filter(|(name, _)| is_wanted(name)).collect();
        let mut uploaded = None;
        let mut entrants = Vec::new();
        for &(_, way) in &ways {
            let mut view = subject.view.clone();
            entrants.push(match way {
                Way::Subline(change) => {
                    change(&mut view.settings);
                    Entrant::Subline(SublineFrames::new(self, &subject.scene, view)?.into())
                }
                Way::Raster(method) => {
                    let scene = match &uploaded {
                        Some(scene) => scene,
                        None => uploaded.insert(Uploaded::new(&self.device, &self.queue, &subject.scene, &view)?),
                    };
                    Entrant::Raster(RasterFrames { raster: Raster::new(scene, method, &view)?, view }.into())
                }
            });
        }
        let timings = self.race(&mut entrants.iter_mut().map(|entrant| entrant.painter() as _).collect::<Vec<_>>())?;

        let mut scores = Scores::new(subject);
        for (((name, _), timing), mut entrant) in ways.into_iter().zip(timings).zip(entrants) {
            let picture = entrant.painter().picture()?;
            self.keep(&subject.name, name, &picture)?;
            let is_opponent = matches!(entrant, Entrant::Raster(_));
            scores.ways.push(Score {
                name,
                is_opponent,
                ms: timing.ms,
                runs: timing.runs,
                error: truth.error(&picture)?,
            });
            match &mut entrant {
                Entrant::Subline(frames) if scores.profile.is_none() => {
                    scores.profile = Some((name, frames.passes()?));
                    scores.coarse_error = Some(truth.coarse_error(&picture)?);
                }
                Entrant::Subline(_) => {}
                Entrant::Raster(frames) => scores.layers = scores.layers.max(frames.raster.layers()),
            }
        }
        for &variant in variants {
            let ways = ways_of(variant);
            let fastest =
                scores.ways.iter().filter(|way| ways.contains(&way.name)).min_by(|a, b| a.ms.total_cmp(&b.ms));
            scores.variants.push((variant, *fastest.with_context(|| format!("{variant} has no way"))?));
        }
        Ok(scores)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::shapes;

    #[test]
    fn the_baseline_is_judged_from_the_camera_that_has_not_moved() {
        let (renderer, Subject { scene, view, .. }) =
            (Renderer::headless().unwrap(), Subject::new("knot", shapes::knot(), [64, 48]));
        let uploaded = Uploaded::new(renderer.device(), renderer.queue(), &scene, &view).unwrap();
        let raster = Raster::new(&uploaded, Method::supersampled(4), &view).unwrap();
        raster.draw(&view).unwrap();
        let unmoved = raster.picture().unwrap();

        let mut frames = RasterFrames { raster, view };
        // A turn of about two pixels.
        frames.run(30_000).unwrap();
        assert!(frames.raster.picture().unwrap() != unmoved);
        assert!(frames.picture().unwrap() == unmoved);
    }
}
