//! Plays a generated video on a cylinder and a sphere. The scene is drawn once; each frame is only a lookup.
//!
//!     cargo run --release --example video_on_shapes -- shapes.gif
//!
//! The name may also end in `.mp4`, `.webm`, `.y4m` or `.png`.

use std::f32::consts::TAU;

use subline::media::{Sink, SinkOptions};
use subline::remap::Remapper;
use subline::{
    Axis, Camera, Fit, Material, Mesh, Picture, Precision, Renderer, Scene, Shadows, Transform, View, builtin,
};

const FRAMES: u32 = 60;

/// Bands of colour that roll once around in the length of the video, under a wave.
fn video_frame(number: u32) -> Picture {
    let time = number as f32 / FRAMES as f32;
    Picture::from_fn([512, 256], |x, y| {
        let (u, v) = (x as f32 / 512.0, y as f32 / 256.0);
        let wave = (v - 0.5 - 0.2 * (TAU * (4.0 * u - 2.0 * time)).sin()).abs();
        let white = ((0.05 - wave) * 100.0).clamp(0.0, 1.0);
        let band = |phase: f32| 0.55 + 0.4 * (TAU * (u + 0.3 * v + time + phase)).cos();
        let [r, g, b] = [0.0, 0.33, 0.67].map(|phase| (band(phase).max(white) * 255.0) as u8);
        [r, g, b, 255]
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let output = std::env::args().nth(1).unwrap_or("shapes.gif".into());

    let mut scene = Scene::default();
    let video = scene.add_material(Material::lit([1.0; 3]).named("video"));
    let floor = scene.add_material(Material::lit([0.3; 3]));
    let cylinder = scene.add_mesh(builtin::cylinder(0.8, 2.0, 96, video));
    let sphere = scene.add_mesh(builtin::sphere(1.0, 96, video));
    scene.nodes[cylinder].transform = Transform::at([-1.2, 1.0, 0.0]);
    scene.nodes[sphere].transform = Transform::at([1.1, 1.0, 0.0]);
    scene.add_mesh(Mesh::card([0.0; 3], [3.2, 0.0, 0.0], [0.0, 0.0, -2.0], floor));
    let mut view = View::new(Camera::look_at([0.0, 1.9, 5.2], [0.0, 0.8, 0.0], Axis::PlusY), [640, 360]);
    view.settings.shadows = Shadows::Fine;

    let mut renderer = Renderer::headless()?;
    let map = renderer.bake(&scene, &view, &[video])?;

    let mut remapper = Remapper::new(&renderer, &map, Precision::Srgb8)?;
    let mut sink = Sink::create(&output, &SinkOptions::default())?;
    for number in 0..FRAMES {
        remapper.set_picture("video", &video_frame(number), Fit::Stretch)?;
        sink.push(remapper.render_image()?)?;
    }
    sink.finish()?;
    println!("wrote {output}");
    Ok(())
}
