//! Pictures and cameras, on their way to and from Python.

use std::mem::take;
use std::path::PathBuf;

use pyo3::prelude::*;
use subline::stage::{Output, Task};
use subline::{Camera, DataPasses, Picture, Projection, View};

use crate::arrays::{Pixels, flat, picture};
use crate::error::{misuse, raised};
use crate::words::{Words, parse};
use crate::work;

/// One frame.
#[pyclass(module = "subline._native")]
pub struct Shot {
    /// Until it is taken.
    pub picture: Option<Picture>,
    #[pyo3(get)]
    pub size: (u32, u32),
    pub data: DataPasses,
    #[pyo3(get)]
    pub number: u64,
    /// As JSON. An address map has none.
    #[pyo3(get)]
    pub camera: Option<String>,
    #[pyo3(get)]
    pub warnings: Vec<String>,
}

impl Shot {
    /// With no data, camera or warning.
    pub fn of(picture: Picture, number: u64) -> Self {
        let (size, data) = (picture.size().into(), DataPasses::default());
        Self { picture: Some(picture), size, data, number, camera: None, warnings: Vec::new() }
    }
}

#[pymethods]
impl Shot {
    /// Gives away the pixels as `srgb8` or `linear`, or a data pass.
    fn take<'py>(&mut self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        Ok(match name {
            "srgb8" => flat::<u8>(py, self.picture.take().map(Picture::into_srgb8).unwrap_or_default()),
            "linear" => flat::<f32>(py, self.picture.take().map(Picture::into_linear).unwrap_or_default()),
            "depth" => flat::<f32>(py, take(&mut self.data.depth)),
            "normals" => flat::<f32>(py, take(&mut self.data.normals)),
            "ids" => flat::<u32>(py, take(&mut self.data.ids)),
            "uv" => flat::<f32>(py, take(&mut self.data.uvs)),
            _ => return Err(raised(misuse(format!("there is no pass {name:?}")))),
        })
    }
}

#[pyfunction]
pub fn save_picture(py: Python<'_>, pixels: Pixels<'_>, path: PathBuf, words: Words) -> PyResult<()> {
    let picture = picture(&pixels)?;
    work::run(py, move || Output::new(path, &parse(Task::Render, &words)?)?.save(&picture))
}

/// The same camera with every key of its JSON.
#[pyfunction]
pub fn check_camera(json: &str) -> PyResult<String> {
    Ok(View::from_camera_json(json).map_err(raised)?.camera_json())
}

/// The JSON of the camera that `eye`, `target` and the lens's options give with no model.
#[pyfunction]
pub fn camera_at(words: Words, up: &str) -> PyResult<String> {
    let options = parse(Task::Render, &words).map_err(raised)?;
    options.check().map_err(raised)?;
    let given = options.viewpoint();
    let (eye, target) = given.eye.zip(given.target).ok_or_else(|| raised(misuse("it needs an eye and a target")))?;
    let mut camera = Camera::look_at(eye, target, crate::scene::axis(up)?);
    let parallel = given.ortho_height.map(|height| Projection::Orthographic(height / 2.0));
    camera.projection = given.fov.map(Projection::Perspective).or(parallel).unwrap_or(camera.projection);
    Ok(View::new(camera, options.size()).camera_json())
}
