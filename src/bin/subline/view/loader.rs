//! Reading and uploading a model on another thread, while the window goes on with the one that it has.

use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow};
use subline::Renderer;

use super::model::{Model, Source};
use super::screen::Screen;

/// As much as the main thread has, which reads the first model.
const STACK: usize = 8 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Another file, in place of the present one.
    Open,
    /// The same again, with the camera and the settings kept.
    Reload,
}

/// One model at a time, so that a file that is saved over and over cannot fill the memory.
#[derive(Default)]
pub struct Loader {
    running: Option<(JoinHandle<Result<Model>>, Purpose)>,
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
    pub fn poll(&mut self, screen: &Screen) -> Option<Result<(Model, Purpose)>> {
        let done = self.running.take_if(|(thread, _)| thread.is_finished());
        if let Some((source, purpose)) = self.waiting.take_if(|_| self.running.is_none()) {
            let (device, queue) = (screen.device.clone(), screen.queue.clone());
            let load = move || Model::new(source.load()?, &mut Renderer::new(&device, &queue));
            let thread = std::thread::Builder::new().name("load".into()).stack_size(STACK).spawn(load);
            return thread
                .map(|thread| self.running = Some((thread, purpose)))
                .context("cannot start a thread")
                .err()
                .map(Err);
        }
        let (thread, purpose) = done?;
        let model =
            thread.join().unwrap_or_else(|_| Err(anyhow!("a fault in Subline or the driver stopped the loading")));
        Some(model.map(|model| (model, purpose)))
    }
}
