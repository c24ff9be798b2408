//! Subline and the baseline as things to time, and a race of both on one scene.

use std::collections::BTreeMap;

use anyhow::Result;
use serde_json::{Value, json};
use subline::reference::Difference;
use subline::{GpuScene, Picture, Renderer, Samples, Scene, View};

use super::report::figure;
use super::scenes::Subject;
use super::timing::{Contender, Timing, median};
use super::{Bench, moved, opaque, translucent};
use crate::baseline::{Method, Raster, Uploaded};

/// One way to draw a scene.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Subline(Samples),
    Raster(Method),
}

/// A column of a table: the fastest of its ways.
pub type Variant = (&'static str, &'static [Way]);

pub fn names() -> Vec<&'static str> {
    let mut names: Vec<_> = opaque::VARIANTS.iter().chain(&translucent::VARIANTS).map(|(name, _)| *name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

pub trait Painter: Contender {
    /// The picture that it was timed on.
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

    /// The median time of each pass, in the order in which they first run.
    pub fn passes(&mut self, runs: usize) -> Result<Vec<(&'static str, f64)>> {
        let mut passes: Vec<(&'static str, Vec<f64>)> = Vec::new();
        self.renderer.set_profiling(true);
        for run in 0..runs {
            self.run(run as u32)?;
            for &(name, time) in &self.renderer.stats().passes {
                let known = passes.iter().position(|(known, _)| *known == name).unwrap_or(passes.len());
                if known == passes.len() {
                    passes.push((name, vec![0.0; runs]));
                }
                passes[known].1[run] += time.as_secs_f64() * 1000.0;
            }
        }
        self.renderer.set_profiling(false);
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

pub struct RasterFrames {
    pub raster: Raster,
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
        self.raster.picture()
    }
}

pub enum Entrant {
    Subline(Box<SublineFrames>),
    Raster(Box<RasterFrames>),
}

impl Entrant {
    pub fn painter(&mut self) -> &mut dyn Painter {
        match self {
            Self::Subline(frames) => frames.as_mut(),
            Self::Raster(frames) => frames.as_mut(),
        }
    }
}

/// How a variant did on one scene.
pub struct Outcome {
    pub way: Way,
    pub timing: Timing,
    pub picture: Picture,
    pub entrant: Entrant,
}

/// The outcomes of the variants that ran, by name.
pub struct Heat(pub BTreeMap<&'static str, Outcome>);

impl Heat {
    /// The PSNR between two variants' pictures, if both ran.
    pub fn agreement(&self, one: &str, other: &str) -> String {
        let pair = self.0.get(one).zip(self.0.get(other));
        let difference = pair.and_then(|(a, b)| Difference::between(&a.picture, &b.picture).ok());
        difference.map_or_else(String::new, |difference| figure(difference.psnr()))
    }

    pub fn times(&self) -> Times {
        Times(self.0.iter().map(|(&name, outcome)| (name, outcome.timing)).collect())
    }
}

/// What is kept of a [`Heat`] once its memory is given back.
pub struct Times(BTreeMap<&'static str, Timing>);

impl Times {
    pub fn ratio(&self, over: &str, under: &str) -> Option<f64> {
        Some(self.0.get(over)?.ms / self.0.get(under)?.ms)
    }

    pub fn cell(&self, variant: &str) -> String {
        self.0.get(variant).map_or_else(String::new, |timing| figure(timing.ms))
    }

    pub fn json(&self, scene: &str) -> Value {
        let each = |value: fn(&Timing) -> Value| -> Value {
            self.0.iter().map(|(&name, timing)| (name, value(timing))).collect()
        };
        json!({ "name": scene, "ms": each(|timing| timing.ms.into()), "runs": each(|timing| timing.runs.into()) })
    }
}

impl Bench<'_> {
    /// Those of a section's variants that were asked for.
    pub fn chosen(&self, variants: &[Variant]) -> Vec<Variant> {
        let asked = &self.args.variants;
        variants
            .iter()
            .copied()
            .filter(|(name, _)| asked.is_empty() || asked.iter().any(|asked| asked == name))
            .collect()
    }

    /// Races every way of every variant, and keeps the fastest way of each.
    pub fn heat(&self, subject: &Subject, variants: &[Variant]) -> Result<Heat> {
        let ways: Vec<(&str, Way)> =
            variants.iter().flat_map(|&(name, ways)| ways.iter().map(move |&way| (name, way))).collect();
        let mut uploaded = None;
        let mut entrants = Vec::new();
        for &(_, way) in &ways {
            let mut view = subject.view.clone();
            entrants.push(match way {
                Way::Subline(samples) => {
                    view.settings.samples = samples;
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

        let mut results: Vec<_> = ways.into_iter().zip(timings).zip(entrants).collect();
        results.sort_by(|((_, a), _), ((_, b), _)| a.ms.total_cmp(&b.ms));
        let mut heat = Heat(BTreeMap::new());
        for (((name, way), timing), mut entrant) in results {
            if !heat.0.contains_key(name) {
                let picture = entrant.painter().picture()?;
                self.keep(&subject.name, name, &picture)?;
                heat.0.insert(name, Outcome { way, timing, picture, entrant });
            }
        }
        Ok(heat)
    }
}
