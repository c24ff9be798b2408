//! Model files, made here as exporters write them, and the scenes or refusals that they must give.

mod blemishes;
mod builder;
mod colors;
#[cfg(feature = "fbx")]
mod fbx;
#[cfg(feature = "fbx")]
mod fbx_builder;
mod gltf_extensions;
mod gltf_geometry;
mod gltf_materials;
mod gltf_scenes;
mod limits;
mod mtl;
mod mutations;
mod obj;
#[cfg(feature = "off")]
mod off;
mod pictures;
mod ply;
mod stl;
mod support;
#[cfg(feature = "3mf")]
mod three_mf;
mod winding;
