//! The library's failures as Python's exceptions.

use std::path::Path;

use pyo3::exceptions::{PyException, PyFileNotFoundError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use subline::import;
use subline::media::MediaError;
use subline::remap::RemapError;
use subline::stage::{Cause, StageError};

pyo3::create_exception!(subline, Error, PyException, "A model, a picture or the device failed.");

/// The same on every system that Python runs on.
const ENOENT: i32 = 2;

pub type Result<T> = std::result::Result<T, StageError>;

pub fn misuse(problem: impl Into<String>) -> StageError {
    Cause::Usage(problem.into()).into()
}

pub fn raised(error: impl Into<StageError>) -> PyErr {
    let error = error.into();
    let lacking = |path: &Path| {
        let is_missing = matches!(path.try_exists(), Ok(false));
        is_missing
            .then(|| PyFileNotFoundError::new_err((ENOENT, "No such file or directory", path.as_os_str().to_owned())))
    };
    let known = match &error.cause {
        Cause::UnknownOption(_) => Some(PyTypeError::new_err(error.to_string())),
        Cause::Usage(_) | Cause::Render(subline::Error::Scene(_)) => Some(PyValueError::new_err(error.to_string())),
        Cause::Import(cause) if matches!(cause.cause, import::Cause::Unreadable(_)) => lacking(&cause.path),
        Cause::Media(MediaError::Read { path, .. }) | Cause::Remap(RemapError::Read { path, .. }) => lacking(path),
        Cause::Media(MediaError::Write { path, .. }) | Cause::Remap(RemapError::Write { path, .. }) => {
            path.parent().filter(|folder| !folder.is_empty()).and_then(lacking)
        }
        _ => None,
    };
    known.unwrap_or_else(|| Error::new_err(error.to_string()))
}
