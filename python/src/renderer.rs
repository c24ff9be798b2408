//! A renderer, with the scenes that it has drawn last still on its device.

use std::sync::{Arc, Weak};
use std::time::SystemTime;

use pyo3::prelude::*;
use subline::stage::{Goal, Options, Output, Stage, Task};
use subline::{DataPasses, GpuScene, Renderer, Scene};

use crate::error::Result;
use crate::frame::Shot;
use crate::scene::{Model, Snapshot};
use crate::words::{Words, parse};
use crate::work::{self, Shared};

/// How many scenes stay uploaded.
const KEPT: usize = 4;

/// What is wanted of a frame beside its options.
#[derive(Clone, Copy, FromPyObject)]
pub struct Wanted(
    /// Linear floats.
    pub bool,
    /// The data passes.
    pub bool,
);

/// A stage and its upload.
pub struct Staged {
    pub stage: Stage,
    uploaded: GpuScene,
}

impl Staged {
    pub fn new(model: &Snapshot, options: &Options, goal: Goal, renderer: &mut Renderer) -> Result<Self> {
        let mut stage = Stage::new(&model.name, Scene::clone(&model.scene), options, goal)?;
        Ok(Self { uploaded: stage.upload(renderer)?, stage })
    }

    pub fn next(&mut self, renderer: &mut Renderer, options: &Options, wanted: Wanted) -> Result<Option<Shot>> {
        let (Self { stage, uploaded }, Wanted(linear, has_data)) = (self, wanted);
        if linear {
            Output::new("frame.exr", options)?.suit(&mut stage.view.settings);
        }
        let Some(shot) = stage.next_frame(renderer, uploaded)? else { return Ok(None) };
        let data = if has_data { renderer.render_data(uploaded, &shot.view)? } else { DataPasses::default() };
        let blank = shot.blank.map(|why| format!("the picture is blank: {why}"));
        let warnings = stage.scene.warnings.drain(..).chain(blank).map(|text| format!("{}: {text}", stage.name));
        let (warnings, camera) = (warnings.collect(), Some(shot.view.camera_json()));
        Ok(Some(Shot { data, camera, warnings, ..Shot::of(shot.picture, shot.number) }))
    }
}

struct Kept {
    staged: Staged,
    identity: Weak<()>,
    moves: u64,
    shapes: u64,
    inputs: Vec<Option<(u64, SystemTime)>>,
}

/// The lengths and times of the pictures that the options name, so that one which is written anew is read anew.
fn inputs(options: &Options) -> Vec<Option<(u64, SystemTime)>> {
    let is_camera = |path: &std::path::PathBuf| options.get("camera-from") == Some(path.as_os_str());
    let files = options.inputs().into_iter().filter(|path| !is_camera(path));
    files.map(|path| path.metadata().ok().and_then(|file| Some((file.len(), file.modified().ok()?)))).collect()
}

impl Kept {
    /// Brings the upload up to date, or returns false if that takes a new one.
    fn follow(&mut self, model: &Snapshot, options: &Options, renderer: &mut Renderer) -> Result<bool> {
        let Staged { stage, uploaded } = &mut self.staged;
        if self.inputs != inputs(options) || !stage.retake(options)? {
            return Ok(false);
        }
        if (self.moves, self.shapes) != (model.moves, model.shapes) {
            // The framing, the lights and the ground follow the model.
            *stage = Stage::new(&model.name, Scene::clone(&model.scene), options, Goal::Picture)?;
            if self.shapes == model.shapes {
                renderer.update(uploaded, &stage.scene)?;
            } else {
                let changed: Vec<_> =
                    model.reshaped.keys().copied().filter(|mesh| model.reshaped[mesh] > self.shapes).collect();
                renderer.replace_vertices(uploaded, &stage.scene, &changed)?;
            }
            (self.moves, self.shapes) = (model.moves, model.shapes);
        }
        Ok(true)
    }
}

pub struct State {
    /// The latest last.
    kept: Vec<Kept>,
    pub renderer: Renderer,
}

impl State {
    fn render(&mut self, model: &Snapshot, options: &Options, wanted: Wanted) -> Result<Option<Shot>> {
        options.check()?;
        self.kept.retain(|kept| kept.identity.strong_count() > 0);
        let identity = Arc::downgrade(&model.identity);
        // Taken out, so that one which a failure leaves half changed is not used again.
        let mut kept = self.kept.iter().position(|kept| kept.identity.ptr_eq(&identity)).map(|at| self.kept.remove(at));
        if let Some(old) = &mut kept
            && !old.follow(model, options, &mut self.renderer)?
        {
            kept = None;
        }
        let mut kept = match kept {
            Some(kept) => kept,
            None => {
                self.kept.drain(..self.kept.len().saturating_sub(KEPT - 1));
                let inputs = inputs(options);
                let staged = Staged::new(model, options, Goal::Picture, &mut self.renderer)?;
                Kept { staged, identity, moves: model.moves, shapes: model.shapes, inputs }
            }
        };
        let shot = kept.staged.next(&mut self.renderer, options, wanted)?;
        self.kept.push(kept);
        Ok(shot)
    }
}

#[pyclass(frozen, module = "subline._native")]
pub struct Device {
    pub state: Shared<State>,
    #[pyo3(get)]
    adapter: String,
}

#[pymethods]
impl Device {
    #[new]
    fn new(py: Python<'_>, words: Words) -> PyResult<Self> {
        work::run(py, move || {
            let renderer = parse(Task::Render, &words)?.renderer()?;
            let adapter = renderer.device().adapter_info().name;
            Ok(Self { state: Shared::new(State { kept: Vec::new(), renderer }), adapter })
        })
    }

    /// The first frame.
    fn render(&self, py: Python<'_>, model: &Model, words: Words, wanted: Wanted) -> PyResult<Option<Shot>> {
        let (state, model) = (self.state.clone(), model.snapshot());
        work::run(py, move || state.lock().render(&model, &parse(Task::Render, &words)?, wanted))
    }
}
