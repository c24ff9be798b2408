//! `cargo xtask test`: set-up, then every test.

use anyhow::Result;

use crate::driver::Driver;
use crate::{compare_drivers, setup, shell, wheel};

#[derive(clap::Args)]
pub struct Args {
    /// Run on this software driver, and compare its pictures with those of the system's lavapipe.
    #[arg(long)]
    driver: Option<Driver>,
    /// Passed on to `cargo test`, such as a part of a test's name. The Python tests are then left out.
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    cargo: Vec<String>,
}

pub fn run(args: &Args) -> Result<()> {
    setup::ensure(&[setup::ADAPTER, setup::FFMPEG, setup::VIRTUAL_DISPLAY])?;
    let driver = args.driver.map(Driver::environment).transpose()?;
    let driver = || driver.iter().flatten().cloned();
    shell::run(
        shell::cargo().envs(driver()).args(["test", "--release", "--workspace", "--no-fail-fast"]).args(&args.cargo),
    )?;
    if args.cargo.is_empty() {
        shell::run(shell::beside_cargo(wheel::installed()?).envs(driver()).args(["-m", "pytest", "-q"]))?;
    }
    match args.driver {
        None | Some(Driver::Lavapipe) => Ok(()),
        Some(other) => compare_drivers::compare(&[other]),
    }
}
