//! All that the `subline` command does between its options and its files, for any front end.
//!
//! [`Options`] are set by the command's names and from its texts. A [`Stage`] is a model with them applied, and gives
//! its frames one by one. A [`Replay`] does the same for an address map, and an [`Output`] takes the frames to a file.
//!
//! ```
//! use subline::Renderer;
//! use subline::stage::{Goal, Options, Stage, Task};
//!
//! let mut options = Options::new(Task::Render);
//! options.set("size", "32x18")?.set("turntable", "2")?.set("shading", "unlit")?;
//! let mut stage = Stage::load(None, &options, Goal::Frames)?;
//!
//! let mut renderer = Renderer::headless()?;
//! let mut uploaded = stage.upload(&mut renderer)?;
//! while let Some(shot) = stage.next_frame(&mut renderer, &mut uploaded)? {
//!     assert!(shot.number < 2 && shot.picture.size() == [32, 18]);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clip;
mod error;
mod model;
mod names;
mod options;
mod output;
mod replay;
mod shot;
mod sight;
mod strays;
mod timeline;
mod videos;
mod viewpoint;

pub use error::{Cause, StageError};
pub use model::Stage;
pub use options::{Options, Spec, Task};
pub use output::Output;
pub use replay::Replay;
pub use shot::Shot;
pub use timeline::{Goal, Timeline};
pub use viewpoint::Viewpoint;
