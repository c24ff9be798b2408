//! The maps that a material names, before any is read.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::Texture;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::import) enum Role {
    Diffuse,
    Alpha,
    Normal,
    Bump,
    Roughness,
    /// Roughness, the other way round.
    Glossiness,
    Metallic,
    Specular,
    Emissive,
    Occlusion,
    Shininess,
    Ambient,
}

#[derive(Clone)]
pub(in crate::import) struct Map<'a> {
    /// As it is written.
    pub file: Vec<u8>,
    /// The file's bytes, if the model holds them itself.
    pub content: &'a [u8],
    /// With no picture yet.
    pub texture: Texture,
    /// Of a bump or normal map.
    pub strength: f32,
}

impl Map<'_> {
    pub fn of_file(file: &[u8]) -> Self {
        Self { file: file.into(), content: &[], texture: Texture::new(0), strength: 1.0 }
    }
}

/// The maps of one material.
#[derive(Clone, Default)]
pub(in crate::import) struct Maps<'a> {
    /// Where their paths start.
    pub folder: PathBuf,
    pub by_role: BTreeMap<Role, Map<'a>>,
}
