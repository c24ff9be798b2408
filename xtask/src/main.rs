//! The project's chores, as `cargo xtask COMMAND`. Each command has a module of its name.

mod setup;
mod shell;
mod test;

use std::process::ExitCode;

use clap::Parser;

/// Set-up, tests, validation and benchmark for Subline.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Install what the tests need, and run them all.
    Test(test::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Test(args) => test::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
