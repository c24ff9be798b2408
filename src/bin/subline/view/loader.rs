//! Reading and uploading a model and compiling its shaders on another thread, while the window goes on with the one
//! that it has.

use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow};
use subline::{Region, Renderer, Settings, View};

use super::film::coarsen;
use super::model::{Model, Source};

/// As much as the main thread has, which reads the first model.
const STACK: usize = 8 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Another file, in place of the present one.
    Open,
    /// The same again, with the camera and the settings kept.
    Reload,
}

/// How the window draws at present.
#[derive(Clone, Copy)]
pub struct Manner<'a> {
    pub renderer: &'a Renderer,
    pub size: [u32; 2],
    pub panes: &'a [Settings],
    /// Of a moving picture.
    pub divisor: f64,
}

pub struct Loaded {
    pub model: Model,
    /// It has found the model's ambient occlusion.
    pub renderer: Renderer,
    pub purpose: Purpose,
}

/// One model at a time, so that a file that is saved over and over cannot fill the memory.
#[derive(Default)]
pub struct Loader {
    running: Option<(JoinHandle<Result<Loaded>>, Purpose)>,
    /// Asked for meanwhile. What is running is then of no use.
    waiting: Option<(Source, Purpose)>,
}

impl Loader {
    /// A reload gives way to another file, which is about to take its model's place.
    pub fn ask(&mut self, source: Source, purpose: Purpose) {
        if purpose == Purpose::Open || self.purpose() != Some(Purpose::Open) {
            self.waiting = Some((source, purpose));
        }
    }

    /// Of the model that will come, if one will.
    pub fn purpose(&self) -> Option<Purpose> {
        self.waiting.as_ref().map(|waiting| waiting.1).or(self.running.as_ref().map(|running| running.1))
    }

    /// Starts what is waiting, or returns what is done. It never blocks.
    pub fn poll(&mut self, manner: Manner<'_>) -> Option<Result<Loaded>> {
        let done = self.running.take_if(|(thread, _)| thread.is_finished());
        if let Some((source, purpose)) = self.waiting.take_if(|_| self.running.is_none()) {
            let load = loading(source, purpose, manner);
            let thread = std::thread::Builder::new().name("load".into()).stack_size(STACK).spawn(load);
            return thread
                .map(|thread| self.running = Some((thread, purpose)))
                .context("cannot start a thread")
                .err()
                .map(Err);
        }
        Some(done?.0.join().unwrap_or_else(|_| Err(anyhow!("a fault in Subline or the driver stopped the loading"))))
    }
}

/// The work of the other thread.
fn loading(source: Source, purpose: Purpose, manner: Manner<'_>) -> impl FnOnce() -> Result<Loaded> + use<> {
    let (mut renderer, kept) = (manner.renderer.sibling(), (purpose == Purpose::Reload).then(|| manner.panes.to_vec()));
    let Manner { size, divisor, .. } = manner;
    move || {
        source.options.tune(&mut renderer);
        let model = Model::new(source.load()?, &mut renderer)?;
        for settings in kept.unwrap_or_else(|| vec![model.stage.view.settings.clone()]) {
            // The window's own frame will say what is wrong.
            _ = try_out(&mut renderer, &model, settings, size, divisor);
        }
        Ok(Loaded { model, renderer, purpose })
    }
}

/// Draws one pixel of a moving picture and of a resting one, which takes the same shaders as all of them.
fn try_out(renderer: &mut Renderer, model: &Model, settings: Settings, size: [u32; 2], divisor: f64) -> Result<()> {
    let mut resting = View::new(model.camera(size)?, size);
    resting.settings = settings;
    let mut moving = resting.clone();
    coarsen(&mut moving, divisor);
    for mut view in [moving, resting] {
        view.region = Some(Region { origin: view.size.map(|side| side / 2), size: [1; 2] });
        renderer.render_texture(&model.uploaded, &view)?;
    }
    Ok(())
}
