//! `subline remap`: an address map with new pictures, videos or colours on its live surfaces.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use subline::stage::{Output, Replay, Task};

use crate::console::{self, Talk};
use crate::device;
use crate::options::{Flags, OUTPUT_HELP, Subcommand};

const EXAMPLES: &str = "\
Examples:
  subline remap cinema.submap --texture screen=poster.jpg --fit fill -o poster.png
  subline remap cinema.submap --texture screen=holiday.mp4 --audio -o cinema.mp4
  subline remap bottle.submap --texture label=labels/%04d.png --color 'cap=#c02020' -o shots/%04d.png";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What `subline bake` wrote
    #[arg(value_name = "MAP.submap")]
    map: PathBuf,
    #[arg(long, short, value_name = "OUT", help = OUTPUT_HELP, help_heading = "Output")]
    output: PathBuf,
    #[command(flatten)]
    options: Flags<Self>,
    #[command(flatten)]
    talk: Talk,
}

impl Subcommand for Args {
    const TASK: Task = Task::Remap;
}

pub fn run(args: &Args) -> Result<()> {
    args.options.check()?;
    let output = Output::new(&args.output, &args.options)?;
    let opening = device::open_early(&args.options, args.talk)?;
    let map = args.options.load_map(&args.map)?;
    let (size, renderer) = (map.size(), opening.wait()?);
    let replay = Replay::new(map, &args.options, output.goal(), output.precision(), &renderer);
    let mut replay = replay.with_context(|| args.map.display().to_string())?;
    let mut sink = output.start(replay.timeline(), size)?;

    let (started, mut progress, mut count) = (Instant::now(), args.talk.frames(replay.timeline()), 0);
    while let Some(picture) = replay.next_frame()? {
        sink.push(picture)?;
        count += 1;
        progress.step();
    }
    drop(progress);
    sink.finish()?;
    if args.talk.stats {
        console::say(format_args!("frames: {count} in {} ms", started.elapsed().as_millis()));
    }
    Ok(())
}
