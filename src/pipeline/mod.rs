//! The renderer: a scene on the device, through the passes, to a picture. `passes/mod.rs` has the frame itself.

/// The text of a file in `shaders/`.
macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))
    };
}

mod bake;
mod band;
mod blit;
mod capacity;
mod draw;
mod error;
mod eye;
mod features;
mod inspect;
mod layout;
mod memory;
mod passes;
mod pictures;
mod renderer;
mod setup;
#[cfg(test)]
mod tests;
mod upload;

pub(crate) use bake::LiveFragment;
pub use draw::{Frame, FrameStatus, Target};
pub use error::Error;
pub use inspect::{Layer, PixelReport};
pub use renderer::{Renderer, Stats};
pub use upload::GpuScene;
