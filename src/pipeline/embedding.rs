//! What a renderer remembers of the frames that nobody waits for.

use std::sync::{Arc, OnceLock};

use super::capacity::Allowance;
use super::layout::Counts;
use crate::gpu::GpuError;
use crate::scene::{Region, Settings};

/// One band's counters, once the device has sent them.
pub(super) type Report = Arc<OnceLock<Result<Counts, GpuError>>>;

/// All that decides how much memory a frame needs, but for the camera and the scene's present shape.
pub(super) type Kind = (u64, [u32; 2], Region, Settings, bool);

#[derive(Debug, Default)]
pub(super) struct Embedding {
    /// The last few kinds of frame whose needs are known.
    pub known: Vec<Kind>,
    /// Bands that the renderer has not yet learnt from.
    pub unheard: Vec<(Allowance, Report)>,
}
