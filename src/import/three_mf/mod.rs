//! 3MF: the core, its materials and production extensions, and what slicers add. Facets are flat, as in STL.

mod assembly;
mod groups;
mod model;
mod package;
mod paint;
mod slicer;
mod utf8;
mod xml;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use glam::DMat4;

use super::error::{Result, invalid, unsupported};
use super::job::Job;
use super::polygons::{Defaults, NONE, Polygons, Style};
use super::stream::Stream;
use crate::{Axis, Scene};
use assembly::Assembly;
use model::{Key, Model, Object, Parts, Use};
use package::{Package, part_name};
use paint::{Coat, Coats, Look};
use slicer::Slicer;

const RELATIONSHIPS: &str = "_rels/.rels";

pub(super) fn read(stream: Stream, job: &Job) -> Result<Scene> {
    let bytes = job.bytes(stream)?;
    let package = Package::of(&bytes, job)?;
    let (mut parts, mut models) = (Parts::default(), Vec::new());
    parts.index(root_part(&package)?);
    while models.len() < parts.names.len() {
        models.push(Model::read(&package, models.len(), &mut parts)?);
    }
    if models[0].build.is_empty() {
        job.warn("the file builds nothing, so each of its objects is drawn where it is");
        models[0].build = loose_objects(&models[0]);
    }
    let slicer = Slicer::read(&package)?;
    let assembly = Assembly { models: &models, slicer: &slicer };
    let nodes = assembly.nodes(&models[0].build, job)?;

    let (mut coats, mut shapes) = (Coats::default(), Vec::new());
    for (key, filament) in nodes.iter().map(|&(_, key, filament)| (key, filament)).collect::<BTreeSet<_>>() {
        shapes.push(((key, filament), polygons(&assembly, key, filament, &mut coats, job)?));
    }
    let groups: Vec<_> = models.iter().map(|model| &model.groups).collect();
    let (materials, pictures) = coats.materials(&groups, &slicer.colors, &package)?;
    drop(models);

    let (mut scene, mut defaults) =
        (Scene { materials, pictures, up: Axis::PlusZ, ..Scene::default() }, Defaults::default());
    let mut meshes = BTreeMap::new();
    for (shape, polygons) in shapes {
        meshes.insert(shape, polygons.into_meshes(&mut scene, &mut defaults, job, |_, _| Ok(()))?);
    }
    if scene.meshes.is_empty() {
        return Err(invalid("it has no triangles to draw; a sliced file may hold nothing but the printer's moves"));
    }
    for (mut node, key, filament) in nodes {
        job.spend(meshes[&(key, filament)].len(), size_of::<crate::Placement>())?;
        node.meshes.clone_from(&meshes[&(key, filament)]);
        scene.nodes.push(node);
    }
    Ok(scene)
}

fn root_part(package: &Package) -> Result<String> {
    let mut named = None;
    if package.has(RELATIONSHIPS) {
        xml::walk(package, RELATIONSHIPS, |tag| {
            if named.is_none() && tag.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                named = tag.text("Target").map(|target| part_name(target.as_bytes())).filter(|name| package.has(name));
            }
            Ok(())
        })?;
    }
    named.or_else(|| package.some_model()).ok_or_else(|| {
        unsupported("it is a ZIP archive with no 3MF model, such as USDZ; unpack it, or export it as glTF")
    })
}

/// The root part's objects that are no components.
fn loose_objects(root: &Model) -> Vec<Use> {
    let used: HashSet<Key> = root.objects.values().flat_map(|object| &object.components).map(|c| c.object).collect();
    let loose: BTreeSet<Key> = root.objects.keys().map(|&id| (0, id)).filter(|key| !used.contains(key)).collect();
    loose.into_iter().map(|object| Use { object, transform: DMat4::IDENTITY }).collect()
}

/// An object's own triangles, printed with that filament where nothing else gives them a colour.
fn polygons(assembly: &Assembly, key: Key, filament: u8, coats: &mut Coats, job: &Job) -> Result<Polygons> {
    let (object, settings) = (assembly.object(key)?, assembly.settings(key));
    let mut polygons = Polygons::default();
    polygons.positions = job.list(object.positions.len())?;
    polygons.positions.extend(&object.positions);
    polygons.corners = job.list(3 * object.triangles.len())?;
    let (groups, has_filaments) = (&assembly.models[key.0].groups, !assembly.slicer.colors.is_empty());
    let (mut latest, mut has_warned) = (None, false);
    for (index, triangle) in object.triangles.iter().enumerate() {
        let volume = settings.and_then(|settings| settings.of_triangle(index as u32));
        if volume.is_some_and(|volume| volume.is_hidden) {
            continue;
        }
        let painted = object.filaments.get(index).copied().filter(|&painted| painted > 0);
        if painted.is_some() && !has_filaments && !std::mem::replace(&mut has_warned, true) {
            job.warn("a slicer has painted triangles, but the file does not have the colours of its filaments");
        }
        let own = properties(object, index).filter(|_| painted.is_none() || !has_filaments);
        let looks = own.and_then(|(group, indices)| match indices.map(|i| paint::look(groups, key.0, group, i, job)) {
            [Some(a), b, c] => Some([a, b.unwrap_or(a), c.unwrap_or(a)]),
            _ => {
                if !std::mem::replace(&mut has_warned, true) {
                    job.warn(format!(
                        "object {}: group {group} lacks a property that it uses, so that is plain",
                        key.1
                    ));
                }
                None
            }
        });

        polygons.corners.extend(triangle);
        for (corner, &Look { color, uv, .. }) in polygons.open_face().zip(looks.iter().flatten()) {
            color.map_or(Ok(()), |color| polygons.colors.add(corner..corner + 1, color, job))?;
            uv.map_or(Ok(()), |uv| polygons.uvs[0].add(corner..corner + 1, uv, job))?;
        }
        let filament = painted.or(volume.map(|volume| volume.filament).filter(|&own| own > 0)).unwrap_or(filament);
        let coat = looks.map(|[first, ..]| first.coat).or(has_filaments.then_some(Coat::Filament(filament)));
        if latest.is_none_or(|(other, _)| other != coat) {
            latest = Some((coat, coat.map(|coat| coats.index(coat, job)).transpose()?));
        }
        polygons.close_face(Style { material: latest.and_then(|(_, index)| index), ..Style::default() }, job)?;
    }
    Ok(polygons)
}

/// A triangle's group, and its corners' indices in that.
fn properties(object: &Object, triangle: usize) -> Option<(u32, [u32; 3])> {
    let own = object.properties.get(triangle).unwrap_or(&[NONE; 4]).map(|value| (value != NONE).then_some(value));
    let [group, index] = object.property;
    let first = own[1].or(index.filter(|_| own[0].is_none() || own[0] == group)).unwrap_or(0);
    Some((own[0].or(group)?, [first, own[2].unwrap_or(first), own[3].unwrap_or(first)]))
}
