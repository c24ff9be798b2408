//! What can go wrong with a file.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Why a picture, sequence or video could not be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MediaError {
    /// The file is missing, damaged, or in no format that is known.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The file could not be made, or its format cannot hold what it was given.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What stood in the way.
        cause: String,
    },
    /// A picture has more pixels than allowed.
    #[error("{} is {}x{} pixels, which is over the limit of {limit}", path.display(), size[0], size[1])]
    TooLarge {
        /// The file.
        path: PathBuf,
        /// Its width and height.
        size: [u32; 2],
        /// The most pixels allowed.
        limit: u64,
    },
    /// The format needs `ffmpeg`, which is not on the PATH.
    #[error(
        "{} needs ffmpeg, which is not on the PATH; install it (on Debian and Ubuntu: apt-get install ffmpeg), \
         or use Y4M, GIF or a numbered sequence of pictures",
        path.display()
    )]
    NoFfmpeg {
        /// The file.
        path: PathBuf,
    },
}

impl MediaError {
    pub(super) fn read(path: &Path, cause: impl Display) -> Self {
        Self::Read { path: path.into(), cause: cause.to_string() }
    }

    pub(super) fn write(path: &Path, cause: impl Display) -> Self {
        Self::Write { path: path.into(), cause: cause.to_string() }
    }
}
