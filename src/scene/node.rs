//! Nodes: where meshes stand.

use std::sync::Arc;

use glam::{DMat4, DQuat, DVec3, Vec3};

use super::{Mesh, Scene};

/// Scale, then rotation, then translation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transform {
    /// In the parent's coordinates.
    pub translation: DVec3,
    /// A unit quaternion.
    pub rotation: DQuat,
    /// A negative factor mirrors, and the front stays the front.
    pub scale: DVec3,
    /// Applied before the three. It holds what they cannot, such as a shear.
    pub matrix: DMat4,
}

impl Default for Transform {
    fn default() -> Self {
        Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE, matrix: DMat4::IDENTITY }
    }
}

impl Transform {
    /// A move alone.
    pub fn at(translation: impl Into<DVec3>) -> Self {
        Self { translation: translation.into(), ..Self::default() }
    }

    /// All of it as one matrix.
    pub fn to_matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation) * self.matrix
    }
}

/// A coordinate system, and the meshes that are drawn in it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// May be empty.
    pub name: String,
    /// Index of the node that this one moves with.
    pub parent: Option<usize>,
    /// From this node's coordinates to its parent's.
    pub transform: Transform,
    /// Indices into [`Scene::meshes`].
    pub meshes: Vec<usize>,
    /// If there are any, the meshes are drawn once for each, moved by it within the node.
    pub instances: Vec<DMat4>,
    /// Index into [`Scene::skins`]. A mesh with joints follows those, not this node.
    pub skin: Option<usize>,
    /// The weight of each morph target; 0 for those beyond the list.
    pub weights: Vec<f32>,
}

/// The joints that skinned meshes follow.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// For each joint, its node and the matrix from the mesh's coordinates to that node's.
    pub joints: Vec<(usize, DMat4)>,
}

/// One drawing of one mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placement {
    /// Index of the node.
    pub node: usize,
    /// Index of the mesh.
    pub mesh: usize,
    /// From the mesh's coordinates to the world, unless it is skinned. If it mirrors, so does the winding.
    pub transform: DMat4,
    /// For a skinned mesh, each joint's matrix from the mesh's coordinates to the world. Otherwise empty.
    pub joints: Arc<[DMat4]>,
    /// The weights of the mesh's morph targets.
    pub weights: Arc<[f32]>,
}

impl Placement {
    /// The world's units in one of the mesh's: the mean over the three axes, and for a skin over its joints.
    #[cfg(feature = "reference")]
    pub(crate) fn scale(&self) -> f64 {
        let matrices = if self.joints.is_empty() { std::slice::from_ref(&self.transform) } else { &self.joints };
        let lengths = matrices.iter().flat_map(|matrix| [matrix.x_axis, matrix.y_axis, matrix.z_axis]);
        lengths.map(|axis| axis.truncate().length()).sum::<f64>() / (3 * matrices.len()) as f64
    }

    pub(crate) fn position(&self, mesh: &Mesh, vertex: usize) -> DVec3 {
        let mut local = Vec3::from(mesh.positions[vertex]);
        for (target, &weight) in mesh.morph_targets.iter().zip(self.weights.iter()) {
            local += target.positions.get(vertex).map_or(Vec3::ZERO, |&offset| Vec3::from(offset) * weight);
        }
        if self.joints.is_empty() {
            return self.transform.transform_point3(local.as_dvec3());
        }
        let sets = mesh.joints.iter().zip(&mesh.weights).filter_map(|(j, w)| j.get(vertex).zip(w.get(vertex)));
        sets.flat_map(|(joints, weights)| joints.iter().zip(weights))
            .filter_map(|(&joint, &weight)| self.joints.get(usize::from(joint)).zip(Some(f64::from(weight))))
            .map(|(joint, weight)| joint.transform_point3(local.as_dvec3()) * weight)
            .sum()
    }
}

impl Scene {
    /// Each node's matrix to world coordinates. A parent that does not exist, or closes a circle, is ignored.
    pub fn world_transforms(&self) -> Vec<DMat4> {
        let mut world = vec![DMat4::IDENTITY; self.nodes.len()];
        let mut reached = vec![false; self.nodes.len()];
        let mut chain = Vec::new();
        for start in 0..self.nodes.len() {
            let mut next = Some(start);
            while let Some(node) = next.filter(|&node| reached.get(node) == Some(&false)) {
                reached[node] = true;
                chain.push(node);
                next = self.nodes[node].parent;
            }
            let mut above = next.and_then(|node| world.get(node).copied()).unwrap_or(DMat4::IDENTITY);
            for node in chain.drain(..).rev() {
                above *= self.nodes[node].transform.to_matrix();
                world[node] = above;
            }
        }
        world
    }

    /// Every drawing of a mesh, in the order that settles equal depths: by node, by instance, by mesh.
    pub fn placements(&self) -> Vec<Placement> {
        let world = self.world_transforms();
        let of_joint = |&(node, bind): &(usize, DMat4)| world.get(node).map_or(bind, |world| *world * bind);
        let skins: Vec<Arc<[DMat4]>> =
            self.skins.iter().map(|skin| skin.joints.iter().map(of_joint).collect()).collect();
        let mut placements = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let weights: Arc<[f32]> = node.weights.as_slice().into();
            for instance in node.instances.iter().chain(node.instances.is_empty().then_some(&DMat4::IDENTITY)) {
                for &mesh in node.meshes.iter().filter(|&&mesh| mesh < self.meshes.len()) {
                    let skin = node.skin.filter(|_| !self.meshes[mesh].joints.is_empty());
                    let joints = skin.and_then(|skin| skins.get(skin).cloned()).unwrap_or_default();
                    let transform = if joints.is_empty() { world[index] * *instance } else { DMat4::IDENTITY };
                    placements.push(Placement { node: index, mesh, transform, joints, weights: weights.clone() });
                }
            }
        }
        placements
    }
}
