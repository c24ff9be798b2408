//! Model files, into a [`Scene`]: glTF and GLB, OBJ with MTL, STL, PLY, OFF, 3MF and FBX.
//! `docs/formats.md` says what is read.

mod blemishes;
mod error;
#[cfg(feature = "fbx")]
mod fbx;
mod files;
mod format;
mod gltf;
mod job;
mod limits;
mod maps;
mod material;
mod obj;
#[cfg(feature = "off")]
mod off;
mod options;
mod pictures;
mod ply;
mod polygons;
mod stl;
mod stream;
mod text;
#[cfg(feature = "3mf")]
mod three_mf;

use std::path::Path;

pub use error::{Cause, ImportError};
pub use limits::Limits;
pub use options::Options;

use crate::Scene;
use error::{Result, invalid};
use format::Format;
use job::Job;
use limits::within;
use stream::Stream;

impl Scene {
    /// Reads a glTF, GLB, OBJ, STL or PLY file, or with the features of those names OFF, 3MF or FBX. What had to be
    /// left out or guessed is in [`Scene::warnings`].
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
        load(path.as_ref(), None, options)
    }

    /// [`Scene::load_with`] for the content of a file, which can then refer to no other. `name` is for messages; its
    /// ending settles the format where the content does not.
    ///
    /// # Errors
    /// As [`Scene::load`]; also if its geometry is in another file.
    pub fn from_bytes(name: &str, bytes: Vec<u8>, options: &Options) -> Result<Self, ImportError> {
        load(name.as_ref(), Some(bytes), options)
    }
}

fn load(path: &Path, bytes: Option<Vec<u8>>, options: &Options) -> Result<Scene> {
    let mut job = Job::new(path, options).map_err(|error| ImportError { path: path.into(), ..error })?;
    job.files.is_shut = bytes.is_some();
    let stream = match bytes {
        Some(bytes) => within("file_bytes", bytes.len() as u64, options.limits.file_bytes).map(|()| Stream::of(bytes)),
        None => job.files.open(path),
    };
    let (result, side_files) = (stream.and_then(|stream| read(stream, &job)), job.files.tried());
    match result {
        Ok(scene) => Ok(Scene { side_files, warnings: job.into_warnings(), ..scene }),
        Err(error) => Err(ImportError { path: path.into(), side_files, ..error }),
    }
}

fn read(stream: Stream, job: &Job) -> Result<Scene> {
    let options = job.options;
    let (format, stream) = format::detect(stream, job)?;
    if format != Format::Gltf && options.scene.is_some_and(|scene| scene > 0) {
        return Err(invalid("only a glTF file has more scenes than scene 0"));
    }
    if format != Format::Gltf && options.variant.is_some() {
        return Err(invalid("only a glTF file has variants"));
    }
    if options.bilinear_quads && !matches!(format, Format::Obj | Format::Off | Format::Ply) {
        job.warn(if format == Format::Fbx { "the quads of an FBX file stay triangles" } else { polygons::NO_QUADS });
    }
    let mut scene = match format {
        Format::Gltf => gltf::read(stream, job),
        Format::Obj => obj::read(stream, job),
        Format::Ply => ply::read(stream, job),
        Format::BinaryStl => stl::read_binary(stream, job),
        Format::TextStl => stl::read_text(stream, job),
        #[cfg(feature = "off")]
        Format::Off => off::read(stream, job),
        #[cfg(not(feature = "off"))]
        Format::Off => Err(error::unsupported("it is an OFF file, and Subline was built without the feature `off`")),
        #[cfg(feature = "3mf")]
        Format::ThreeMf => three_mf::read(stream, job),
        #[cfg(not(feature = "3mf"))]
        Format::ThreeMf => {
            Err(error::unsupported("it is a ZIP archive, and Subline was built without the feature `3mf`"))
        }
        #[cfg(feature = "fbx")]
        Format::Fbx => fbx::read(stream, job),
        #[cfg(not(feature = "fbx"))]
        Format::Fbx => Err(error::unsupported("it is an FBX file, and Subline was built without the feature `fbx`")),
    }?;
    blemishes::settle_transforms(&mut scene, job);
    scene.validate().map_err(invalid)?;
    Ok(scene)
}
