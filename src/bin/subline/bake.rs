//! `subline bake`: one view of a model to an address map.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use subline::{Overflow, Show};

use crate::console::{self, misuse};
use crate::options::Options;
use crate::stage::{Motion, Stage};
use crate::{device, names};

const EXAMPLES: &str = "\
Examples:
  subline bake --live screen -o cinema.submap
  subline bake bottle.glb --live label --live cap --ground -o bottle.submap";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A glTF, GLB, OBJ, STL or PLY file [default: the built-in scene]
    #[arg(value_name = "MODEL")]
    file: Option<PathBuf>,
    /// A material that `remap` can change, by name or index, or `*` for all
    #[arg(long, value_name = "MATERIAL", required = true, num_args = 1..)]
    live: Vec<String>,
    /// The address map
    #[arg(long, short, value_name = "OUT.submap")]
    output: PathBuf,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: &Args) -> Result<()> {
    let options = &args.options;
    options.check(args.file.is_some())?;
    let is_map = args.output.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("submap"));
    misuse(!is_map, "the output's name must end in .submap")?;
    misuse(options.look.has_micro_areas(), "--light-rate has no effect on an address map")?;
    let opening = options.device.open_early()?;
    let stage = Stage::load(options, args.file.as_deref(), Motion::default())?;
    let settings = &stage.view.settings;
    let problem = "--overflow drop, --debug and --matte cannot be baked";
    misuse(settings.overflow == Overflow::Drop || settings.show != Show::Color, problem)?;
    let live = args.live.iter().map(|name| names::materials(&stage.scene, name)).collect::<Result<Vec<_>>>();
    let live = live.with_context(|| stage.name.clone())?.concat();

    let mut renderer = opening.wait()?;
    let map = renderer.bake(&stage.scene, &stage.view, &live).with_context(|| stage.name.clone())?;
    options.device.warn_all(&stage.name, &[&stage.scene.warnings, map.warnings()].concat());
    ensure!(map.live_pixels() > 0, "{}: no live material is in view; try another camera", stage.name);
    map.save(&args.output)?;
    if options.device.stats {
        console::say(format_args!("live pixels: {}", map.live_pixels()));
        device::describe(renderer.stats()).into_iter().for_each(console::say);
    }
    Ok(())
}
