//! `subline render`: one model to a picture, a sequence or a video.

mod passes;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use subline::media::Sink;
use subline::stage::{Output, Stage, Task};
use subline::{GpuScene, Renderer, Stats};

use crate::console::{self, Talk, misuse};
use crate::device;
use crate::options::{Flags, OUTPUT_HELP, Subcommand};

const EXAMPLES: &str = "\
Examples:
  subline render ship.gltf -o ship.png
  subline render part.stl -o part.png --ortho --azimuth 0 --elevation 0 --set '*.base_color=#d08030'
  subline render vase.glb -o vase.png --ground --background transparent
  subline render vase.glb -o turn.mp4 --turntable 120
  subline render fox.glb -o run%04d.png --animation Run --fps 24 --depth depth%04d.npy
  subline render -o screen.gif --size 640x360 --texture screen=clip.mp4 --fit fill";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A glTF, GLB, OBJ, STL, PLY, OFF, 3MF or FBX file [default: the built-in scene]
    #[arg(value_name = "MODEL")]
    file: Option<PathBuf>,
    #[arg(long, short, value_name = "OUT", help = OUTPUT_HELP, help_heading = "Output")]
    output: PathBuf,
    #[command(flatten)]
    options: Flags<Self>,
    #[command(flatten)]
    talk: Talk,
    #[command(flatten)]
    passes: passes::PassArgs,
}

impl Subcommand for Args {
    const TASK: Task = Task::Render;
}

impl Args {
    fn check(&self) -> Result<Output> {
        self.options.check()?;
        let output = Output::new(&self.output, &self.options)?;
        self.passes.check()?;
        let identity = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let mut used: HashSet<_> = self.options.inputs().iter().chain(&self.file).map(|path| identity(path)).collect();
        for path in self.passes.paths().chain([&self.output]) {
            let problem = format_args!("{} would overwrite another of this command's files", path.display());
            misuse(!used.insert(identity(path)), problem)?;
        }
        output.try_out()?;
        Ok(output)
    }
}

/// What the frames came to.
#[derive(Default)]
struct Tally {
    frames: u64,
    drawing: Duration,
    last: Stats,
}

pub fn run(args: &Args) -> Result<()> {
    let (started, output) = (Instant::now(), args.check()?);
    let opening = device::open_early(&args.options, args.talk)?;
    let mut stage = Stage::load(args.file.as_deref(), &args.options, output.goal())?;
    output.suit(&mut stage.view.settings);
    let mut sink = output.start(stage.timeline(), stage.view.drawn().size)?;
    if stage.timeline().count() != Some(1) {
        args.passes.check_numbered()?;
    }
    let (loaded, triangles) = (started.elapsed(), stage.scene.triangle_count());

    let mut renderer = opening.wait()?;
    let mut uploaded = stage.upload(&mut renderer)?;
    args.talk.warn_all(&stage.name, &stage.scene.warnings);
    stage.lighten();
    let ready = started.elapsed();

    let tally = draw(args, &mut stage, &mut renderer, &mut uploaded, &mut sink)?;
    sink.finish()?;
    if args.talk.stats {
        let ms = |time: Duration| time.as_secs_f64() * 1e3;
        console::say(format_args!("adapter: {}", renderer.device().adapter_info().name));
        console::say(format_args!("triangles: {triangles}"));
        console::say(format_args!("load: {:.0} ms", ms(loaded)));
        console::say(format_args!("device and upload: {:.0} ms", ms(ready - loaded)));
        console::say(format_args!("frames: {} in {:.0} ms", tally.frames, ms(tally.drawing)));
        device::describe(&tally.last).into_iter().for_each(console::say);
        console::say(format_args!("total: {:.0} ms", ms(started.elapsed())));
    }
    // The process is about to end, which frees these far more quickly than their destructors would.
    std::mem::forget((stage, uploaded, renderer));
    Ok(())
}

fn draw(
    args: &Args,
    stage: &mut Stage,
    renderer: &mut Renderer,
    uploaded: &mut GpuScene,
    sink: &mut Sink,
) -> Result<Tally> {
    let mut progress = args.talk.frames(stage.timeline());
    let (mut tally, mut blanks, mut started) = (Tally::default(), Vec::new(), Instant::now());
    while let Some(shot) = stage.next_frame(renderer, uploaded)? {
        let drawing = tally.drawing + started.elapsed();
        tally = Tally { frames: tally.frames + 1, drawing, last: renderer.stats().clone() };
        blanks.extend(shot.blank.map(|why| (shot.number, why)));
        sink.push(shot.picture)?;
        args.passes.save(shot.number, renderer, uploaded, &shot.view)?;
        progress.step();
        started = Instant::now();
    }
    if let Some((frame, why)) = blanks.first() {
        let which = match tally.frames {
            1 => "the picture is blank".into(),
            _ => format!("{} frames are blank, first frame {frame}", blanks.len()),
        };
        progress.say(format_args!("warning: {}: {which}: {why}", stage.name));
    }
    Ok(tally)
}
