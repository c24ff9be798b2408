//! `cargo xtask test`: set-up, then every test.

use anyhow::Result;

use crate::{setup, shell};

#[derive(clap::Args)]
pub struct Args {
    /// Passed on to `cargo test`, such as a part of a test's name.
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    cargo: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    setup::ensure(&[setup::ADAPTER, setup::FFMPEG, setup::VIRTUAL_DISPLAY])?;
    shell::run(shell::cargo().args(["test", "--release", "--workspace", "--no-fail-fast"]).args(&args.cargo))
}
