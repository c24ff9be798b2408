//! Options, which come from Python by name and as text.

use std::ffi::OsString;

use pyo3::prelude::*;
use subline::Picture;
use subline::stage::{Options, Task};

use crate::arrays::{Pixels, picture};
use crate::error::{Result, misuse, raised};

/// The options, and the pictures that some of them name in place of files.
#[derive(FromPyObject)]
pub struct Words(Vec<(String, OsString)>, #[pyo3(from_py_with = pictures)] Vec<(String, Picture)>);

fn pictures(given: &Bound<'_, PyAny>) -> PyResult<Vec<(String, Picture)>> {
    let given: Vec<(String, Pixels<'_>)> = given.extract()?;
    given.into_iter().map(|(name, pixels)| Ok((name, picture(&pixels)?))).collect()
}

pub fn parse(task: Task, Words(texts, pictures): &Words) -> Result<Options> {
    let mut options = Options::new(task);
    pictures.iter().for_each(|(name, picture)| _ = options.provide(name, picture.clone()));
    texts.iter().try_for_each(|(name, value)| options.set(name, value).map(drop)).map(|()| options)
}

/// The name, the heading and whether it repeats, of each option of that subcommand.
#[pyfunction]
pub fn options(subcommand: &str) -> PyResult<Vec<(&'static str, &'static str, bool)>> {
    let task = match subcommand {
        "render" => Task::Render,
        "bake" => Task::Bake,
        "remap" => Task::Remap,
        "info" => Task::Info,
        _ => return Err(raised(misuse(format!("there is no subcommand {subcommand:?}")))),
    };
    Ok(task.options().map(|spec| (spec.name, spec.heading, spec.repeats)).collect())
}
