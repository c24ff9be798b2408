//! Virtual environments under `target/`, so that the system's Python stays as it is.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{setup, shell};

/// Pinned, so that a new rule does not fail old code.
pub const MYPY: &str = "mypy==2.4.*";

/// Makes an environment of that name with these packages, if it is not there yet, and returns its interpreter.
pub fn environment(name: &str, packages: &[&str]) -> Result<PathBuf> {
    let folder = shell::target().join("python").join(name);
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    // Written last, so that an interrupted install is done again.
    let (stamp, wanted) = (folder.join("installed.txt"), packages.join("\n"));
    if !python.exists() || std::fs::read_to_string(&stamp).ok().as_ref() != Some(&wanted) {
        setup::ensure(&[setup::PYTHON])?;
        shell::run(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))?;
        shell::run(pip_install(&python).args(packages))?;
        std::fs::write(stamp, wanted)?;
    }
    Ok(python)
}

/// pip in that interpreter's environment, to be given what it installs.
pub fn pip_install(python: &Path) -> Command {
    let mut pip = shell::beside_cargo(python);
    pip.args(["-m", "pip", "install", "--disable-pip-version-check"]);
    pip
}
