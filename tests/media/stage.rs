//! Scenes and steps that the tests of address maps share.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use subline::reference::Difference;
use subline::remap::{AddressMap, Remapper};
use subline::{Axis, Camera, Light, Material, Mesh, Picture, Precision, Projection, Renderer, Samples, Scene, Shadows};
use subline::{Transform, View, builtin};

pub const BLUE: [u8; 4] = [0, 0, 255, 255];

/// One for all tests, so that each shader compiles once.
pub fn renderer() -> MutexGuard<'static, Renderer> {
    static RENDERER: LazyLock<Mutex<Renderer>> =
        LazyLock::new(|| Mutex::new(Renderer::headless().unwrap_or_else(|error| panic!("{error}"))));
    RENDERER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From the front, on black, with one pixel to a unit and the origin in the middle.
pub fn straight_on(size: [u32; 2]) -> View {
    let camera = Camera::look_at([0.0, 0.0, 10.0], [0.0; 3], Axis::PlusY);
    let mut view = View::new(camera.with_projection(Projection::Orthographic(f64::from(size[1]) / 2.0)), size);
    view.settings.background = Some([0.0; 3]);
    view.settings.samples = Samples::X16;
    view
}

/// Adds an upright card with a material of its own, and returns that material.
pub fn add_card(scene: &mut Scene, material: Material, center: [f32; 3], [width, height]: [f32; 2]) -> usize {
    let material = scene.add_material(material);
    scene.add_mesh(Mesh::card(center, [width / 2.0, 0.0, 0.0], [0.0, height / 2.0, 0.0], material));
    material
}

/// A blue, unlit card of that size in the middle, whose material is 0 and named `screen`.
pub fn screen(size: [f32; 2]) -> Scene {
    let mut scene = Scene::default();
    add_card(&mut scene, Material::unlit([0.0, 0.0, 1.0]).named("screen"), [0.0; 3], size);
    scene
}

/// A shiny `ball` (0) and an unlit `screen` (1) that meet in the picture, behind tinted glass and a bar that casts a shadow.
pub fn still_life() -> (Scene, View) {
    let mut scene = Scene::default();
    let mut shiny = Material::lit([0.8, 0.7, 0.1]).named("ball");
    shiny.roughness = 0.35;
    let ball = scene.add_material(shiny);
    let node = scene.add_mesh(builtin::sphere(1.0, 32, ball));
    scene.nodes[node].transform = Transform::at([-0.6, 0.0, 0.0]);
    add_card(&mut scene, Material::unlit([0.1; 3]).named("screen"), [0.9, 0.0, -0.6], [2.0, 1.6]);
    add_card(&mut scene, Material::unlit([0.2, 0.5, 1.0]).translucent(0.4), [0.0, -0.5, 1.2], [2.6, 0.4]);
    add_card(&mut scene, Material::lit([1.0, 0.2, 0.0]), [0.0, 0.6, 1.3], [3.0, 0.1]);
    scene.lights.push(Light::directional([-0.2, -0.5, -1.0], 3.0));
    let mut view = View::new(Camera::look_at([0.5, 0.4, 4.5], [0.0; 3], Axis::PlusY), [130, 90]);
    view.settings.samples = Samples::X16;
    view.settings.shadows = Shadows::Fine;
    (scene, view)
}

pub fn bake(scene: &Scene, view: &View, live: &[usize]) -> AddressMap {
    renderer().bake(scene, view, live).unwrap()
}

pub fn remapper(map: &AddressMap) -> Remapper {
    Remapper::new(&renderer(), map, Precision::Srgb8).unwrap()
}

pub fn render(scene: &Scene, view: &View) -> Picture {
    let mut renderer = renderer();
    let uploaded = renderer.upload(scene).unwrap();
    renderer.render_image(&uploaded, view).unwrap()
}

#[track_caller]
pub fn assert_alike(one: &Picture, other: &Picture, rms: f64, worst: f64) {
    let difference = Difference::between(one, other).unwrap();
    let found = (difference.rms(), difference.percentile(100.0));
    assert!(found.0 <= rms && found.1 <= worst, "RMS and worst difference are {found:?}, over {:?}", (rms, worst));
}
