//! Model files, made here as exporters write them, and the scenes or refusals that they must give.

mod builder;
mod gltf_geometry;
mod gltf_materials;
mod gltf_scenes;
mod limits;
mod mtl;
mod mutations;
mod obj;
mod ply;
mod stl;
mod support;
