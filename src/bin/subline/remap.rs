//! `subline remap`: an address map with new pictures, videos or colours on its live surfaces.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use subline::media::{Sink, Source};
use subline::remap::{AddressMap, Remapper};
use subline::{Picture, import};

use crate::console::{self, Progress, misuse};
use crate::device::DeviceArgs;
use crate::output::{Frames, OutputArgs};
use crate::textures::TextureArgs;
use crate::values::{self, Parsed};

const EXAMPLES: &str = "\
Examples:
  subline remap cinema.submap --texture screen=poster.jpg --fit fill -o poster.png
  subline remap cinema.submap --texture screen=holiday.mp4 -o cinema.mp4
  subline remap bottle.submap --texture label=labels/%04d.png --color 'cap=#c02020' -o shots/%04d.png";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What `subline bake` wrote
    #[arg(value_name = "MAP.submap")]
    map: PathBuf,
    /// Give a live material another base colour
    #[arg(long = "color", value_name = "MATERIAL=#RRGGBB", value_parser = color)]
    colors: Vec<(String, [f32; 3])>,
    /// Have a source's grey level pick from colours: '#000000,#ff0000,...', or a picture's middle row
    #[arg(long = "table", value_name = "MATERIAL=COLOURS", value_parser = values::pair)]
    tables: Vec<(String, String)>,
    /// Draw a line around a live surface [default width: 2]
    #[arg(long = "outline", value_name = "MATERIAL=#RRGGBB[,WIDTH]", value_parser = outline)]
    outlines: Vec<(String, [f32; 3], f32)>,
    /// Refuse a map that unpacks to more than this
    #[arg(long, value_name = "N", default_value_t = AddressMap::MAX_BYTES)]
    max_bytes: u64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    textures: TextureArgs,
    #[command(flatten)]
    device: DeviceArgs,
}

fn color(text: &str) -> Parsed<(String, [f32; 3])> {
    let (material, color) = values::pair(text)?;
    Ok((material, values::color(&color)?))
}

fn outline(text: &str) -> Parsed<(String, [f32; 3], f32)> {
    let (material, value) = values::pair(text)?;
    let (color, width) = value.split_once(',').unwrap_or((&value, "2"));
    Ok((material, values::color(color)?, values::within(0.01..=64.0)(width)? as f32))
}

fn table(colors: &str) -> Result<Vec<[f32; 3]>> {
    if colors.starts_with('#') {
        let parsed = colors.split(',').map(values::color).collect::<Parsed<_>>();
        return parsed.map_err(|problem| console::Usage(format!("--table {colors}: {problem}")).into());
    }
    let picture = Picture::load(colors)?;
    let [width, height] = picture.size();
    Ok((0..width).map(|x| picture.linear_at(x, height / 2)).map(|[r, g, b, _]| [r, g, b]).collect())
}

/// The map on the device, with everything on it that does not move.
fn prepare(args: &Args, mut map: AddressMap, sources: &[Source], renderer: &subline::Renderer) -> Result<Remapper> {
    args.outlines.iter().try_for_each(|(material, color, width)| map.outline(material, *color, *width))?;
    let mut remapper = Remapper::new(renderer, &map, args.output.encoding.precision(&args.output.path))?;
    args.colors.iter().try_for_each(|(material, color)| remapper.set_color(material, *color))?;
    for (material, colors) in &args.tables {
        remapper.set_table(material, &table(colors)?)?;
    }
    for ((material, _), source) in args.textures.sources.iter().zip(sources) {
        remapper.set_picture(material, source.picture(), args.textures.fit.unwrap_or_default())?;
    }
    Ok(remapper)
}

pub fn run(args: &Args) -> Result<()> {
    let output = &args.output;
    output.encoding.check(&output.path, false)?;
    let opening = args.device.open_early()?;
    let map = AddressMap::load_within(&args.map, args.max_bytes)?;
    let (mut sources, fps) = args.textures.open(import::Limits::default().texture_pixels, output.fps)?;
    let moves = sources.iter().any(|source| !source.is_still());
    let needs_frames = output.is_video() || output.fps.is_some() || output.frames.is_some();
    misuse(needs_frames && !moves, "nothing moves; give --texture a video or a sequence, or write one picture")?;
    let plays = moves && output.wants_frames();
    let mut sink = output.create(map.size(), fps, false)?;
    let mut remapper =
        prepare(args, map, &sources, &opening.wait()?).with_context(|| args.map.display().to_string())?;

    let started = Instant::now();
    let frames = if plays { output.frames.unwrap_or_default() } else { Frames { first: 0, end: Some(1) } };
    let count = play(args, frames, fps, &mut sources, &mut remapper, &mut sink)?;
    misuse(count == 0, "--frames starts after the last frame")?;
    sink.finish()?;
    if args.device.stats {
        console::say(format_args!("frames: {count} in {} ms", started.elapsed().as_millis()));
    }
    Ok(())
}

/// With no end, goes on while any source lasts. Returns the number of frames.
fn play(
    args: &Args,
    frames: Frames,
    fps: f64,
    sources: &mut [Source],
    remapper: &mut Remapper,
    sink: &mut Sink,
) -> Result<u64> {
    let total = frames.end.map(|end| end - frames.first);
    let mut progress = Progress::new(total, "frames", args.device.quiet || total == Some(1));
    let (mut count, mut drawing) = (0, None);
    for frame in frames.first..frames.end.unwrap_or(u64::MAX) {
        let seconds = frame as f64 / fps;
        let mut lasts = frames.end.is_some();
        for source in sources.iter_mut().filter(|source| !source.is_still()) {
            lasts = lasts || source.reaches(seconds)?;
        }
        if !lasts {
            break;
        }
        for ((material, _), source) in args.textures.sources.iter().zip(&mut *sources).filter(|(_, s)| !s.is_still()) {
            if let Some(picture) = source.seek(seconds)? {
                remapper.set_picture(material, &picture, args.textures.fit.unwrap_or_default())?;
            }
        }
        // The device starts this frame before the last is handed to the encoder.
        if let Some(last) = drawing.replace(remapper.start()?) {
            sink.push(remapper.finish(last)?)?;
        }
        count += 1;
        progress.step();
    }
    if let Some(last) = drawing {
        sink.push(remapper.finish(last)?)?;
    }
    Ok(count)
}
