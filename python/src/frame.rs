//! Pictures and cameras, on their way to and from Python.

use std::path::PathBuf;

use bytemuck::{Pod, cast_slice, pod_collect_to_vec};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use subline::stage::{Output, Task};
use subline::{Camera, DataPasses, Picture, Projection, View};

use crate::error::{misuse, raised};
use crate::words::{Words, parse};
use crate::work;

/// One frame.
#[pyclass(frozen, module = "subline._native")]
pub struct Shot {
    pub picture: Picture,
    pub data: DataPasses,
    #[pyo3(get)]
    pub number: u64,
    /// As JSON. An address map has none.
    #[pyo3(get)]
    pub camera: Option<String>,
    #[pyo3(get)]
    pub warnings: Vec<String>,
}

fn copied<'py, T: Pod>(py: Python<'py>, values: &[T]) -> Bound<'py, PyByteArray> {
    PyByteArray::new(py, cast_slice(values))
}

#[pymethods]
impl Shot {
    #[getter]
    fn size(&self) -> (u32, u32) {
        self.picture.size().into()
    }

    /// The bytes of `srgb8` or `linear` pixels, or of a data pass.
    fn plane<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyByteArray>> {
        Ok(match name {
            "srgb8" => copied(py, &self.picture.to_srgb8()),
            "linear" => copied(py, &self.picture.to_linear()),
            "depth" => copied(py, &self.data.depth),
            "normals" => copied(py, &self.data.normals),
            "ids" => copied(py, &self.data.ids),
            "uv" => copied(py, &self.data.uvs),
            _ => return Err(raised(misuse(format!("there is no pass {name:?}")))),
        })
    }
}

/// A size, whether the pixels are linear floats, and their bytes.
pub type Pixels<'py> = ([u32; 2], bool, Bound<'py, pyo3::types::PyBytes>);

pub fn picture((size, is_linear, bytes): &Pixels<'_>) -> PyResult<Picture> {
    let picture = match is_linear {
        true => Picture::from_linear(*size, pod_collect_to_vec(bytes.as_bytes())),
        false => Picture::from_srgb8(*size, pod_collect_to_vec(bytes.as_bytes())),
    };
    picture.map_err(raised)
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
