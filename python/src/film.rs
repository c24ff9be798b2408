//! Frames one by one, of a scene or of an address map.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use subline::remap::AddressMap;
use subline::stage::{Goal, Options, Replay, Stage, Task};
use subline::{Precision, Scene};

use crate::frame::Shot;
use crate::renderer::{Device, Staged, State, Wanted};
use crate::scene::Model;
use crate::words::{Words, parse};
use crate::work::{self, Shared};

enum Reel {
    Stage(Box<(Staged, Options, Wanted)>),
    /// With the number of the next frame.
    Replay(Box<Replay>, u64),
}

#[pyclass(frozen, module = "subline._native")]
pub struct Film {
    reel: Shared<Reel>,
    device: Shared<State>,
    /// Unless only the end of a video will tell.
    #[pyo3(get)]
    count: Option<u64>,
    #[pyo3(get)]
    fps: f64,
}

impl Film {
    fn of(reel: Reel, device: Shared<State>) -> Self {
        let timeline = match &reel {
            Reel::Stage(staged) => staged.0.stage.timeline(),
            Reel::Replay(replay, _) => replay.timeline(),
        };
        Self { count: timeline.count(), fps: timeline.fps(), reel: Shared::new(reel), device }
    }
}

#[pymethods]
impl Film {
    /// It has an upload of its own, so the scene may change meanwhile.
    #[new]
    fn new(py: Python<'_>, device: &Device, model: &Model, words: Words, wanted: Wanted) -> PyResult<Self> {
        let (device, model) = (device.state.clone(), model.snapshot());
        work::run(py, move || {
            let options = parse(Task::Render, &words)?;
            let mut staged = Staged::new(&model, &options, Goal::Frames, &mut device.lock().renderer)?;
            staged.stage.lighten();
            Ok(Self::of(Reel::Stage((staged, options, wanted).into()), device))
        })
    }

    fn next(&self, py: Python<'_>) -> PyResult<Option<Shot>> {
        let (reel, device) = (self.reel.clone(), self.device.clone());
        work::run(py, move || {
            let mut device = device.lock();
            match &mut *reel.lock() {
                Reel::Stage(staged) => staged.0.next(&mut device.renderer, &staged.1, staged.2),
                Reel::Replay(replay, next) => Ok(replay.next_frame()?.map(|picture| {
                    *next += 1;
                    Shot::of(picture, *next - 1)
                })),
            }
        })
    }
}

#[pyclass(frozen, module = "subline._native")]
pub struct Map(Arc<AddressMap>);

#[pymethods]
impl Map {
    /// The map and its warnings.
    #[staticmethod]
    fn bake(
        py: Python<'_>,
        device: &Device,
        model: &Model,
        live: Vec<String>,
        words: Words,
    ) -> PyResult<(Self, Vec<String>)> {
        let (device, model) = (device.state.clone(), model.snapshot());
        work::run(py, move || {
            let options = parse(Task::Bake, &words)?;
            let stage = Stage::new(&model.name, Scene::clone(&model.scene), &options, Goal::Picture)?;
            let map = stage.bake(&mut device.lock().renderer, &live)?;
            let warnings = stage.scene.warnings.iter().chain(map.warnings());
            let warnings = warnings.map(|text| format!("{}: {text}", stage.name)).collect();
            Ok((Self(map.into()), warnings))
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, words: Words) -> PyResult<Self> {
        work::run(py, move || Ok(Self(parse(Task::Remap, &words)?.load_map(&path)?.into())))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let map = self.0.clone();
        work::run(py, move || Ok(map.save(path)?))
    }

    #[getter]
    fn size(&self) -> (u32, u32) {
        self.0.size().into()
    }

    #[getter]
    fn materials(&self) -> Vec<String> {
        self.0.materials().map(String::from).collect()
    }

    /// Every frame if `all`, or else one.
    fn play(&self, py: Python<'_>, device: &Device, words: Words, linear: bool, all: bool) -> PyResult<Film> {
        let (device, map) = (device.state.clone(), self.0.clone());
        let goal = if all { Goal::Frames } else { Goal::Picture };
        let precision = if linear { Precision::Linear } else { Precision::default() };
        work::run(py, move || {
            let options = parse(Task::Remap, &words)?;
            let replay = Replay::new(AddressMap::clone(&map), &options, goal, precision, &device.lock().renderer)?;
            let first = replay.timeline().first();
            Ok(Film::of(Reel::Replay(replay.into(), first), device))
        })
    }
}
