//! The README's row of uses, each made with the command's own options.

use anyhow::{Context, Result};
use subline::stage::{Goal, Options, Stage, Task};
use subline::{Material, Mesh, Picture, Renderer, Scene, builtin};

use super::in_a_row;

const EACH: &str = "--size 520x440 --samples 64";
const PRODUCT: &str = "--background #ffffff --ground --azimuth 20 --elevation 16 --zoom 0.88";
const PART: &str = "--background #e9edf2 --edges sharp --ortho --azimuth 28 --elevation 33";
const GLASS: &str = "--background #ffffff --eye 1.2,2.4,6.2 --target 0.15,0.95,0 --fov 25 --shadows fine";

/// A product on white, a machined part with edge lines, and glass.
pub fn row(renderer: &mut Renderer) -> Result<Picture> {
    let panels = [(builtin::kettle(), PRODUCT), (builtin::housing(), PART), (on_tiles(builtin::flask()), GLASS)];
    let panel = |(scene, flags)| first_frame(renderer, scene, &format!("{EACH} {flags}"));
    Ok(in_a_row(&panels.into_iter().map(panel).collect::<Result<Vec<_>>>()?))
}

/// From flags as they are typed, but with no quotes.
pub fn options(task: Task, flags: &str) -> Result<Options> {
    let mut options = Options::new(task);
    for flag in flags.split("--").skip(1).map(str::trim) {
        let (name, value) = flag.split_once(' ').unwrap_or((flag, "true"));
        options.set(name, value)?;
    }
    Ok(options)
}

pub fn first_frame(renderer: &mut Renderer, scene: Scene, flags: &str) -> Result<Picture> {
    let mut stage = Stage::new("the gallery", scene, &options(Task::Render, flags)?, Goal::Frames)?;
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
