//! The pictures of `docs/recipes.md`, with the options that the page gives.

use anyhow::{Context, Result};
use subline::remap::Remapper;
use subline::stage::{Goal, Options, Stage, Task};
use subline::{Fit, Picture, Precision, Renderer, Scene, builtin};

use super::uses::{first_frame, options};
use super::{Whole, in_a_row};

const SHOP: &str = "--size 640x480 --ground --background #ffffff --azimuth 20 --elevation 16 --zoom 0.88";
const THUMBNAIL: &str = "--size 200x200 --background #e9edf2";
const DRAWING: &str =
    "--size 300x260 --ortho --edges sharp --shading unlit --set *.base_color=#ffffff --background #ffffff";
const SIDES: [&str; 3] = ["--azimuth 0 --elevation 0", "--azimuth 0 --elevation 90", "--azimuth 45 --elevation 35.26"];
const VIEWS: &str = "--size 200x200 --turntable 24 --background transparent";
const ADVERT: &str = "--size 320x180 --turntable 48 --background #f4d58d";
const CINEMA: &str = "--size 640x360";
const CHECK: &str = "--size 200x200";

pub const PICTURES: [(&str, Whole); 6] = [
    ("recipe-shop.jpg", |renderer| first_frame(renderer, builtin::kettle(), SHOP)),
    ("recipe-thumbnails.jpg", thumbnails),
    ("recipe-drawing.png", drawing),
    ("recipe-dataset.png", dataset),
    ("recipe-mock-up.jpg", mock_up),
    ("recipe-check.png", check),
];

fn thumbnails(renderer: &mut Renderer) -> Result<Picture> {
    let models = [builtin::kettle(), builtin::housing(), builtin::flask()];
    Ok(in_a_row(&models.into_iter().map(|model| first_frame(renderer, model, THUMBNAIL)).collect::<Result<Vec<_>>>()?))
}

fn drawing(renderer: &mut Renderer) -> Result<Picture> {
    let view = |side| first_frame(renderer, builtin::housing(), &format!("{DRAWING} {side}"));
    Ok(in_a_row(&SIDES.into_iter().map(view).collect::<Result<Vec<_>>>()?))
}

fn staged(scene: Scene, options: &Options) -> Result<Stage> {
    Ok(Stage::new("the gallery", scene, options, Goal::Frames)?)
}

fn dataset(renderer: &mut Renderer) -> Result<Picture> {
    const TINTS: [[f32; 3]; 3] = [[0.2, 0.45, 0.8], [0.95, 0.65, 0.15], [0.25, 0.7, 0.45]];
    let mut stage = staged(builtin::kettle(), &options(Task::Render, VIEWS)?)?;
    let mut uploaded = stage.upload(renderer)?;
    let shot = stage.next_frame(renderer, &mut uploaded)?.context("there is no frame")?;
    let (data, size) = (renderer.render_data(&uploaded, &shot.view)?, shot.view.size);
    let [near, far] = [f32::min, f32::max]
        .map(|pick| data.depth.iter().copied().filter(|depth| depth.is_finite()).fold(f32::NAN, pick));
    let shown = |color: &dyn Fn(usize) -> [f32; 3]| {
        Picture::from_fn(size, |x, y| {
            let at = (y * size[0] + x) as usize;
            if data.ids[at] == 0 {
                return [0; 4];
            }
            let [r, g, b] = color(at).map(|channel| (channel * 255.0).round() as u8);
            [r, g, b, 255]
        })
    };
    Ok(in_a_row(&[
        shot.picture,
        shown(&|at| [0.9 - 0.8 * (data.depth[at] - near) / (far - near); 3]),
        shown(&|at| data.normals[at].map(|part| part / 2.0 + 0.5)),
        shown(&|at| TINTS[data.ids[at] as usize % TINTS.len()]),
    ]))
}

fn mock_up(renderer: &mut Renderer) -> Result<Picture> {
    let map = Stage::load(None, &options(Task::Bake, CINEMA)?, Goal::Picture)?.bake(renderer, &["screen"])?;
    let mut remapper = Remapper::new(renderer, &map, Precision::Srgb8)?;
    let frame = |number: u32| {
        let flags = format!("{ADVERT} --frames {number}..{}", number + 1);
        remapper.set_picture("screen", &first_frame(renderer, builtin::kettle(), &flags)?, Fit::Fill)?;
        Ok(remapper.render_image()?)
    };
    Ok(in_a_row(&[0, 20].into_iter().map(frame).collect::<Result<Vec<_>>>()?))
}

fn check(renderer: &mut Renderer) -> Result<Picture> {
    let expected = first_frame(renderer, builtin::kettle(), CHECK)?;
    let actual = first_frame(renderer, builtin::kettle(), &format!("{CHECK} --set steel.roughness=0.7"))?;
    let differing = Picture::from_fn(expected.size(), |x, y| {
        let differs = expected.srgb8_at(x, y).into_iter().zip(actual.srgb8_at(x, y)).any(|(a, b)| a.abs_diff(b) > 8);
        if differs { [255, 60, 160, 255] } else { [24, 26, 30, 255] }
    });
    Ok(in_a_row(&[expected, actual, differing]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_gives_the_options_that_draw_its_pictures() {
        let page = include_str!("../../../docs/recipes.md").replace('\'', "");
        let names = PICTURES.map(|(name, _)| name);
        for text in [&[SHOP, THUMBNAIL, DRAWING, VIEWS, ADVERT, CINEMA, CHECK][..], &SIDES, &names].concat() {
            assert!(page.contains(text), "the page lacks {text}");
        }
    }
}
