//! Why a model could not be loaded.

use std::path::PathBuf;
use std::{fmt, io};

use super::text::plain;

/// A model file that could not be loaded. Its message names the file, the place and the cause, on one line.
#[derive(Debug)]
#[non_exhaustive]
pub struct ImportError {
    /// The model's file.
    pub path: PathBuf,
    /// Where in it, such as `line 12` or `mesh 0, accessor 3`. Empty for the file as a whole.
    pub place: String,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong with a model file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// It, or a file that it needs, is missing, unreadable or not a regular file.
    #[error("cannot be read: {0}")]
    Unreadable(io::Error),
    /// It breaks its format's rules, is cut off, or has nothing to draw.
    #[error("{0}")]
    Invalid(String),
    /// It is in a format, or needs an extension, that Subline does not read.
    #[error("{0}")]
    Unsupported(String),
    /// It is beyond one of the [`Limits`](super::Limits).
    #[error("it needs {needed}, but the limit `{limit}` is {allowed}; raise that limit if you trust the file")]
    TooLarge {
        /// The name of the field of [`Limits`](super::Limits).
        limit: &'static str,
        /// What the file needs, at least.
        needed: u64,
        /// The limit's value.
        allowed: u64,
    },
    /// It, or a file that it needs, lies outside this folder, given as [`Options::confine`](super::Options::confine).
    #[error("it lies outside {}, the folder that reading is confined to", .0.display())]
    Outside(PathBuf),
}

impl fmt::Display for ImportError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.place.is_empty() { "" } else { ": " };
        f.write_str(&plain(&format!("{}: {}{separator}{}", self.path.display(), self.place, self.cause)))
    }
}

impl std::error::Error for ImportError {}
