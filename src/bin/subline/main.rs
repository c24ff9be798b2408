//! The `subline` command. Each subcommand has a module of its name.
//!
//! The Python package compiles this file as a module too, and calls [`start`].

pub(crate) mod adapters;
pub(crate) mod bake;
pub(crate) mod batch;
pub(crate) mod console;
pub(crate) mod device;
pub(crate) mod info;
pub(crate) mod options;
pub(crate) mod remap;
pub(crate) mod render;
#[cfg(feature = "viewer")]
pub(crate) mod view;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser};

const EXAMPLES: &str = "\
Examples:
  subline render -o scene.png                          The built-in scene
  subline render ship.gltf -o ship.png --ground        A model, with its shadow
  subline render fox.glb --animation Run -o run.gif    An animation
  subline batch models/ --out-dir thumbs --size 512x512
  subline info ship.gltf

`subline COMMAND --help` has each command's options. Exit status: 0 success, 1 failure, 2 wrong usage.";

/// Renders 3D models with fine antialiasing and sorted transparency, with or without a GPU.
#[derive(Parser)]
#[command(name = "subline", version, after_help = EXAMPLES, max_term_width = 120, args_override_self = true)]
enum Command {
    /// Draw a model to a picture, a sequence or a video
    Render(Box<render::Args>),
    /// Show a model in a window
    #[cfg(feature = "viewer")]
    View(Box<view::Args>),
    /// Draw a model once into an address map, whose live surfaces `remap` can change
    Bake(Box<bake::Args>),
    /// Put pictures, video or colours on an address map's live surfaces
    Remap(Box<remap::Args>),
    /// Draw many models, with a record of each and a contact sheet
    Batch(Box<batch::Args>),
    /// Show a model's counts, bounds, materials, cameras, lights and animations
    Info(Box<info::Args>),
    /// List the graphics adapters, the preferred one first
    Adapters,
    /// Print a script of completions for a shell
    #[command(after_help = "Example:\n  source <(subline completions bash)")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Render(args) => render::run(&args),
        #[cfg(feature = "viewer")]
        Command::View(args) => view::run(&args),
        Command::Bake(args) => bake::run(&args),
        Command::Remap(args) => remap::run(&args),
        Command::Batch(args) => batch::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Adapters => adapters::run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "subline", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
    }
}

fn main() {
    start(std::env::args_os())
}

pub(crate) fn start(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> ! {
    // SAFETY: no other thread has started.
    unsafe { device::keep_mesa_quiet() };
    // Not `parse`, which would add the whole program's usage to the message about one option's value.
    let matches = Command::command().get_matches_from(arguments);
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let status = run(command).map_or_else(|error| console::report(&error), |()| 0);
    device::exit(status)
}
