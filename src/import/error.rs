//! Why a model could not be loaded.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::{fmt, io};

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
    /// As [`Scene::side_files`](crate::Scene::side_files), as far as loading came.
    pub side_files: Vec<PathBuf>,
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

pub(super) type Result<T, E = ImportError> = std::result::Result<T, E>;

impl Cause {
    /// An error whose place and path are filled in on the way up.
    pub(super) fn error(self) -> ImportError {
        ImportError { path: PathBuf::new(), place: String::new(), cause: self, side_files: Vec::new() }
    }
}

impl ImportError {
    /// The cause, for a warning about a texture or material file. A limit is never softened to a warning.
    pub(super) fn soften(self) -> Result<String> {
        match self.cause {
            Cause::TooLarge { .. } => Err(self),
            cause if self.place.is_empty() => Ok(cause.to_string()),
            cause => Ok(format!("{}: {cause}", self.place)),
        }
    }
}

pub(super) fn invalid(problem: impl ToString) -> ImportError {
    Cause::Invalid(problem.to_string()).error()
}

pub(super) fn unsupported(problem: impl ToString) -> ImportError {
    Cause::Unsupported(problem.to_string()).error()
}

pub(super) fn unreadable(cause: io::Error) -> ImportError {
    Cause::Unreadable(cause).error()
}

pub(super) fn cut_off(evidence: impl fmt::Display) -> ImportError {
    invalid(format!("the file is cut off: {evidence}; copy or export it again"))
}

/// The text without anything that a terminal would act on, or that turns the writing direction round.
pub(super) fn plain(text: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if acts(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// Adds a place to an error, in front of the finer one that it may have.
pub(super) trait At {
    fn at(self, place: impl FnOnce() -> String) -> Self;
}

impl<T> At for Result<T> {
    fn at(self, place: impl FnOnce() -> String) -> Self {
        self.map_err(|error| {
            let place = if error.place.is_empty() { place() } else { format!("{}, {}", place(), error.place) };
            ImportError { place, ..error }
        })
    }
}

/// Runs another crate's decoder, whose panic on damaged data must cost no more than this file.
pub(super) fn guarded<T>(format: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(invalid(format!("its {format} data is damaged"))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn panic_of_a_decoder_becomes_an_error() {
        let error = guarded::<()>("Draco", || panic!("out of bounds")).unwrap_err();
        assert_eq!(error.cause.to_string(), "its Draco data is damaged");
    }
}
