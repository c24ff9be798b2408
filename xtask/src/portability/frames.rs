//! A little of each kind of work that the library gives a device, for the validation layer to watch.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};
use subline::remap::Remapper;
use subline::{Fit, FrameStatus, LightRate, Picture, Precision, Renderer, Samples, Shadows, Target, View, builtin};

const SIZE: [u32; 2] = [96, 54];

pub fn draw(renderer: &mut Renderer) -> Result<()> {
    let mut scene = builtin::showcase();
    let view = View::new(scene.camera(0).context("the showcase has no camera")?, SIZE);
    let mut uploaded = renderer.upload(&scene)?;
    shows_something("a frame", &renderer.render_image(&uploaded, &view)?)?;

    let mut lit = view.clone();
    (lit.settings.samples, lit.settings.shadows, lit.settings.light_rate) =
        (Samples::X16, Shadows::Fine, LightRate::Four);
    shows_something("a frame with shadows and micro-areas", &renderer.render_image(&uploaded, &lit)?)?;

    let screen = scene.materials.iter().position(|material| material.name == "screen").context("it has no screen")?;
    let source = Picture::from_fn([64, 36], |x, y| [x as u8 * 4, y as u8 * 7, 0, 255]);
    let holder = scene.set_source(screen, &source, Fit::Stretch)?;
    uploaded = renderer.upload(&scene)?;
    renderer.replace_picture(&mut uploaded, holder.index(), &holder.prepare(&source))?;
    renderer.update(&mut uploaded, &scene)?;
    let [color, depth] = [wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Depth32Float].map(|format| {
        renderer.device().create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: SIZE[0], height: SIZE[1], depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    });
    // The data passes first, so that the tables have grown to what the depth needs.
    renderer.render_data(&uploaded, &view)?;
    renderer.render_image(&uploaded, &view)?;
    let status = renderer.draw(&uploaded, &view, Target::new(&color).with_depth(&depth))?.wait()?;
    ensure!(status == FrameStatus::Whole, "the frame in the caller's textures is {status:?}");
    eprintln!("Drew a changed scene into the caller's colour and depth");

    let map = renderer.bake(&scene, &view, &[screen])?;
    ensure!(map.live_pixels() > 0, "the screen is not in the address map");
    let mut remapper = Remapper::new(renderer, &map, Precision::Srgb8)?;
    // Twice, since the second source overwrites what the first frame read.
    for name in ["a remapped frame", "another"] {
        remapper.set_picture("screen", &source, Fit::Stretch)?;
        shows_something(name, &remapper.render_image()?)?;
    }
    Ok(())
}

fn shows_something(name: &str, picture: &Picture) -> Result<()> {
    let colors: HashSet<_> = picture.to_srgb8().iter().copied().collect();
    ensure!(colors.len() > 500, "{name} has only {} colours", colors.len());
    eprintln!("Drew {name}");
    Ok(())
}
