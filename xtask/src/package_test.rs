//! `cargo xtask package-test`: each way to get Subline must work away from the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use subline::Picture;

use crate::{setup, shell};

/// A program that has only the library.
const OUTSIDE_PROGRAM: &str = "
use subline::{Material, Mesh, Renderer, Scene, View};

fn main() -> Result<(), subline::Error> {
    let mut scene = Scene::default();
    let red = scene.add_material(Material::unlit([1.0, 0.0, 0.0]));
    scene.add_mesh(Mesh::polygon(&[[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]], red));
    let mut renderer = Renderer::headless()?;
    let scene = renderer.upload(&scene)?;
    let picture = renderer.render_image(&scene, &View::fit(&scene, [64, 64]))?;
    assert_eq!(picture.srgb8_at(32, 32), [255, 0, 0, 255]);
    assert_ne!(picture.srgb8_at(0, 0), [255, 0, 0, 255]);
    Ok(())
}
";

pub fn run() -> Result<()> {
    setup::ensure(&[setup::ADAPTER])?;
    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    let root = shell::root().display().to_string();
    install_and_render(outside, "checkout", &["--path", &root])?;
    // This one has only what is committed.
    install_and_render(outside, "git", &["--git", &format!("file://{root}"), "subline"])?;
    let package = unpack_package(outside)?;
    install_and_render(outside, "package", &["--path", &package.display().to_string()])?;
    use_library(&outside.join("library"), &package)?;
    println!("4 passed, 0 failed");
    Ok(())
}

/// All share the checkout's build folder, so that wgpu is not built each time.
fn cargo(folder: &Path) -> Command {
    let mut cargo = shell::cargo();
    cargo.current_dir(folder).env("CARGO_TARGET_DIR", shell::target());
    cargo
}

fn install_and_render(outside: &Path, name: &str, source: &[&str]) -> Result<()> {
    let prefix = outside.join(name);
    // Or cargo could take the build of another source for this one's.
    shell::run(cargo(shell::root()).args(["clean", "--release", "--package", "subline"]))?;
    shell::run(cargo(outside).args(["install", "--locked"]).args(source).arg("--root").arg(&prefix))?;
    let mut render = Command::new(prefix.join("bin/subline"));
    shell::run(render.current_dir(&prefix).args(["render", "--size", "160x90", "-o", "picture.png"]))?;
    let picture = Picture::load(prefix.join("picture.png"))?;
    let colors: std::collections::HashSet<_> = picture.to_srgb8().iter().copied().collect();
    ensure!(picture.size() == [160, 90] && colors.len() > 500, "the binary from the {name} drew no proper picture");
    Ok(())
}

fn unpack_package(outside: &Path) -> Result<PathBuf> {
    shell::run(cargo(shell::root()).args([
        "package",
        "--package",
        "subline",
        "--locked",
        "--no-verify",
        "--allow-dirty",
    ]))?;
    let id = shell::read(cargo(shell::root()).args(["pkgid", "subline"]))?;
    let name = format!("subline-{}", id.trim().rsplit(['#', '@']).next().context("cargo gave no version")?);
    let archive = shell::target().join("package").join(format!("{name}.crate"));
    // With the archive's own old dates, cargo would take the checkout's build for this one's.
    shell::run(Command::new("tar").current_dir(outside).arg("-xmzf").arg(archive))?;
    Ok(outside.join(name))
}

fn use_library(folder: &Path, package: &Path) -> Result<()> {
    fs::create_dir_all(folder.join("src"))?;
    let manifest = format!(
        "[package]\nname = \"outside\"\nedition = \"2024\"\n\n\
         [dependencies]\nsubline = {{ path = '{}', default-features = false }}\n",
        package.display()
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), OUTSIDE_PROGRAM)?;
    fs::copy(package.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let tree = shell::read(cargo(folder).args(["tree", "--prefix", "none"]))?;
    let has = |name: &str| tree.lines().any(|line| line.split(' ').next() == Some(name));
    ensure!(
        has("wgpu") && !has("winit") && !has("clap"),
        "the library alone must have neither winit nor clap:\n{tree}"
    );
    shell::run(cargo(folder).args(["run", "--release"]))
}
