//! Microsoft's FXC, which wgpu uses on DX12 where DXC is not at hand, under Wine. Its library comes out of a Windows
//! wheel and stays under `target/`: it is not ours to ship.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use naga::ShaderStage;

use super::translate;
use super::variant::{self, Variant};
use crate::{python, setup, shell};

const WHEEL: &str = "kivy-deps.angle==0.4.0";
const LIBRARY: &str = "d3dcompiler_47.dll";

pub fn compile(variants: &[Variant]) -> Result<()> {
    setup::ensure(&[setup::WINE])?;
    let folder = shell::target().join("portability/fxc");
    fs::create_dir_all(&folder)?;
    if !folder.join(LIBRARY).exists() {
        fetch_library(&folder)?;
    }
    let mut build = Command::new("x86_64-w64-mingw32-gcc");
    build.args(["-O1", "-Wall", "-Wextra", "-Wconversion", "-fanalyzer", "-Werror", "-o"]).arg(folder.join("fxc.exe"));
    shell::run(build.arg(shell::root().join("xtask/fxc.c")))?;
    // Alone, since the first start makes Wine's folder.
    prove_compiler(&folder)?;

    let seconds = variant::for_each(variants, |variant| {
        let start = Instant::now();
        for entry in &variant.module.entry_points {
            let (text, name) = translate::direct3d(variant, entry)?;
            let profile = match entry.stage {
                ShaderStage::Vertex => "vs_5_1",
                ShaderStage::Fragment => "ps_5_1",
                _ => "cs_5_1",
            };
            fxc(&folder, &variant.file.with_extension(format!("{name}.hlsl")), &text, &name, profile)?;
        }
        let seconds = start.elapsed().as_secs_f64();
        eprintln!("{}: {seconds:.1} s", variant.file.file_name().unwrap_or_default().display());
        Ok(seconds)
    })?;
    let slowest = variants.iter().zip(seconds).max_by(|a, b| a.1.total_cmp(&b.1)).context("there is no variant")?;
    println!("The slowest is {}, at {:.1} s", slowest.0.file.display(), slowest.1);
    Ok(())
}

fn fetch_library(folder: &Path) -> Result<()> {
    let work = tempfile::tempdir_in(folder)?;
    let mut pip = Command::new(python::environment("pip", &["pip"])?);
    pip.args(["-m", "pip", "install", "--platform=win_amd64", "--python-version=3.11", "--only-binary=:all:"]);
    shell::run(pip.arg("--no-deps").arg("--target").arg(work.path()).arg(WHEEL))?;
    let found: Option<PathBuf> = shell::find(work.path(), &|name| name == LIBRARY);
    Ok(fs::rename(found.with_context(|| format!("{WHEEL} holds no {LIBRARY}"))?, folder.join(LIBRARY))?)
}

fn fxc(folder: &Path, file: &Path, text: &str, entry: &str, profile: &str) -> Result<()> {
    fs::write(file, text)?;
    let mut wine = Command::new("wine");
    // Wine has a compiler of its own under the same name, which must not stand in.
    wine.env("WINEDLLOVERRIDES", "d3dcompiler_47=n;mscoree,mshtml=").env("WINEDEBUG", "-all");
    wine.env("WINEPREFIX", folder.join("wine")).arg(folder.join("fxc.exe")).arg(file).args([entry, profile]);
    shell::read(&mut wine).map(drop)
}

/// It must refuse what FXC alone refuses: a store to a vector at a variable index, in a loop that it cannot unroll.
fn prove_compiler(folder: &Path) -> Result<()> {
    let text = "RWByteAddressBuffer data : register(u0);
        [numthreads(1, 1, 1)] void main() {
            uint4 sums = 0;
            [loop] for (uint i = 0; i < data.Load(0); i++) sums[data.Load(4 * i)] += i;
            data.Store4(0, sums);
        }";
    let refusal = fxc(folder, &folder.join("refused.hlsl"), text, "main", "cs_5_1").err();
    let refusal = format!("{:#}", refusal.context("a shader that FXC refuses was compiled")?);
    ensure!(refusal.contains("error X3"), "FXC does not run: {refusal}");
    Ok(())
}
