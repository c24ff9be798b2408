//! NumPy's arrays. They cross flat, and Python gives them their shapes.

use bytemuck::{Pod, cast_vec, try_cast_slice};
use numpy::{Element, IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use subline::Picture;

use crate::error::{misuse, raised};

pub type Floats<'py> = PyReadonlyArray1<'py, f32>;

/// A copy, so many numbers at a time.
pub fn rows<T: Element + Pod, Row: Pod>(array: &PyReadonlyArray1<'_, T>) -> PyResult<Vec<Row>> {
    let rows = try_cast_slice(array.as_slice()?).map_err(|_| raised(misuse("an array ends within a row")))?;
    Ok(rows.to_vec())
}

/// The array takes the memory over.
pub fn flat<T: Element + Pod>(py: Python<'_>, rows: Vec<impl Pod>) -> Bound<'_, PyAny> {
    cast_vec::<_, T>(rows).into_pyarray(py).into_any()
}

/// A picture's size and its pixels.
#[derive(FromPyObject)]
pub enum Pixels<'py> {
    Srgb8([u32; 2], PyReadonlyArray1<'py, u8>),
    Linear([u32; 2], Floats<'py>),
}

pub fn picture(pixels: &Pixels<'_>) -> PyResult<Picture> {
    let picture = match pixels {
        Pixels::Srgb8(size, levels) => Picture::from_srgb8(*size, rows(levels)?),
        Pixels::Linear(size, light) => Picture::from_linear(*size, rows(light)?),
    };
    picture.map_err(raised)
}
