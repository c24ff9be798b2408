//! How much a model may ask for.

use super::error::{Cause, Result};

/// How much a model may ask for. Beyond a limit, loading stops before the memory is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The size of any one file: the model, a buffer, a material library or a texture. 4 GiB by default.
    pub file_bytes: u64,
    /// The memory for the model's buffers, geometry, animation and decoded textures together. 8 GiB by default.
    pub decoded_bytes: u64,
    /// The triangles, lines and points that are drawn, counting every instance. 200 million by default.
    pub triangles: u64,
    /// The corners of any one polygon, which may take their square in time to cut up. 65,536 by default.
    pub polygon_corners: u64,
    /// The longest chain of nodes from parent to child. 4096 by default.
    pub node_depth: u64,
    /// The pixels of any one texture. 16384 by 16384 by default.
    pub texture_pixels: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_bytes: 4 << 30,
            decoded_bytes: 8 << 30,
            triangles: 200_000_000,
            polygon_corners: 1 << 16,
            node_depth: 4096,
            texture_pixels: 16384 * 16384,
        }
    }
}

pub(super) fn within(limit: &'static str, needed: u64, allowed: u64) -> Result<()> {
    if needed <= allowed { Ok(()) } else { Err(Cause::TooLarge { limit, needed, allowed }.error()) }
}
