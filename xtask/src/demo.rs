//! `cargo xtask demo`: set-up, then a picture of the built-in scene.

use std::path::PathBuf;

use anyhow::Result;

use crate::{setup, shell};

#[derive(clap::Args)]
pub struct Args {
    /// Where the picture goes.
    #[arg(short, long, default_value = "demo.png")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    setup::ensure(&[setup::ADAPTER])?;
    let mut render = std::process::Command::new(shell::build_subline()?);
    shell::run(render.args(["render", "--shadows", "-o"]).arg(&args.output))?;
    eprintln!("The picture is {}", std::path::absolute(&args.output)?.display());
    Ok(())
}
