//! `cargo xtask portability`: what can be learned about real GPUs without one. It shows that the shaders compile and
//! that Vulkan's rules are kept, not that a GPU draws the right picture.

mod amd;
mod frames;
mod fxc;
mod translate;
mod validation;
mod variant;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::{setup, shell};
use variant::Variant;

/// An old chip with few registers, and a recent one.
const AMD_FAMILIES: [&str; 2] = ["polaris10", "navi21"];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Check {
    /// Naga's translators to SPIR-V, MSL and HLSL.
    Translate,
    /// The Vulkan validation layer, on every pipeline and on real frames.
    Validation,
    /// AMD's compiler, with no vector register spilled.
    Amd,
    /// Microsoft's FXC, under Wine.
    Fxc,
}

#[derive(clap::Args)]
pub struct Args {
    /// Also compile with Microsoft's FXC under Wine, which is slow and installs about a gigabyte.
    #[arg(long)]
    fxc: bool,
    /// Only these checks.
    #[arg(long, value_name = "CHECKS", value_delimiter = ',', conflicts_with = "fxc")]
    only: Vec<Check>,
    /// Only the variants of these passes.
    #[arg(long, value_delimiter = ',')]
    passes: Vec<String>,
}

/// The loader and the drivers read their environment once, so each of these has a process of its own.
#[derive(clap::Subcommand)]
pub enum Child {
    Pipelines { folder: PathBuf },
    Frames,
    Amd { folder: PathBuf },
}

pub fn run_child(child: &Child) -> Result<()> {
    match child {
        Child::Pipelines { folder } => validation::pipelines(&Variant::read_all(folder)?),
        Child::Frames => validation::watch(frames::draw),
        Child::Amd { folder } => amd::compile(&Variant::read_all(folder)?),
    }
}

pub fn run(args: &Args) -> Result<()> {
    setup::ensure(&[setup::ADAPTER])?;
    let mut sources = subline::shader_variants()?;
    sources.iter_mut().for_each(|(pass, _)| *pass = pass.replace("::", "_"));
    for pass in &args.passes {
        ensure!(sources.iter().any(|(name, _)| name == pass), "there is no pass called {pass}");
    }
    sources.retain(|(name, _)| args.passes.is_empty() || args.passes.contains(name));
    let folder = shell::target().join("portability/shaders");
    Variant::write_all(&folder, &sources)?;
    let variants = Variant::read_all(&folder)?;
    println!("{} shader variants are in {}", variants.len(), folder.display());

    let child = |name: &str| -> Result<_> {
        let mut child = shell::xtask()?;
        child.args(["portability-child", name]);
        Ok(child)
    };
    let mut tally = Tally::default();
    let usual = |check: &&Check| args.fxc || **check != Check::Fxc;
    let all: Vec<_> = Check::value_variants().iter().filter(usual).copied().collect();
    for check in if args.only.is_empty() { &all } else { &args.only } {
        match check {
            Check::Translate => tally.check("SPIR-V, MSL and HLSL", || translate::check(&variants)),
            Check::Validation => {
                setup::ensure(&[setup::VALIDATION_LAYER])?;
                tally.check("Validation of pipelines", || validation::check(child("pipelines")?.arg(&folder)));
                for tuning in ["cpu", "gpu"] {
                    let frames = || validation::check(child("frames")?.env("SUBLINE_TUNING", tuning));
                    tally.check(&format!("Validation of frames, tuned for a {}", tuning.to_uppercase()), frames);
                }
            }
            Check::Amd => {
                setup::ensure(&[setup::RADV])?;
                let radv = setup::driver_manifest("radeon").context("the system has no RADV")?;
                for family in AMD_FAMILIES {
                    let mut amd = child("amd")?;
                    amd.arg(&folder).env("VK_DRIVER_FILES", &radv).env("VK_ICD_FILENAMES", &radv);
                    tally.check(&format!("AMD {family}"), || shell::run(amd.env("RADV_FORCE_FAMILY", family)));
                }
            }
            Check::Fxc => tally.check("FXC", || fxc::compile(&variants)),
        }
    }
    println!("portability: {} passed, {} failed", tally.passed, tally.failed.len());
    ensure!(tally.failed.is_empty(), "these failed: {}", tally.failed.join("; "));
    Ok(())
}

/// One failure does not stop the other checks.
#[derive(Default)]
struct Tally {
    passed: usize,
    failed: Vec<String>,
}

impl Tally {
    fn check(&mut self, name: &str, check: impl FnOnce() -> Result<()>) {
        println!("\n### {name}\n");
        let start = Instant::now();
        match check() {
            Ok(()) => {
                println!("{name} ... ok, in {:.0} s", start.elapsed().as_secs_f64());
                self.passed += 1;
            }
            Err(error) => {
                println!("{name} ... FAILED: {error:#}");
                self.failed.push(name.into());
            }
        }
    }
}
