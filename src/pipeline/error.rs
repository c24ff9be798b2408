//! Why a scene could not be drawn.

use crate::gpu::GpuError;
use crate::scene::SceneError;

/// Why a scene could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scene or the view does not hold together.
    #[error(transparent)]
    Scene(#[from] SceneError),
    /// The device could not be had, or failed.
    #[error(transparent)]
    Gpu(#[from] GpuError),
    /// The work is more than the device can hold.
    #[error("{0}")]
    TooLarge(String),
    /// The call does not fit what it was given.
    #[error("{0}")]
    Mismatch(String),
}
