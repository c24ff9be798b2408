//! A scene built in code: a spiral of beads around a golden ball, behind panes of tinted glass.
//!
//!     cargo run --release --example scene_in_code -- spiral.png

use std::f64::consts::TAU;

use subline::glam::{DQuat, DVec3};
use subline::{Framing, Material, Mesh, Renderer, Scene, Shadows, Transform, View, builtin};

fn place(scene: &mut Scene, mesh: Mesh, at: DVec3, turn: f64) {
    let node = scene.add_mesh(mesh);
    scene.nodes[node].transform = Transform::at(at);
    scene.nodes[node].transform.rotation = DQuat::from_rotation_y(turn);
}

/// The colour at that part of the way round a colour wheel.
fn hue(part: f64) -> [f32; 3] {
    [0.0, 1.0, 2.0].map(|third| (0.5 + 0.45 * ((part - third / 3.0) * TAU).cos()).powi(2) as f32)
}

fn spiral() -> Scene {
    let mut scene = Scene::default();
    let mut gold = Material::lit([1.0, 0.72, 0.3]);
    (gold.metallic, gold.roughness) = (1.0, 0.3);
    let gold = scene.add_material(gold);
    place(&mut scene, builtin::sphere(0.8, 96, gold), DVec3::Y * 0.8, 0.0);

    // Beads on pins that are thinner than a pixel.
    for part in (0..72).map(|bead| f64::from(bead) / 72.0) {
        let foot = DQuat::from_rotation_y(part * 2.0 * TAU) * DVec3::Z * (1.2 + part * 1.1);
        let height = 1.7 - part * 1.5;
        let paint = scene.add_material(Material::lit(hue(part)));
        place(&mut scene, builtin::sphere(0.11, 32, paint), foot + DVec3::Y * height, 0.0);
        place(&mut scene, builtin::cylinder(0.002, height as f32, 8, gold), foot + DVec3::Y * height / 2.0, 0.0);
    }
    // Translucent surfaces need no sorting.
    for part in (0..9).map(|pane| f64::from(pane) / 9.0) {
        let glass = scene.add_material(Material::lit(hue(part)).translucent(0.35));
        let pane = Mesh::card([0.0, 0.4, 2.7], [0.7, 0.0, 0.0], [0.0, 0.4, 0.0], glass);
        place(&mut scene, pane, DVec3::ZERO, part * TAU);
    }
    scene
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "spiral.png".into());
    let (mut scene, size) = (spiral(), [1280, 720]);
    let extent = scene.extent();
    scene.add_ground(&extent);

    let mut view = View::new(Framing::default().camera(&extent, size), size);
    view.settings.shadows = Shadows::Fine;
    view.settings.background = Some([0.75, 0.76, 0.8]);

    let mut renderer = Renderer::headless()?;
    let uploaded = renderer.upload(&scene)?;
    renderer.render_image(&uploaded, &view)?.save(&path)?;
    println!("The picture is {path}");
    Ok(())
}
