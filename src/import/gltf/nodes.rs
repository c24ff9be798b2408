//! The node tree, and which of it is in the chosen scene. Every node keeps its index.

use glam::{DMat4, DQuat, DVec3, DVec4, Vec3, Vec4};

use super::document::Document;
use super::json::{self, Int, Root};
use super::primitive;
use crate::import::error::{At, Result, invalid};
use crate::import::job::Job;
use crate::import::limits::within;
use crate::{Node, Placement, Transform};

pub(super) struct Tree {
    parents: Vec<Option<usize>>,
    /// Whether each node is in the chosen scene.
    pub in_scene: Vec<bool>,
    /// Whether its mesh and light show: it is in the scene, and neither it nor a node above it is hidden.
    pub shown: Vec<bool>,
}

/// A file of meshes and no nodes is a library of parts. Its user wants to see them.
pub(super) fn place_stray_meshes(root: &mut Root, job: &Job) {
    if root.nodes.is_empty() && !root.meshes.is_empty() {
        job.warn("the file has no nodes, so each of its meshes is drawn at the origin");
        let node = |(index, mesh): (usize, &json::Mesh)| json::Node {
            name: mesh.name.clone(),
            mesh: Some(Int(index)),
            ..Default::default()
        };
        root.nodes = root.meshes.iter().enumerate().map(node).collect();
        root.scenes.clear();
    }
}

impl Tree {
    pub fn of(root: &Root, job: &Job) -> Result<Self> {
        let count = root.nodes.len();
        let mut parents = vec![None; count];
        for (index, node) in root.nodes.iter().enumerate() {
            for &child in &node.children {
                child.of(&root.nodes, "node").at(|| format!("node {index}"))?;
                if let Some(other) = parents[child.0].replace(index).filter(|&other| other != index) {
                    return Err(invalid(format!("it has two parents, nodes {other} and {index}")))
                        .at(|| format!("node {}", child.0));
                }
            }
        }
        let mut tree = Self { in_scene: chosen_roots(root, job)?, shown: vec![true; count], parents };
        let mut depths = vec![0; count];
        let mut pending: Vec<usize> = (0..count).filter(|&node| tree.parents[node].is_none()).collect();
        while let Some(node) = pending.pop() {
            if depths[node] > 0 {
                continue;
            }
            let parent = tree.parents[node];
            depths[node] = parent.map_or(0, |parent| depths[parent]) + 1;
            within("node_depth", depths[node], job.options.limits.node_depth).at(|| format!("node {node}"))?;
            tree.in_scene[node] |= parent.is_some_and(|parent| tree.in_scene[parent]);
            tree.shown[node] =
                root.nodes[node].extensions.visibility.visible && parent.is_none_or(|parent| tree.shown[parent]);
            pending.extend(root.nodes[node].children.iter().map(|child| child.0));
        }
        if let Some(node) = depths.iter().position(|&depth| depth == 0) {
            return Err(invalid("its parents form a circle")).at(|| format!("node {node}"));
        }
        tree.shown.iter_mut().zip(&tree.in_scene).for_each(|(shown, in_scene)| *shown &= in_scene);
        Ok(tree)
    }

    /// The mesh and number of each primitive that is drawn, in order. The limits judge their counts first.
    pub fn drawn_primitives(&self, root: &Root, job: &Job) -> Result<Vec<(usize, usize)>> {
        let count_of = |accessor: &Int| accessor.of(&root.accessors, "accessor").map(|accessor| accessor.count.0);
        let mut uses = vec![0usize; root.meshes.len()];
        for (index, node) in root.nodes.iter().enumerate().filter(|&(index, _)| self.shown[index]) {
            let (Some(mesh), place) = (node.mesh, || format!("node {index}")) else { continue };
            mesh.of(&root.meshes, "mesh").at(place)?;
            let instances = node.extensions.instancing.attributes.values().next().map_or(Ok(1), count_of).at(place)?;
            uses[mesh.0] = uses[mesh.0].saturating_add(instances);
        }
        let (mut drawn, mut pieces) = (Vec::new(), 0u64);
        for (mesh, &uses) in uses.iter().enumerate().filter(|(_, uses)| **uses > 0) {
            for (index, primitive) in root.meshes[mesh].primitives.iter().enumerate() {
                let place = || format!("mesh {mesh}, primitive {index}");
                let Some(positions) = primitive.attributes.get("POSITION") else {
                    job.warn(format!("{}: it has no positions, and was skipped", place()));
                    continue;
                };
                let corners = count_of(primitive.indices.as_ref().unwrap_or(positions)).at(place)?;
                if corners == 0 {
                    job.warn(format!("{}: it is empty, and was skipped", place()));
                    continue;
                }
                pieces = pieces.saturating_add(primitive::pieces(primitive.mode, corners).saturating_mul(uses) as u64);
                job.check_triangles(pieces).at(place)?;
                job.spend(uses, size_of::<Placement>()).at(place)?;
                drawn.push((mesh, index));
            }
        }
        Ok(drawn)
    }

    /// The scene's meshes are the `drawn` primitives.
    pub fn nodes(&self, document: &Document, drawn: &[(usize, usize)]) -> Result<Vec<Node>> {
        let root = document.root;
        let convert = |index: usize, source: &json::Node| {
            let mut node = Node { name: json::name(&source.name), parent: self.parents[index], ..Node::default() };
            node.transform = Transform {
                translation: source.translation.into(),
                rotation: rotation(source.rotation.into()),
                scale: source.scale.into(),
                matrix: source.matrix.as_ref().map_or(DMat4::IDENTITY, DMat4::from_cols_array),
            };
            let Some(Int(mesh)) = source.mesh.filter(|_| self.shown[index]) else { return Ok(node) };
            let first = |mesh: usize| drawn.partition_point(|&(other, _)| other < mesh);
            let instances = instances(source, document)?;
            if instances.as_ref().is_none_or(|instances| !instances.is_empty()) {
                node.meshes = (first(mesh)..first(mesh + 1)).collect();
            }
            node.instances = instances.unwrap_or_default();
            node.skin = source.skin.map(|skin| skin.0).filter(|_| !node.meshes.is_empty());
            let weights = source.weights.as_ref().unwrap_or(&root.meshes[mesh].weights);
            document.job.spend(weights.len(), size_of::<f32>())?;
            node.weights = weights.clone();
            Ok(node)
        };
        root.nodes.iter().enumerate().map(|(index, node)| convert(index, node).at(|| format!("node {index}"))).collect()
    }
}

/// For each node, whether the chosen scene lists it. With no scenes, all are drawn.
fn chosen_roots(root: &Root, job: &Job) -> Result<Vec<bool>> {
    let (chosen, count) = (job.options.scene.or(root.scene.map(|scene| scene.0)).unwrap_or(0), root.scenes.len());
    let Some(scene) = root.scenes.get(chosen) else {
        if count == 0 && job.options.scene.is_none_or(|scene| scene == 0) {
            return Ok(vec![true; root.nodes.len()]);
        }
        return Err(invalid(format!("there is no scene {chosen}: the file has {count}, numbered from 0")));
    };
    if count > 1 && job.options.scene.is_none() {
        job.warn(format!("the file has {count} scenes, of which scene {chosen} was taken"));
    }
    let mut listed = vec![false; root.nodes.len()];
    for node in &scene.nodes {
        node.of(&root.nodes, "node").at(|| format!("scene {chosen}"))?;
        listed[node.0] = true;
    }
    Ok(listed)
}

fn rotation(xyzw: DVec4) -> DQuat {
    DQuat::from_vec4(xyzw.normalize_or(DVec4::W))
}

/// `None` for a node without `EXT_mesh_gpu_instancing`.
fn instances(node: &json::Node, document: &Document) -> Result<Option<Vec<DMat4>>> {
    let attributes = &node.extensions.instancing.attributes;
    let counts = attributes.values().map(|&accessor| Ok(accessor.of(&document.root.accessors, "accessor")?.count.0));
    let counts: Vec<usize> = counts.collect::<Result<_>>()?;
    let Some(&count) = counts.first() else { return Ok(None) };
    if counts.iter().any(|&other| other != count) {
        return Err(invalid("the attributes of its instances differ in length"));
    }
    let mut matrices = document.job.list(count)?;
    let vectors = |name| attributes.get(name).map_or(Ok(Vec::new()), |&accessor| document.floats::<3>(accessor));
    let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
    let rotations = attributes.get("ROTATION").map_or(Ok(Vec::new()), |&accessor| document.floats::<4>(accessor))?;
    matrices.extend((0..count).map(|i| {
        let vector = |list: &[[f32; 3]], usual| list.get(i).map_or(usual, |&vector| Vec3::from(vector).as_dvec3());
        let turn = rotations.get(i).map_or(DQuat::IDENTITY, |&xyzw| rotation(Vec4::from(xyzw).as_dvec4()));
        DMat4::from_scale_rotation_translation(vector(&scales, DVec3::ONE), turn, vector(&translations, DVec3::ZERO))
    }));
    Ok(Some(matrices))
}
