//! `cargo xtask wheel`: the Python package, and the driver that goes with it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{python, setup, shell};

const BUILDERS: &[&str] = &["maturin>=1.9,<2", "patchelf; sys_platform == 'linux'"];
/// For the tests, the examples and stubtest.
const COMPANY: &[&str] = &["cascadio", "distributed", python::MYPY, "numpy", "pillow", "pytest", "trimesh"];

pub fn run() -> Result<()> {
    let wheels = build()?;
    if wheels.len() == 1 {
        eprintln!("There is no wheel of the driver: it is made of Debian's or Ubuntu's packages.");
    }
    wheels.iter().for_each(|wheel| println!("{}", wheel.display()));
    Ok(())
}

/// Returns the package's wheel, and where the system has dpkg the driver's.
pub fn build() -> Result<Vec<PathBuf>> {
    let (builder, folder) = (python::environment("wheel", BUILDERS)?, shell::target().join("wheels"));
    let named = |start: &str| shell::find(&folder, &|name| name.starts_with(start) && name.ends_with(".whl"));
    // One for another version or system would be taken for ours.
    while let Some(old) = named("subline-") {
        fs::remove_file(old)?;
    }
    shell::run(tool(&builder)?.args(["-m", "maturin", "build", "--release", "--out"]).arg(&folder))?;
    let package = named("subline-").context("maturin made no wheel")?;
    if !shell::on_path("dpkg-query") {
        return Ok(vec![package]);
    }

    setup::ensure(&[setup::LAVAPIPE])?;
    let name = package.file_name().unwrap_or_default().to_string_lossy();
    let version = name.split('-').nth(1).context("the wheel's name has no version")?;
    let script = shell::root().join("python/cpu/build.py");
    // Packing takes a while, and gives the same until one of these changes.
    let sources = [script.clone(), script.with_file_name("subline_cpu/__init__.py"), "/var/lib/dpkg/status".into()];
    let time = |path: &PathBuf| path.metadata().and_then(|file| file.modified()).ok();
    let start = format!("subline_cpu-{version}-");
    if named(&start).is_none_or(|wheel| sources.iter().any(|source| time(source) > time(&wheel))) {
        while let Some(old) = named("subline_cpu-") {
            fs::remove_file(old)?;
        }
        shell::run(tool(&builder)?.arg(script).arg(version).arg(&folder))?;
    }
    let driver = named(&start).context("there is no wheel of the driver")?;
    Ok(vec![package, driver])
}

/// The interpreter, with its environment's programs on the PATH.
fn tool(python: &Path) -> Result<Command> {
    let (mut command, path) = (shell::beside_cargo(python), std::env::var_os("PATH").unwrap_or_default());
    let folders = python.parent().map(PathBuf::from).into_iter().chain(std::env::split_paths(&path));
    command.env("PATH", std::env::join_paths(folders)?);
    Ok(command)
}

/// Builds the wheels, and returns the interpreter of an environment in which they are installed.
pub fn installed() -> Result<PathBuf> {
    let (wheels, python) = (build()?, python::environment("package", COMPANY)?);
    shell::run(python::pip_install(&python).args(["--quiet", "--no-deps", "--force-reinstall"]).args(wheels))?;
    Ok(python)
}
