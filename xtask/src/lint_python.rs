//! `cargo xtask lint-python`: ruff and mypy on the project's Python.

use std::process::Command;

use anyhow::Result;

use crate::{python, shell};

const FOLDERS: [&str; 2] = ["examples", "xtask"];

pub fn run() -> Result<()> {
    // The checkers are pinned, so that a new rule does not fail old code. The others are there for their types.
    let python = python::environment("lint", &["ruff==0.17.*", "mypy==2.4.*", "distributed", "f3d>=4,<5"])?;
    let checks: [&[&str]; 3] = [
        &["ruff", "check", "--line-length=120"],
        &["ruff", "format", "--check", "--line-length=120"],
        &["mypy", "--strict", "--untyped-calls-exclude=distributed"],
    ];
    for check in checks {
        shell::run(Command::new(&python).current_dir(shell::root()).arg("-m").args(check).args(FOLDERS))?;
    }
    Ok(())
}
