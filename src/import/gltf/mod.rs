//! glTF 2.0 and its binary container, GLB.

mod accessor;
mod animation;
mod buffers;
mod container;
mod document;
mod draco;
mod extras;
mod fixtures;
mod json;
mod lenient;
mod materials;
mod nodes;
mod pointer;
mod primitive;
mod variants;

use rayon::prelude::*;

use super::error::{At, Result};
use super::job::Job;
use super::material::default_material;
use super::pictures;
use super::stream::Stream;
use crate::{Mesh, Scene};
use buffers::Buffers;
use document::Document;
use materials::Materials;
use nodes::Tree;

pub(super) fn read(stream: Stream, job: &Job) -> Result<Scene> {
    let bytes = job.bytes(stream)?;
    let (mut root, binary) = container::parse(&bytes, job)?;
    nodes::place_stray_meshes(&mut root, job);
    let variants = variants::choose(&mut root, job.options.variant.as_deref())?;
    let tree = Tree::of(&root, job)?;
    let drawn = tree.drawn_primitives(&root, job)?;
    let document = Document { root: &root, buffers: Buffers::load(&root, binary, job)?, job };

    let used = drawn.iter().filter_map(|&(mesh, primitive)| root.meshes[mesh].primitives[primitive].material);
    let mut materials = Materials::read(&document, used)?;
    let read_primitive = |&(mesh, index): &(usize, usize)| {
        let place = || format!("mesh {mesh}, primitive {index}");
        primitive::read(&document, &root.meshes[mesh].primitives[index], &materials, &place).at(place)
    };
    // Lists of results, so that the error reported is the file's first, whichever thread meets one first.
    let (loaded, meshes): (Vec<_>, Vec<_>) =
        rayon::join(|| materials.decode_pictures(&document), || drawn.par_iter().map(read_primitive).collect());
    let mut meshes: Vec<Mesh> = meshes.into_iter().collect::<Result<_>>()?;
    let loaded: Vec<_> = loaded.into_iter().collect::<Result<_>>()?;

    let mut scene = Scene { pictures: pictures::settle(&mut materials.list, &loaded), ..Scene::default() };
    scene.materials = materials.list;
    scene.variants = variants;
    let mut defaults = [None; 2];
    for mesh in meshes.iter_mut().filter(|mesh| mesh.material == primitive::NO_MATERIAL) {
        let colored = !mesh.colors.is_empty();
        mesh.material =
            *defaults[usize::from(colored)].get_or_insert_with(|| scene.add_material(default_material(colored)));
    }
    if meshes.iter().all(|mesh| mesh.indices.is_empty()) {
        job.warn("the scene has nothing to draw");
    }
    scene.meshes = meshes;
    scene.nodes = tree.nodes(&document, &drawn)?;
    scene.cameras = fixtures::cameras(&root, &tree, job)?;
    scene.lights = fixtures::lights(&root, &tree, job)?;
    scene.skins = animation::skins(&document)?;
    scene.animations = animation::animations(&document)?;
    animation::free_animated_nodes(&mut scene);
    Ok(scene)
}
