//! What can go wrong with an address map.

use std::path::PathBuf;

use crate::gpu::GpuError;

/// Why an address map could not be made, stored or shown.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RemapError {
    /// The scene could not be drawn, or the device failed.
    #[error(transparent)]
    Render(#[from] crate::Error),
    /// No live material has the name that was asked for.
    #[error("no live material is named {wanted:?}; there are: {}", quoted(available))]
    UnknownMaterial {
        /// The name that was asked for.
        wanted: String,
        /// The names there are.
        available: Vec<String>,
    },
    /// What was asked for cannot be done with an address map.
    #[error("{0}")]
    Unfit(String),
    /// A file was not taken.
    #[error("cannot read {}: {why}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// Why not.
        why: Refusal,
    },
    /// A file could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What stood in the way.
        cause: String,
    },
}

/// Why a `.submap` file was not taken.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The file system's reason.
    #[error("{0}")]
    Unreadable(String),
    /// It does not start as an address map does.
    #[error("it is not an address map; `subline bake` makes one")]
    NotAMap,
    /// Its format has this version, which is later than this build knows.
    #[error("its format is version {0}, which is newer than this Subline reads; update Subline, or bake it again")]
    Newer(u32),
    /// Its end is missing.
    #[error("the file is cut off")]
    CutOff,
    /// It would take more memory than allowed.
    #[error("it unpacks to {bytes} bytes, which is over the limit of {limit}")]
    Oversized {
        /// What it states.
        bytes: u64,
        /// The most allowed.
        limit: u64,
    },
    /// Its bytes are not as they were written, or do not hold together.
    #[error("the file is damaged: {0}")]
    Damaged(&'static str),
}

impl From<GpuError> for RemapError {
    fn from(error: GpuError) -> Self {
        Self::Render(error.into())
    }
}

impl From<crate::SceneError> for RemapError {
    fn from(error: crate::SceneError) -> Self {
        Self::Render(error.into())
    }
}

/// Names come from files, so they are escaped for the terminal.
fn quoted(names: &[String]) -> String {
    names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
}
