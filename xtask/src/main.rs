//! The project's chores, as `cargo xtask COMMAND`. Each command has a module of its name.

mod baseline;
mod bench;
mod blocks;
mod cluster_test;
mod compare_drivers;
mod demo;
mod driver;
mod gallery;
mod lint_python;
mod package_test;
mod pip_test;
#[cfg(target_os = "linux")]
mod portability;
mod python;
mod semver;
mod setup;
mod shell;
mod test;
mod validate;
mod wheel;

use std::process::ExitCode;

use clap::Parser;

/// Set-up, tests, validation and benchmark for Subline.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Install a driver if there is none, and render the built-in scene.
    Demo(demo::Args),
    /// Install what the tests need, and run them all.
    Test(test::Args),
    /// Compare the pipeline with the CPU reference, and write a page of the pictures.
    Validate(validate::Args),
    /// Make the pictures for the README and the docs.
    Gallery(gallery::Args),
    /// Check that the built-in scenes look the same on other software drivers.
    CompareDrivers(compare_drivers::Args),
    /// Put every shader through the translators, the validation layer and the compilers of real GPUs.
    #[cfg(target_os = "linux")]
    Portability(portability::Args),
    /// A part of that check that needs a process of its own.
    #[cfg(target_os = "linux")]
    #[command(subcommand, hide = true)]
    PortabilityChild(portability::Child),
    /// Check that programs written against the first release still build.
    Semver,
    /// Check that Subline installs and works away from the checkout.
    PackageTest,
    /// Check the same of the Python package: from its wheel, the checkout and a git URL.
    PipTest(pip_test::Args),
    /// Check that the cluster example survives the loss of a worker.
    ClusterTest,
    /// Build the Python package's wheel, and one of a software driver for it.
    Wheel,
    /// Run ruff and mypy on the Python files, and stubtest on the package.
    LintPython,
    /// Time Subline beside an ordinary render pipeline.
    Bench(Box<bench::Args>),
    /// A part of the benchmark that needs a process of its own.
    #[command(subcommand, hide = true)]
    BenchChild(bench::Child),
}

fn main() -> ExitCode {
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has started.
        unsafe { std::env::set_var(shell::NO_DESKTOP, "1") };
    }
    let is_rustdoc = std::env::var_os(semver::AS_RUSTDOC).is_some();
    match if is_rustdoc { semver::as_rustdoc(std::env::args_os().skip(1)) } else { run(Task::parse()) } {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(task: Task) -> anyhow::Result<()> {
    match task {
        Task::Demo(args) => demo::run(&args),
        Task::Test(args) => test::run(&args),
        Task::Validate(args) => validate::run(&args),
        Task::Gallery(args) => gallery::run(&args),
        Task::CompareDrivers(args) => compare_drivers::run(&args),
        #[cfg(target_os = "linux")]
        Task::Portability(args) => portability::run(&args),
        #[cfg(target_os = "linux")]
        Task::PortabilityChild(child) => portability::run_child(&child),
        Task::Semver => semver::run(),
        Task::PackageTest => package_test::run(),
        Task::PipTest(args) => pip_test::run(&args),
        Task::ClusterTest => cluster_test::run(),
        Task::Wheel => wheel::run(),
        Task::LintPython => lint_python::run(),
        Task::Bench(args) => bench::run(&args),
        Task::BenchChild(child) => bench::run_child(&child),
    }
}
