//! The README's row of uses, each made with the command's own options.

use anyhow::{Context, Result};
use subline::stage::{Goal, Options, Stage, Task};
use subline::{Material, Mesh, Picture, Renderer, Scene, builtin};

const SIZE: [u32; 2] = [520, 440];

/// A product on white, a machined part with edge lines, and glass.
pub fn row(renderer: &mut Renderer) -> Result<Picture> {
    let white = ("background", "#ffffff");
    let product = [white, ("ground", "true"), ("azimuth", "20"), ("elevation", "16"), ("zoom", "0.88")];
    let part =
        [("background", "#e9edf2"), ("edges", "sharp"), ("ortho", "true"), ("azimuth", "28"), ("elevation", "33")];
    let glass = [white, ("eye", "1.2,2.4,6.2"), ("target", "0.15,0.95,0"), ("fov", "25"), ("shadows", "fine")];
    let panels = [
        panel(renderer, builtin::kettle(), &product)?,
        panel(renderer, builtin::housing(), &part)?,
        panel(renderer, on_tiles(builtin::flask()), &glass)?,
    ];
    Ok(Picture::from_fn([SIZE[0] * 3, SIZE[1]], |x, y| panels[(x / SIZE[0]) as usize].srgb8_at(x % SIZE[0], y)))
}

fn panel(renderer: &mut Renderer, scene: Scene, flags: &[(&str, &str)]) -> Result<Picture> {
    let mut options = Options::new(Task::Render);
    options.set("size", format!("{}x{}", SIZE[0], SIZE[1]))?.set("samples", "64")?;
    flags.iter().try_for_each(|(name, value)| options.set(name, value).map(drop))?;
    let mut stage = Stage::new("the gallery", scene, &options, Goal::Picture)?;
    let mut uploaded = stage.upload(renderer)?;
    Ok(stage.next_frame(renderer, &mut uploaded)?.context("there is no frame")?.picture)
}

/// Glass shows best with a pattern to bend.
fn on_tiles(mut scene: Scene) -> Scene {
    let mut material = Material::lit([1.0; 3]);
    let tile = |x, y| if x % 32 == 0 || y % 32 == 0 { [120, 112, 104, 255] } else { [238, 232, 222, 255] };
    material.base_color_map = Some(scene.add_texture(Picture::from_fn([1024, 512], tile)));
    let material = scene.add_material(material);
    scene.add_mesh(Mesh::card([0.0, -0.001, 1.5], [6.0, 0.0, 0.0], [0.0, 0.0, -3.0], material));
    scene.add_mesh(Mesh::card([0.0, 2.999, -1.5], [6.0, 0.0, 0.0], [0.0, 3.0, 0.0], material));
    scene
}
