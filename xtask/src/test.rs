//! `cargo xtask test`: set-up, then every test.

use anyhow::Result;

use crate::driver::Driver;
use crate::{compare_drivers, setup, shell};

#[derive(clap::Args)]
pub struct Args {
    /// Run on this software driver, and compare its pictures with those of the system's lavapipe.
    #[arg(long)]
    driver: Option<Driver>,
    /// Passed on to `cargo test`, such as a part of a test's name.
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    cargo: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    setup::ensure(&[setup::ADAPTER, setup::FFMPEG, setup::VIRTUAL_DISPLAY])?;
    let mut test = shell::cargo();
    if let Some(driver) = args.driver {
        test.envs(driver.environment()?);
    }
    shell::run(test.args(["test", "--release", "--workspace", "--no-fail-fast"]).args(&args.cargo))?;
    match args.driver {
        None | Some(Driver::Lavapipe) => Ok(()),
        Some(other) => compare_drivers::compare(&[other]),
    }
}
