//! How a model is loaded.

use std::path::PathBuf;

use super::limits::Limits;

/// How a model is loaded.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How much the model may ask for.
    pub limits: Limits,
    /// Nothing outside this folder is read, whatever the model's paths and the folder's links point at.
    pub confine: Option<PathBuf>,
    /// Which of a glTF file's scenes to take. With none, the one that the file names, or else its first.
    pub scene: Option<usize>,
    /// Which of [`Scene::variants`](crate::Scene::variants) gives the materials. With none, each mesh has its own.
    pub variant: Option<String>,
    /// Makes the quads of an OBJ, OFF or PLY file bilinear patches, as [`Mesh::push_patch`](crate::Mesh::push_patch) does.
    pub bilinear_quads: bool,
    /// Where an OBJ, PLY or FBX file has both a colour texture and vertex colours, multiplies them, as glTF always
    /// does. Otherwise the texture alone is drawn: a scan has the same colours in both.
    pub multiply_vertex_colors: bool,
}
