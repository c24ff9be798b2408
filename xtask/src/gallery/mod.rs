//! `cargo xtask gallery`: the pictures of the README and the recipes, and one for each method in `docs/methods.md`.

mod lighting;
mod masks;
mod recipes;
mod textures;
mod uses;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use subline::media::SaveOptions;
use subline::remap::Remapper;
use subline::{Fit, Picture, Precision, Region, Renderer, Samples, Scene, Shadows, View, builtin};

use crate::{setup, shell};

/// The size of a panel.
const PANEL: [u32; 2] = [320, 240];
/// Transparent pixels between panels.
const GAP: u32 = 8;

/// Makes a figure's panels: without the method, then with it.
type Figure = fn(&mut Renderer) -> Result<Vec<Picture>>;

/// Makes a picture that is saved as it is.
type Whole = fn(&mut Renderer) -> Result<Picture>;

const FIGURES: [(&str, Figure); 12] = [
    ("masks", masks::samples),
    ("resolve", masks::resolve),
    ("levels", textures::levels),
    ("filter", textures::filter),
    ("fins", textures::fins),
    ("tiles", textures::tiles),
    ("substitution", textures::substitution),
    ("polar", lighting::polar),
    ("shadows", lighting::shadows),
    ("occlusion", lighting::occlusion),
    ("address-map", address_map),
    ("transfer", textures::transfer),
];

#[derive(clap::Args)]
pub struct Args {
    /// The folder for the pictures [default: docs/images].
    #[arg(long)]
    out: Option<PathBuf>,
    /// Only the pictures whose names start with this.
    #[arg(long, value_name = "START")]
    only: Option<String>,
}

pub fn run(args: &Args) -> Result<()> {
    let folder = args.out.clone().unwrap_or_else(|| shell::root().join("docs/images"));
    std::fs::create_dir_all(&folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let mut options = SaveOptions::default();
    options.jpeg_quality = 84;
    let save = |name: &str, picture: Picture| {
        let path = folder.join(name);
        picture.save_with(&path, &options).map(|()| println!("{}", path.display()))
    };
    setup::ensure(&[setup::ADAPTER])?;
    let mut renderer = Renderer::headless()?;
    let is_wanted = |name: &str| args.only.as_ref().is_none_or(|start| name.starts_with(start));
    let readme: [(&str, Whole); 2] = [("uses.jpg", uses::row), ("showcase.jpg", cover)];
    let wholes: Vec<_> = readme.into_iter().chain(recipes::PICTURES).filter(|(name, _)| is_wanted(name)).collect();
    let figures: Vec<_> = FIGURES.into_iter().filter(|(name, _)| is_wanted(&format!("{name}.png"))).collect();
    ensure!(wholes.len() + figures.len() > 0, "no picture's name starts so");
    for (name, whole) in wholes {
        save(name, whole(&mut renderer)?)?;
    }
    for (name, figure) in figures {
        save(&format!("{name}.png"), side_by_side(&figure(&mut renderer)?))?;
    }
    Ok(())
}

fn cover(renderer: &mut Renderer) -> Result<Picture> {
    let (scene, mut view) = showcase([1600, 900])?;
    view.settings.samples = Samples::X64;
    draw(renderer, &scene, &view)
}

/// The built-in scene, with shadows, from its own camera.
fn showcase(size: [u32; 2]) -> Result<(Scene, View)> {
    let scene = builtin::showcase();
    let mut view = View::new(scene.camera(0).context("the built-in scene has no camera")?, size);
    view.settings.shadows = Shadows::Fine;
    Ok((scene, view))
}

/// A part of the showcase, as large as a panel once it is enlarged `zoom` times.
fn detail(size: [u32; 2], origin: [u32; 2], zoom: u32) -> Result<(Scene, View)> {
    let (scene, mut view) = showcase(size)?;
    view.region = Some(Region { origin, size: PANEL.map(|side| side / zoom) });
    Ok((scene, view))
}

fn draw(renderer: &mut Renderer, scene: &Scene, view: &View) -> Result<Picture> {
    let uploaded = renderer.upload(scene)?;
    Ok(renderer.render_image(&uploaded, view)?)
}

/// Pictures of one size, with no gaps.
fn in_a_row(panels: &[Picture]) -> Picture {
    let [width, height] = panels[0].size();
    Picture::from_fn([width * panels.len() as u32, height], |x, y| panels[(x / width) as usize].srgb8_at(x % width, y))
}

/// Panels that are smaller than [`PANEL`] get larger pixels.
fn side_by_side(panels: &[Picture]) -> Picture {
    let pitch = PANEL[0] + GAP;
    Picture::from_fn([pitch * panels.len() as u32 - GAP, PANEL[1]], |x, y| {
        let (panel, x) = (&panels[(x / pitch) as usize], x % pitch);
        let zoom = PANEL[0] / panel.size()[0];
        if x < PANEL[0] { panel.srgb8_at(x / zoom, y / zoom) } else { [0; 4] }
    })
}

/// One bake: as it is, showing its addresses as red and green, and with another picture.
fn address_map(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let (scene, view) = detail([800, 450], [50, 70], 1)?;
    let screen = scene.materials.iter().position(|material| material.name == "screen").context("there is no screen")?;
    let map = renderer.bake(&scene, &view, &[screen])?;
    let mut remapper = Remapper::new(renderer, &map, Precision::Srgb8)?;
    let mut panels = vec![remapper.render_image()?];

    let forest = builtin::forest();
    let view = View::new(forest.camera(0).context("the forest has no camera")?, [640, 360]);
    for source in [Picture::from_fn([256, 256], |x, y| [x as u8, y as u8, 60, 255]), draw(renderer, &forest, &view)?] {
        remapper.set_picture("screen", &source, Fit::Stretch)?;
        panels.push(remapper.render_image()?);
    }
    Ok(panels)
}
