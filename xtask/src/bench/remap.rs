//! A remapped frame against a full frame of the same picture, at the default settings.

use anyhow::{Context, Result};
use subline::reference::Difference;
use subline::remap::Remapper;
use subline::{Fit, Picture, Precision, Renderer};

use super::Bench;
use super::report::{Goal, Table, figure};
use super::scenes::Usual;

/// The room has one picture on its wall live. Any other scene has its first textured material.
const ROOM_SURFACE: &str = "LargePicture";
const SOURCE_SIZE: [u32; 2] = [512, 512];

fn video_frame(number: u32) -> Picture {
    Picture::from_fn(SOURCE_SIZE, |x, y| {
        [(x / 2 + number * 40) as u8, (y / 2) as u8, ((x / 32 + y / 32) % 2 * 200) as u8, 255]
    })
}

pub fn run(bench: &mut Bench<'_>) -> Result<()> {
    let columns =
        ["Scene", "Live pixels", "Full", "Remapped", "Lookup alone", "Full / remapped", "Target", "Met", "PSNR, dB"];
    let mut table = Table::new("Address maps: milliseconds a frame, with a new 512x512 source in each", columns);
    let frames = [0, 1].map(video_frame);
    for subject in bench.subjects(Usual(&["room", "spot"], &["knot"])) {
        let mut subject = subject?;
        let (scene, view) = (&mut subject.scene, &subject.view);
        let named = scene.materials.iter().position(|material| material.name == ROOM_SURFACE);
        let live = named.or_else(|| scene.materials.iter().position(|material| material.base_color_map.is_some()));
        let live = live.with_context(|| format!("{} has no textured material", subject.name))?;

        let mut renderer = Renderer::new(&bench.device, &bench.queue);
        let map = renderer.bake(scene, view, &[live])?;
        let mut remapper = Remapper::new(&renderer, &map, Precision::Srgb8)?;
        let holder = scene.set_source(live, &frames[0], Fit::Stretch)?;
        let mut uploaded = renderer.upload(scene)?;
        remapper.set_picture("*", &frames[0], Fit::Stretch)?;
        let psnr = Difference::between(&renderer.render_image(&uploaded, view)?, &remapper.render_image()?)?.psnr();
        let mut unchanged = Remapper::new(&renderer, &map, Precision::Srgb8)?;
        unchanged.set_picture("*", &frames[0], Fit::Stretch)?;

        let show = |remapper: &mut Remapper| {
            remapper.draw()?;
            Ok(bench.device.poll(wgpu::PollType::wait_indefinitely()).map(drop)?)
        };
        let mut full = |run: u32| {
            renderer.replace_picture(&mut uploaded, holder.index(), &holder.prepare(&frames[run as usize % 2]))?;
            Ok(renderer.render_texture(&uploaded, view).map(drop)?)
        };
        let mut remapped = |run: u32| {
            remapper.set_picture("*", &frames[run as usize % 2], Fit::Stretch)?;
            show(&mut remapper)
        };
        let times = bench.race(&mut [&mut full, &mut remapped, &mut |_: u32| show(&mut unchanged)])?;
        let gain = times[0].ms / times[1].ms;
        let figures = [times[0].ms, times[1].ms, times[2].ms, gain].map(figure);
        let goal = Goal::AtLeast(12.0);
        let verdict = [goal.to_string(), goal.verdict(gain), figure(psnr)];
        table.row(&subject.name, [map.live_pixels().to_string()].into_iter().chain(figures).chain(verdict));
    }
    bench.report.table(table);
    Ok(())
}
