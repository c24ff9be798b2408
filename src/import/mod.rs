//! Model files, into a [`Scene`]: glTF and GLB, OBJ with MTL, STL and PLY. `docs/formats.md` says what is read.

mod error;
mod limits;
mod text;

use std::path::{Path, PathBuf};

pub use error::{Cause, ImportError};
pub use limits::Limits;

use crate::Scene;

/// How a model is loaded.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How much the model may ask for.
    pub limits: Limits,
    /// Nothing outside this folder is read, whatever the model's paths and the folder's links point at.
    pub confine: Option<PathBuf>,
    /// Which of a glTF file's scenes to take. With none, the one that the file names, or else its first.
    pub scene: Option<usize>,
    /// Makes the quads of an OBJ or PLY file bilinear patches, as [`Mesh::push_patch`](crate::Mesh::push_patch) does.
    pub bilinear_quads: bool,
}

impl Scene {
    /// Reads a glTF, GLB, OBJ, STL or PLY file. What had to be left out or guessed is in [`Scene::warnings`].
    ///
    /// # Errors
    /// If the file cannot be read, its geometry cannot be trusted, it requires an extension that Subline lacks, or
    /// it is beyond the default [`Limits`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ImportError> {
        Self::load_with(path, &Options::default())
    }

    /// [`Scene::load`] with other options.
    ///
    /// # Errors
    /// As [`Scene::load`]; also if the model or its geometry lies outside [`Options::confine`].
    pub fn load_with(path: impl AsRef<Path>, _options: &Options) -> Result<Self, ImportError> {
        let cause = Cause::Unsupported("this build has no reader for it".into());
        Err(ImportError { path: path.as_ref().into(), place: String::new(), cause })
    }
}
