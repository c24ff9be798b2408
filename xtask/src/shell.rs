//! The checkout's folders, and running other programs.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// Turns off the Mesa layer that asks the desktop for its GPU, and prints an error where there is no desktop.
pub const NO_DESKTOP: &str = "NODEVICE_SELECT";

/// The top of the checkout.
pub fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Cargo's build folder, which also holds whatever a task fetches.
pub fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), |folder| root().join(folder))
}

/// The cargo that started this program, at the top of the checkout.
pub fn cargo() -> Command {
    beside_cargo(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// A program that runs cargo or tests, at the top of the checkout.
pub fn beside_cargo(program: impl AsRef<OsStr>) -> Command {
    let mut cargo = Command::new(program);
    // The tests must see for themselves whether Subline keeps Mesa quiet.
    cargo.current_dir(root()).env_remove(NO_DESKTOP);
    // `cargo run` describes this package in the environment. Some build scripts watch those variables, and
    // everything above them would be built again.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            cargo.env_remove(name);
        }
    }
    cargo
}

/// Whether a program of that name is on the `PATH`.
pub fn on_path(program: &str) -> bool {
    let file = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(&file).is_file())
}

/// The command as a user would type it.
pub fn spelled(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    std::iter::once(program).chain(command.get_args()).map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
}

/// Says what it runs, runs it, and fails if that does.
pub fn run(command: &mut Command) -> Result<()> {
    let line = spelled(command);
    eprintln!("$ {line}");
    let status = command.status().with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` failed ({status})");
    Ok(())
}

/// Runs a command quietly and returns what it prints. Its messages become the error if it fails.
pub fn read(command: &mut Command) -> Result<String> {
    let line = spelled(command);
    let output = command.stdin(Stdio::null()).output().with_context(|| format!("cannot start `{line}`"))?;
    let messages = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "`{line}` failed ({}): {}", output.status, messages.trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// This program again.
pub fn xtask() -> Result<Command> {
    Ok(Command::new(std::env::current_exe()?))
}

/// Builds the `subline` command and returns where it is.
pub fn build_subline() -> Result<PathBuf> {
    run(cargo().args(["build", "--release", "--package", "subline"]))?;
    Ok(target().join("release").join(format!("subline{}", std::env::consts::EXE_SUFFIX)))
}

/// The first file at any depth whose name is wanted.
pub fn find(folder: &Path, wanted: &dyn Fn(&str) -> bool) -> Option<PathBuf> {
    std::fs::read_dir(folder).ok()?.flatten().find_map(|entry| match entry.file_type().ok()? {
        kind if kind.is_dir() => find(&entry.path(), wanted),
        kind => (kind.is_file() && wanted(entry.file_name().to_str()?)).then(|| entry.path()),
    })
}
