//! `subline view`: a model in a window.
//!
//! [`viewer`] has the state and the frame, and [`input`] turns events into changes of it. The picture is kept in a
//! [`film`], and goes to the [`screen`] under the [`overlay`] and the [`magnifier`].

mod command;
mod film;
mod input;
mod loader;
mod magnifier;
mod model;
mod orbit;
mod overlay;
mod pace;
mod panel;
mod pointer;
mod screen;
mod stats;
mod surface;
mod switches;
mod viewer;
mod watch;

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use subline::stage::{Options, Task};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use self::model::Source;
use self::screen::Screen;
use self::viewer::Viewer;
use crate::console::Talk;
use crate::options::{Flags, Subcommand};

const EXAMPLES: &str = "\
Examples:
  subline view ship.gltf
  subline view fox.glb --animation Run --ground
  subline view --texture screen=clip.mp4

Press H in the window for its keys. Here --size is the window's, 1280x720 by default; --time starts paused; the
built-in scene starts without shadows; and --stats reports the time of each frame.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A glTF, GLB, OBJ, STL, PLY, OFF, 3MF or FBX file [default: the built-in scene]
    #[arg(value_name = "MODEL")]
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Flags<Self>,
    #[command(flatten)]
    talk: Talk,
}

impl Subcommand for Args {
    const TASK: Task = Task::View;
}

pub fn run(args: &Args) -> Result<()> {
    args.options.check()?;
    let events = EventLoop::new().map_err(|error| {
        let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        // winit starts its message with a place in its own source.
        let cause = error.to_string().rsplit_once(": ").map_or_else(|| error.to_string(), |(_, cause)| cause.into());
        let problem = match ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(is_set) {
            true => format!("the display cannot be opened ({cause})"),
            false => "there is no display for a window".into(),
        };
        anyhow!("{problem}; `subline render MODEL -o picture.png` needs none")
    })?;
    let mut app = App { args, viewer: None, outcome: Ok(()) };
    events.run_app(&mut app).context("the display was closed")?;
    app.outcome
}

struct App<'a> {
    args: &'a Args,
    viewer: Option<Viewer>,
    outcome: Result<()>,
}

impl App<'_> {
    fn open(&self, events: &ActiveEventLoop) -> Result<Viewer> {
        let Args { file, options, talk } = self.args;
        let source = Source { path: file.clone(), options: Options::clone(options), talk: *talk };
        // Before the window, which a bad file would only make flash.
        let loaded = source.load()?;
        let size: Size = match options.get("size") {
            Some(_) => PhysicalSize::<u32>::from(options.size()).into(),
            None => LogicalSize::new(1280, 720).into(),
        };
        let window = events.create_window(Window::default_attributes().with_title("Subline").with_inner_size(size));
        let adapter = options.get("adapter").and_then(|name| name.to_str());
        Viewer::new(Screen::new(window.context("cannot open a window")?, adapter)?, loaded)
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: anyhow::Error) {
        (self.viewer, self.outcome) = (None, Err(error));
        events.exit();
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.viewer.is_none() {
            match self.open(events) {
                Ok(viewer) => self.viewer = Some(viewer),
                Err(error) => self.fail(events, error),
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if input::closes(&event) {
            events.exit();
        } else if let Some(Err(error)) = self.viewer.as_mut().map(|viewer| viewer.handle(event)) {
            self.fail(events, error);
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let next = self.viewer.as_mut().and_then(Viewer::tick);
        events.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go while the display is still open.
        self.viewer = None;
    }
}
