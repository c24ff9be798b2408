//! `cargo xtask lint-python`: ruff and mypy on the project's Python, and stubtest on the package.

use std::process::Command;

use anyhow::Result;

use crate::{python, shell, wheel};

/// `pyproject.toml` has their settings. Tests need no annotations.
const CHECKS: [&str; 3] = [
    "ruff check examples python xtask",
    "ruff format --check examples python xtask",
    "mypy examples python/cpu python/subline xtask",
];

pub fn run() -> Result<()> {
    // The checkers are pinned, so that a new rule does not fail old code. The others are there for their types.
    let packages = ["ruff==0.17.*", python::MYPY, "distributed", "f3d>=4,<5", "numpy", "pillow"];
    let python = python::environment("lint", &packages)?;
    for check in CHECKS {
        shell::run(Command::new(&python).current_dir(shell::root()).arg("-m").args(check.split(' ')))?;
    }
    shell::run(Command::new(wheel::installed()?).current_dir(shell::root()).args(["-m", "mypy.stubtest", "subline"]))
}
