//! Options, which come from Python by name and as text.

use std::ffi::OsString;

use pyo3::prelude::*;
use subline::stage::{Options, Task};

use crate::error::{Result, misuse, raised};

pub type Words = Vec<(String, OsString)>;

pub fn parse(task: Task, words: &Words) -> Result<Options> {
    let mut options = Options::new(task);
    words.iter().try_for_each(|(name, value)| options.set(name, value).map(drop)).map(|()| options)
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
