//! The renderer: a scene on the device, through the passes, to a picture. `passes/mod.rs` has the frame itself.

mod bake;
mod band;
mod blit;
mod capacity;
mod constants;
mod draw;
mod embedding;
mod error;
mod eye;
mod features;
mod frame;
mod glass;
mod grid;
mod inspect;
pub(crate) mod layout;
mod look;
mod memory;
mod passes;
mod pictures;
mod prepare;
mod renderer;
mod setup;
mod shaders;
mod shadow;
#[cfg(test)]
mod tests;
mod upload;
#[cfg(feature = "reference")]
mod variants;

pub(crate) use bake::LiveFragment;
pub(crate) use constants::tone_number;
pub use draw::{Frame, FrameStatus, Target};
pub use error::Error;
pub use inspect::{Layer, PixelReport};
pub use renderer::{Renderer, Stats};
#[cfg(all(test, feature = "reference"))]
pub(crate) use shaders::files as shader_files;
pub use upload::GpuScene;
