//! Figures of cell textures.

use anyhow::Result;
use glam::{Affine2, Vec2, vec2};
use subline::{
    AlphaMode, Axis, Camera, Filter, Filtering, Material, Mesh, Picture, Projection, Renderer, Scene, Stripes, View,
    Wrap, builtin,
};

use super::{PANEL, detail, draw};

const SKY: [f32; 3] = [0.55, 0.68, 0.85];

fn view(eye: [f64; 3], target: [f64; 3], size: [u32; 2]) -> View {
    let mut view = View::new(Camera::look_at(eye, target, Axis::PlusY), size);
    view.settings.background = Some(SKY);
    view
}

/// An unlit floor, 200 wide, on which the picture repeats every `period`.
fn floor(picture: Picture, period: f32) -> Scene {
    let mut scene = Scene::default();
    let mut texture = scene.add_texture(picture);
    texture.transform = Affine2::from_scale(Vec2::splat(200.0 / period));
    let material = scene.add_material(Material::unlit([1.0; 3]).textured(texture));
    scene.add_mesh(Mesh::card([0.0; 3], [100.0, 0.0, 0.0], [0.0, 0.0, -100.0], material));
    scene
}

/// An unlit square that nearly fills a panel, and its view.
fn card(picture: Picture) -> (Scene, View) {
    let mut scene = Scene::default();
    let texture = scene.add_texture(picture).wrapped(Wrap::Clamp);
    let material = scene.add_material(Material::unlit([1.0; 3]).textured(texture));
    scene.add_mesh(Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material));
    let mut view = view([0.0, 0.0, 3.0], [0.0; 3], PANEL);
    view.camera.projection = Projection::Orthographic(1.05);
    (scene, view)
}

/// A chequered floor: the full picture alone, with levels, and with anisotropy too.
pub fn levels(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let squares =
        |x: u32, y: u32| if (x / 32 + y / 32).is_multiple_of(2) { [240, 236, 224, 255] } else { [30, 34, 48, 255] };
    let mut scene = floor(Picture::from_fn([64, 64], squares), 0.7);
    let mut view = view([0.0, 1.0, 0.0], [0.6, 0.0, -4.5], PANEL.map(|side| side / 2));
    view.settings.filter = Filtering::Trilinear;
    let panel = |(levels, anisotropy)| {
        scene.materials[0].base_color_map.iter_mut().for_each(|texture| texture.levels = levels);
        view.settings.anisotropy = anisotropy;
        draw(renderer, &scene, &view)
    };
    [(None, 1), (Some(Filter::Linear), 1), (Some(Filter::Linear), 8)].into_iter().map(panel).collect()
}

/// A part of the showcase at the size of a thumbnail, with the original filter and with the sharp one.
pub fn filter(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let (scene, mut view) = detail([480, 270], [0, 135], 2)?;
    let panel = |filter| {
        view.settings.filter = filter;
        draw(renderer, &scene, &view)
    };
    [Filtering::Trilinear, Filtering::Sharp].into_iter().map(panel).collect()
}

/// A picture that was not made to repeat, without and with tile blending.
pub fn tiles(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let sand = |x: u32, y: u32| {
        let (x, y) = (x as f32, y as f32);
        let shade = 0.8 + 0.07 * (0.62 * x + 2.0 * (0.33 * y).sin()).sin() + 0.004 * (x - y);
        [240.0 * shade, 200.0 * shade, 140.0 * shade, 255.0].map(|level| level as u8)
    };
    let (mut scene, view) =
        (floor(Picture::from_fn([32, 32], sand), 1.0), view([0.0, 2.4, 0.0], [0.7, 0.0, -2.2], PANEL));
    let panel = |tile_blend| {
        scene.materials[0].tile_blend = tile_blend;
        draw(renderer, &scene, &view)
    };
    [false, true].into_iter().map(panel).collect()
}

/// A plain tree with a dark rim, so that each of its two fins can be told apart, without and with fading.
pub fn fins(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let tree = |x: u32, y: u32| {
        let offset = vec2(x as f32 - 127.5, y as f32 - 100.0) / 92.0;
        let reach = offset.length() * (1.0 + 0.04 * (11.0 * offset.to_angle()).sin());
        match (reach, offset.x.abs() < 0.08 && offset.y > 0.0) {
            (..0.9, _) => [110, 170, 70, 255],
            (..1.0, _) => [40, 90, 44, 255],
            (_, trunk) => [110, 76, 50, 255 * u8::from(trunk)],
        }
    };
    let mut scene = Scene::default();
    builtin::fin_tree(&mut scene, Picture::from_fn([256, 256], tree), 2);
    let view = view([0.42, 0.75, 1.65], [0.0, 0.5, 0.0], PANEL);
    let panel = |edge_fade| {
        scene.materials.iter_mut().for_each(|material| material.edge_fade = edge_fade);
        draw(renderer, &scene, &view)
    };
    [None, Some(Material::EDGE_FADE)].into_iter().map(panel).collect()
}

/// A grey picture as it is and through both tables, and stripes through a modulation table.
pub fn transfer(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let blob = |x: u32, y: u32| {
        let offset = vec2(x as f32, y as f32) / 31.5 - 1.0;
        let level = (255.0 * (1.0 - offset.length() * (1.25 + 0.2 * (5.0 * offset.to_angle()).sin()))) as u8;
        [level, level, level, 255]
    };
    let (mut scene, view) = card(Picture::from_fn([64, 64], blob));
    let mut panels = vec![draw(renderer, &scene, &view)?];
    let material = &mut scene.materials[0];
    material.alpha_table = vec![0.0, 0.9, 1.0, 1.0];
    material.modulation_table = vec![[30.0, 1.0, 0.0], [16.0, 0.6, 0.0], [4.0, 1.2, 0.1], [2.2, 1.8, 0.6], [1.0; 3]];
    panels.push(draw(renderer, &scene, &view)?);

    let mut striped = Material::unlit([1.0; 3]);
    striped.stripes = Some(Stripes::new([5.0, 3.0], 0.5));
    striped.modulation_table = vec![[0.02; 3], [1.0, 0.65, 0.0]];
    scene.materials[0] = striped;
    panels.push(draw(renderer, &scene, &view)?);
    Ok(panels)
}

/// A leaf of few cells on a hidden magenta, with a plain bilinear filter and with substitution.
pub fn substitution(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    // Substitution cannot be turned off, but it passes over cells that are all but transparent.
    let panel = |clear: u8| {
        let leaf = |x: u32, y: u32| {
            let (along, across) = ((x as f32 - y as f32) / 22.0, (x + y) as f32 / 22.0 - 23.0 / 22.0);
            let green = 150 + (60.0 * along) as i32 + if x + y == 23 { 50 } else { 0 };
            if across.abs() < 0.42 - 0.55 * along * along { [50, green as u8, 40, 255] } else { [255, 0, 255, clear] }
        };
        let (mut scene, view) = card(Picture::from_fn([24, 24], leaf));
        scene.materials[0].alpha_mode = AlphaMode::Mask;
        draw(renderer, &scene, &view)
    };
    [1, 0].into_iter().map(panel).collect()
}
