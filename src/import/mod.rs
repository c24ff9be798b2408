//! Model files, into a [`Scene`]: glTF and GLB, OBJ with MTL, STL and PLY. `docs/formats.md` says what is read.

mod error;
mod files;
mod format;
mod gltf;
mod job;
mod limits;
mod obj;
mod pictures;
mod ply;
mod polygons;
mod stl;
mod stream;
mod text;

use std::path::{Path, PathBuf};

pub use error::{Cause, ImportError};
pub use limits::Limits;

use crate::{Material, Scene};
use error::{Result, invalid};
use format::Format;
use job::Job;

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
    pub fn load_with(path: impl AsRef<Path>, options: &Options) -> Result<Self, ImportError> {
        let path = path.as_ref();
        read(path, options).map_err(|error| ImportError { path: path.into(), ..error })
    }
}

fn read(path: &Path, options: &Options) -> Result<Scene> {
    let job = Job::new(path, options)?;
    let (format, stream) = format::detect(job.files.open(path)?, &job)?;
    if format != Format::Gltf && options.scene.is_some_and(|scene| scene > 0) {
        return Err(invalid("only a glTF file has more scenes than scene 0"));
    }
    if options.bilinear_quads && !matches!(format, Format::Obj | Format::Ply) {
        job.warn(polygons::NO_QUADS);
    }
    let mut scene = match format {
        Format::Gltf => gltf::read(stream, &job),
        Format::Obj => obj::read(stream, &job),
        Format::Ply => ply::read(stream, &job),
        Format::BinaryStl => stl::read_binary(stream, &job),
        Format::TextStl => stl::read_text(stream, &job),
    }?;
    scene.validate().map_err(invalid)?;
    scene.warnings = job.into_warnings();
    Ok(scene)
}

/// For polygons that the file gives no material. It is white where their own colours or a picture multiply it.
fn default_material(colored: bool) -> Material {
    Material::lit(if colored { [1.0; 3] } else { [0.5; 3] }).named("default")
}
