//! `cargo xtask pip-test`: each way to get the Python package must work in a new environment, away from the checkout.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};

use crate::{python, setup, shell, wheel};

/// The README reads `ship.glb`, and a format is told from the content.
const MODEL: &str = "v 0 0 0\nv 3 0 0\nv 0 0 3\nv 1 2 1\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
const COMMAND: &str = "render ship.glb -o command.png --size 512x512 --background transparent";

#[derive(clap::Args)]
pub struct Args {
    /// The interpreter to make the environments with.
    #[arg(long, default_value = "python3")]
    python: OsString,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(cfg!(unix), "this test needs a Unix system");
    setup::ensure(&[setup::ADAPTER, setup::PYTHON])?;
    let root = shell::root();
    install_and_render(args, wheel::build()?.swap_remove(0).into())?;
    install_and_render(args, root.into())?;
    // This one has only what is committed.
    let from_git = install_and_render(args, format!("git+file://{}", root.display()).into());
    // Or cargo would take that build for the checkout's.
    for source in ["src/lib.rs", "python/src/lib.rs"] {
        File::open(root.join(source))?.set_modified(SystemTime::now())?;
    }
    from_git?;
    println!("3 passed, 0 failed");
    Ok(())
}

/// All share the checkout's build folder, so that wgpu is not built each time.
fn install_and_render(args: &Args, source: OsString) -> Result<()> {
    let outside = tempfile::tempdir()?;
    let (folder, programs) = (outside.path(), outside.path().join("environment/bin"));
    shell::run(Command::new(&args.python).args(["-m", "venv"]).arg(folder.join("environment")))?;
    let mut pip = python::pip_install(&programs.join("python"));
    shell::run(pip.current_dir(folder).env("CARGO_TARGET_DIR", shell::target()).arg(&source))?;

    let readme = fs::read_to_string(shell::root().join("README.md"))?;
    let lines = readme.split("```python").nth(1).and_then(|rest| rest.split("```").next());
    fs::write(folder.join("readme.py"), lines.context("the README has no Python")?)?;
    fs::write(folder.join("ship.glb"), MODEL)?;
    shell::run(Command::new(programs.join("python")).current_dir(folder).arg("readme.py"))?;
    shell::run(Command::new(programs.join("subline")).current_dir(folder).args(COMMAND.split(' ')))?;
    let [ours, theirs] = ["ship.png", "command.png"].map(|name| pixels(&folder.join(name)));
    let (ours, theirs) = (ours?, theirs?);
    let is_drawn = ours.iter().filter(|pixel| pixel[3] == 255).count() > ours.len() / 10;
    ensure!(
        is_drawn && ours == theirs,
        "from {}, the README's lines do not give the command's picture",
        source.display()
    );
    Ok(())
}

fn pixels(file: &Path) -> Result<Vec<[u8; 4]>> {
    Ok(subline::Picture::load(file)?.to_srgb8().into_owned())
}
