//! FBX, binary and text, through ufbx. It is handed the file's bytes, and opens nothing itself.

mod animation;
mod convert;
mod deformers;
mod end;
mod geometry;
mod materials;

use std::collections::{BTreeMap, BTreeSet};

use ufbx::{ElementType, WarningType};

use super::error::{At, Result, invalid};
use super::job::Job;
use super::limits::within;
use super::maps::{Role, Store, Tiles};
use super::pictures;
use super::polygons::{Defaults, Polygons};
use super::stream::Stream;
use super::text::{BYTE_ORDER_MARK, quoted};
use crate::{Node, Placement, Scene, Transform};
use convert::{allocator, failure, name, rotation, vector};

/// A mesh, and the materials that a node gives it, by their numbers in the file.
type Shape = (usize, Vec<usize>);

pub(super) fn read(stream: Stream, job: &Job) -> Result<Scene> {
    let file = parse(job.bytes(stream)?, job)?;
    warn_of_losses(&file, job);
    let shown = shown_meshes(&file, job)?;
    let shape = |&(node, mesh): &(usize, &ufbx::Mesh)| -> Shape {
        let materials = file.nodes[node].materials.iter().map(|material| material.element.typed_id as usize);
        (mesh.element.typed_id as usize, materials.collect())
    };
    let shapes: BTreeSet<Shape> = shown.iter().map(shape).collect();
    let (mut scene, polygons) = painted(&file, &shapes, job)?;

    let (mut meshes, mut defaults) = (BTreeMap::new(), Defaults::default());
    for (shape, polygons) in shapes.into_iter().zip(polygons) {
        let deform = |mesh: &mut _, vertices: &[u32]| deformers::add(mesh, vertices, &file.meshes[shape.0], job);
        let made = polygons.into_meshes(&mut scene, &mut defaults, job, deform)?;
        meshes.insert(shape, made);
    }
    scene.nodes = job.list(file.nodes.len())?;
    scene.nodes.extend(file.nodes.iter().map(|source| node(source)));
    for drawn @ &(index, mesh) in &shown {
        let node = &mut scene.nodes[index];
        node.meshes.clone_from(&meshes[&shape(drawn)]);
        job.spend(node.meshes.len(), size_of::<Placement>())?;
        for weight in deformers::channels(mesh).flat_map(|channel| deformers::weights(channel, channel.weight)) {
            job.push(&mut node.weights, weight)?;
        }
        if let Some(skin) = deformers::skin(mesh, index, job).at(|| place(mesh))? {
            node.skin = Some(scene.skins.len());
            scene.skins.push(skin);
        }
    }
    scene.animations = animation::animations(&file, &shown, job)?;
    if scene.meshes.is_empty() {
        return Err(invalid("it has no faces to draw; it may hold only animation, or be cut off"));
    }
    Ok(scene)
}

/// With +y up and in metres, and with nodes that scale, turn and move as ours do.
fn parse(mut bytes: Vec<u8>, job: &Job) -> Result<ufbx::SceneRoot> {
    let options = ufbx::LoadOpts {
        temp_allocator: allocator(job),
        result_allocator: allocator(job),
        file_format: ufbx::FileFormat::Fbx,
        node_depth_limit: u32::try_from(job.options.limits.node_depth).unwrap_or(u32::MAX).max(1),
        // Many files have -1 for a corner without texture coordinates. Clamping would give it some other's.
        index_error_handling: ufbx::IndexErrorHandling::NoIndex,
        geometry_transform_handling: ufbx::GeometryTransformHandling::HelperNodes,
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        space_conversion: ufbx::SpaceConversion::TransformRoot,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        target_unit_meters: 1.0,
        use_blender_pbr_material: true,
        skip_mesh_parts: true,
        ..Default::default()
    };
    // To ufbx, only LF ends a comment.
    if !end::is_binary(&bytes) && !bytes.contains(&b'\n') {
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
    end::check(bytes)?;
    let file = ufbx::load_memory(bytes, options).map_err(|error| failure(&error, job))?;
    job.spend(file.metadata.result_memory_used, 1)?;
    Ok(file)
}

fn warn_of_losses(file: &ufbx::Scene, job: &Job) {
    if !file.cameras.iter().all(|camera| camera.element.name.starts_with("Producer")) || !file.lights.is_empty() {
        job.warn("the cameras and lights of an FBX file are left out");
    }
    if file.nurbs_surfaces.len() + file.nurbs_trim_surfaces.len() + file.line_curves.len() > 0 {
        job.warn("free-form surfaces and lines are left out; export them as polygons");
    }
    if !file.cache_deformers.is_empty() {
        job.warn("animation that is kept in a geometry cache is left out");
    }
    for warning in &file.metadata.warnings {
        if matches!(
            warning.type_,
            WarningType::TruncatedArray | WarningType::BadBase64Content | WarningType::UnsupportedVersion
        ) {
            job.warn(format!("the FBX data has a flaw: {}", quoted(warning.description.as_bytes())));
        }
    }
}

/// The nodes whose mesh is drawn: those that are not hidden, and of several levels of detail the first.
fn shown_meshes<'a>(file: &'a ufbx::Scene, job: &Job) -> Result<Vec<(usize, &'a ufbx::Mesh)>> {
    let (mut shown, mut triangles, mut pending) = (Vec::new(), 0u64, vec![&*file.root_node]);
    while let Some(node) = pending.pop() {
        within("node_depth", node.node_depth.into(), job.options.limits.node_depth)?;
        let is_helper = |node: &ufbx::Node| node.is_geometry_transform_helper || node.is_scale_helper;
        let owner = std::iter::successors(Some(node), |node| node.parent.as_deref()).find(|node| !is_helper(node));
        if let Some(mesh) = node.mesh.as_deref().filter(|_| owner.is_none_or(|owner| owner.visible)) {
            triangles =
                triangles.saturating_add((mesh.num_triangles + mesh.num_line_faces + mesh.num_point_faces) as u64);
            job.check_triangles(triangles)?;
            shown.push((node.element.typed_id as usize, mesh));
        }
        let levels = if node.attrib_type == ElementType::LodGroup { 1 } else { usize::MAX };
        pending.extend(node.children.iter().take(levels).map(|child| &**child));
    }
    Ok(shown)
}

/// A scene with the file's materials and their pictures, and the polygons of each shape.
fn painted(file: &ufbx::Scene, shapes: &BTreeSet<Shape>, job: &Job) -> Result<(Scene, Vec<Polygons>)> {
    let used: BTreeSet<usize> = shapes.iter().flat_map(|(_, materials)| materials).copied().collect();
    let maps =
        |index| if used.contains(&index) { materials::maps(&file.materials[index], job) } else { Default::default() };
    let (maps, sets): (Vec<_>, Vec<_>) = (0..file.materials.len()).map(maps).unzip();
    let (mut tiles, mut all, mut colored) = (Tiles::new(maps), Vec::new(), BTreeSet::<usize>::new());
    for (mesh, materials) in shapes {
        let mesh = &file.meshes[*mesh];
        let mut polygons = geometry::polygons(mesh, materials, &sets, job).at(|| place(mesh))?;
        tiles.assign(&mut polygons, job)?;
        colored.extend(materials.iter().filter(|_| !polygons.colors.values.is_empty()));
        all.push(polygons);
    }
    let tiled = tiles.finish();
    let mut store = Store::load(tiled.iter().map(|(_, maps)| maps), job)?;
    let mut materials = job.list(tiled.len())?;
    for (index, maps) in &tiled {
        materials.push(materials::convert(&file.materials[*index], maps, &mut store, colored.contains(index), job)?);
    }
    let textured: Vec<bool> = tiled.iter().map(|(_, maps)| store.has(maps, Role::Diffuse)).collect();
    all.iter_mut().for_each(|polygons| polygons.prefer_textures(|material| textured[material], job));
    Ok((Scene { pictures: pictures::settle(&mut materials, &store.pictures), materials, ..Scene::default() }, all))
}

fn node(source: &ufbx::Node) -> Node {
    let local = &source.local_transform;
    Node {
        name: name(&source.element),
        parent: source.parent.as_ref().map(|parent| parent.element.typed_id as usize),
        transform: Transform {
            translation: vector(local.translation),
            rotation: rotation(local.rotation),
            scale: vector(local.scale),
            ..Transform::default()
        },
        ..Node::default()
    }
}

fn place(mesh: &ufbx::Mesh) -> String {
    format!("mesh {}", mesh.element.typed_id)
}
