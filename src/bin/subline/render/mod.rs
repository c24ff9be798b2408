//! `subline render`: one model to a picture, a sequence or a video.

mod passes;

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use subline::media::{DEFAULT_FPS, Sink};
use subline::{GpuScene, Renderer, Stats};

use crate::console::{self, Progress, misuse};
use crate::device;
use crate::options::Options;
use crate::options::look::Background;
use crate::output::{Frames, OutputArgs};
use crate::stage::{Motion, Stage, blankness};

const EXAMPLES: &str = "\
Examples:
  subline render ship.gltf -o ship.png
  subline render part.stl -o part.png --ortho --azimuth 0 --elevation 0 --set '*.base_color=#d08030'
  subline render vase.glb -o vase.png --ground --background transparent
  subline render vase.glb -o turn.mp4 --turntable 120
  subline render fox.glb -o run%04d.png --animation Run --fps 24 --depth depth%04d.npy
  subline render -o screen.gif --size 640x360 --texture screen=clip.mp4 --fit fill";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A glTF, GLB, OBJ, STL or PLY file [default: the built-in scene]
    #[arg(value_name = "MODEL")]
    file: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Go once round the model in this many frames. It plays only a clip that --animation names
    #[arg(long, value_name = "FRAMES", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Time")]
    turntable: Option<u64>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    passes: passes::PassArgs,
}

impl Args {
    fn check(&self) -> Result<()> {
        self.options.check(self.file.is_some())?;
        self.output.encoding.check(&self.output.path, self.options.look.background == Some(Background(None)))?;
        self.passes.check()?;
        let sources = self.options.textures.sources.iter().map(|(_, path)| PathBuf::from(path));
        let read = sources.chain(self.file.clone()).chain(self.options.look.environment.clone());
        let identity = |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let mut used: HashSet<_> = read.filter(|path| path != "-").map(|path| identity(&path)).collect();
        for path in self.passes.paths().chain([&self.output.path]) {
            let problem = format_args!("{} would overwrite another of this command's files", path.display());
            misuse(!used.insert(identity(path)), problem)?;
        }
        // A trial, so that a name that cannot be written shows before a large model has loaded.
        self.output.create(self.options.drawn_size(), DEFAULT_FPS, false).map(drop)
    }

    fn motion(&self) -> Motion {
        let playing = match self.turntable {
            Some(_) => self.options.animation.is_some(),
            None => self.output.wants_frames(),
        };
        Motion { turning: self.turntable.is_some(), playing, fps: self.output.fps }
    }
}

/// The frames to draw.
struct Run {
    first: u64,
    /// Without this one.
    end: u64,
    /// Whether to go on beyond `end` while a video texture lasts.
    follows_videos: bool,
}

impl Run {
    fn of(args: &Args, stage: &Stage) -> Result<Self> {
        let (output, name) = (&args.output, &stage.name);
        let has_time = stage.clip.is_some() || !stage.videos.is_empty();
        misuse(args.options.time.is_some() && !has_time, format!("--time has no effect: {name} has no animation"))?;
        let plays = stage.playing().is_some() || !stage.videos.is_empty();
        let needs_frames = output.is_video() || output.fps.is_some() || output.frames.is_some();
        let problem = format_args!("nothing moves in {name}; add --turntable FRAMES, or write one picture");
        misuse(needs_frames && !plays && args.turntable.is_none(), problem)?;
        let problem = "--fps has no effect on the numbered pictures of a turntable";
        misuse(output.fps.is_some() && output.is_sequence() && !plays, problem)?;

        let Frames { first, end } = output.frames.unwrap_or_default();
        let length = args.turntable.or(stage.playing().map(|clip| clip.frames())).unwrap_or(1);
        let follows_videos = output.wants_frames() && !stage.videos.is_empty() && end.or(args.turntable).is_none();
        let run = Self { first, end: end.unwrap_or(length), follows_videos };
        misuse(first >= run.end && !follows_videos, format!("--frames starts after the last frame, {}", length - 1))?;
        if run.is_many() || follows_videos {
            args.passes.check_numbered()?;
        }
        Ok(run)
    }

    fn is_many(&self) -> bool {
        self.end > self.first + 1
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
    let (started, options) = (Instant::now(), &args.options);
    args.check()?;
    let opening = options.device.open_early()?;
    let mut stage = Stage::load(options, args.file.as_deref(), args.motion())?;
    args.output.encoding.suit(&mut stage.view.settings, &args.output.path);
    let run = Run::of(args, &stage)?;
    let mut sink = args.output.create(options.drawn_size(), stage.fps, run.is_many())?;
    let (loaded, triangles) = (started.elapsed(), stage.scene.triangle_count());

    let mut renderer = opening.wait()?;
    let mut uploaded = stage.upload(&mut renderer)?;
    options.device.warn_all(&stage.name, &stage.scene.warnings);
    stage.lighten();
    let ready = started.elapsed();

    let tally = draw(args, &run, &mut stage, &mut renderer, &mut uploaded, &mut sink)?;
    sink.finish()?;
    if options.device.stats {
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
    run: &Run,
    stage: &mut Stage,
    renderer: &mut Renderer,
    uploaded: &mut GpuScene,
    sink: &mut Sink,
) -> Result<Tally> {
    let total = (!run.follows_videos).then(|| run.end - run.first);
    let mut progress = Progress::new(total, "frames", args.options.device.quiet || total == Some(1));
    let (mut tally, mut blanks, mut first_blank) = (Tally::default(), 0, None);
    for frame in run.first.. {
        let seconds = args.options.time.unwrap_or(0.0) + frame as f64 / stage.fps;
        if frame >= run.end && !(run.follows_videos && stage.videos.reach(seconds)?) {
            break;
        }
        let started = Instant::now();
        stage.videos.show(seconds, renderer, uploaded)?;
        stage.pose(frame, renderer, uploaded).with_context(|| stage.name.clone())?;
        let view = stage.turned(frame, args.turntable.unwrap_or(1));
        let picture = renderer.render_image(uploaded, &view).with_context(|| stage.name.clone())?;
        tally = Tally {
            frames: tally.frames + 1,
            drawing: tally.drawing + started.elapsed(),
            last: renderer.stats().clone(),
        };
        if let Some(why) = blankness(renderer, &picture) {
            blanks += 1;
            first_blank.get_or_insert((frame, why));
        }
        sink.push(picture)?;
        args.passes.save(frame, renderer, uploaded, &view)?;
        progress.step();
    }
    match (first_blank, &stage.name) {
        (Some((_, why)), name) if tally.frames == 1 => {
            progress.say(format_args!("warning: {name}: the picture is blank: {why}"));
        }
        (Some((frame, why)), name) => {
            progress.say(format_args!("warning: {name}: {blanks} frames are blank, first frame {frame}: {why}"));
        }
        (None, _) => {}
    }
    Ok(tally)
}
