//! `subline bake`: one view of a model to an address map.

use std::path::PathBuf;

use anyhow::Result;
use subline::stage::{Goal, Stage, Task};

use crate::console::{self, Talk, misuse};
use crate::device;
use crate::options::{Flags, Subcommand};

const EXAMPLES: &str = "\
Examples:
  subline bake --live screen -o cinema.submap
  subline bake bottle.glb --live label --live cap --ground -o bottle.submap";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A glTF, GLB, OBJ, STL, PLY, OFF, 3MF or FBX file [default: the built-in scene]
    #[arg(value_name = "MODEL")]
    file: Option<PathBuf>,
    /// A material that `remap` can change, by name or index, or `*` for all
    #[arg(long, value_name = "MATERIAL", required = true, num_args = 1..)]
    live: Vec<String>,
    /// The address map
    #[arg(long, short, value_name = "OUT.submap")]
    output: PathBuf,
    #[command(flatten)]
    options: Flags<Self>,
    #[command(flatten)]
    talk: Talk,
}

impl Subcommand for Args {
    const TASK: Task = Task::Bake;
}

pub fn run(args: &Args) -> Result<()> {
    args.options.check()?;
    let is_map = args.output.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("submap"));
    misuse(!is_map, "the output's name must end in .submap")?;
    let opening = device::open_early(&args.options, args.talk)?;
    let stage = Stage::load(args.file.as_deref(), &args.options, Goal::Picture)?;

    let mut renderer = opening.wait()?;
    let map = stage.bake(&mut renderer, &args.live)?;
    args.talk.warn_all(&stage.name, &[&stage.scene.warnings, map.warnings()].concat());
    map.save(&args.output)?;
    if args.talk.stats {
        console::say(format_args!("live pixels: {}", map.live_pixels()));
        device::describe(renderer.stats()).into_iter().for_each(console::say);
    }
    Ok(())
}
