//! Why options could not be taken, or a model could not be staged or drawn.

use std::fmt::{self, Display};

use crate::SceneError;
use crate::import::{self, ImportError};
use crate::media::MediaError;
use crate::remap::RemapError;

/// A failure, and what it is about. Its message is one line.
#[derive(Debug)]
#[non_exhaustive]
pub struct StageError {
    /// The model or source that the message starts with. Empty where the cause names it.
    pub subject: String,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// There is no option of this name.
    #[error("there is no option --{0} here")]
    UnknownOption(String),
    /// An option's value is wrong, or options do not go together.
    #[error("{0}")]
    Usage(String),
    /// The options ask for what this model does not have, or for more than a limit allows.
    #[error("{0}")]
    Unfit(String),
    /// The model could not be loaded.
    #[error("{0}{hint}", hint = hint(.0))]
    Import(Box<ImportError>),
    /// A picture or a video could not be read or written.
    #[error(transparent)]
    Media(#[from] MediaError),
    /// The scene could not be drawn.
    #[error(transparent)]
    Render(#[from] crate::Error),
    /// An address map could not be made or shown.
    #[error(transparent)]
    Remap(#[from] RemapError),
}

fn hint(error: &ImportError) -> String {
    match error.cause {
        import::Cause::TooLarge { limit, .. } => format!(", with --limit {limit}=N"),
        _ => String::new(),
    }
}

impl From<ImportError> for Cause {
    fn from(error: ImportError) -> Self {
        Self::Import(error.into())
    }
}

impl From<SceneError> for Cause {
    fn from(error: SceneError) -> Self {
        Self::Render(error.into())
    }
}

impl<T: Into<Cause>> From<T> for StageError {
    fn from(cause: T) -> Self {
        Self { subject: String::new(), cause: cause.into() }
    }
}

impl Display for StageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.subject.is_empty() { "" } else { ": " };
        write!(f, "{}{separator}{}", self.subject, self.cause)
    }
}

impl std::error::Error for StageError {}

pub(super) type Result<T, E = StageError> = std::result::Result<T, E>;

/// Fails with [`Cause::Usage`] if `wrong`.
pub(super) fn misuse(wrong: bool, problem: impl Display) -> Result<()> {
    if wrong { Err(Cause::Usage(problem.to_string()).into()) } else { Ok(()) }
}

/// Fails with [`Cause::Unfit`] if `wrong`.
pub(super) fn unfit(wrong: bool, problem: impl Display) -> Result<()> {
    if wrong { Err(Cause::Unfit(problem.to_string()).into()) } else { Ok(()) }
}

/// Adds a subject to an error, in front of the finer one that it may have.
pub(super) trait About<T> {
    fn about(self, subject: impl Display) -> Result<T>;
}

impl<T, E: Into<StageError>> About<T> for Result<T, E> {
    fn about(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| {
            let StageError { subject: finer, cause } = error.into();
            let separator = if finer.is_empty() { "" } else { ": " };
            StageError { subject: format!("{subject}{separator}{finer}"), cause }
        })
    }
}
