//! `subline._native`: what the Python package needs of the library. `python/subline/_native.pyi` describes it.
//!
//! Python checks and converts arrays, and spells options as the command does. All that takes time runs through
//! [`work::run`].

// It is tested from Python.
#![cfg(not(test))]

mod arrays;
#[allow(dead_code, reason = "its `main`")]
#[path = "../../src/bin/subline/main.rs"]
mod command;
mod error;
mod film;
mod frame;
mod renderer;
mod scene;
mod words;
mod work;

// Its modules look for each other at the crate's root.
use command::*;
use pyo3::prelude::*;

/// Runs the `subline` command, and ends the process.
#[pyfunction]
fn run_command(arguments: Vec<std::ffi::OsString>) {
    command::start(arguments)
}

/// The names of this machine's adapters, the preferred one first.
#[pyfunction]
fn adapter_names(py: Python<'_>) -> PyResult<Vec<String>> {
    work::run(py, || Ok(subline::adapters().into_iter().map(|adapter| adapter.name).collect()))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<error::Error>())?;
    module.add_class::<film::Film>()?;
    module.add_class::<film::Map>()?;
    module.add_class::<frame::Shot>()?;
    module.add_class::<renderer::Device>()?;
    module.add_class::<scene::Model>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(adapter_names, module)?)?;
    module.add_function(wrap_pyfunction!(frame::camera_at, module)?)?;
    module.add_function(wrap_pyfunction!(frame::check_camera, module)?)?;
    module.add_function(wrap_pyfunction!(frame::save_picture, module)?)?;
    module.add_function(wrap_pyfunction!(words::options, module)?)?;
    module.add_function(wrap_pyfunction!(work::is_busy, module)?)
}
