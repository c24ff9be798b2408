//! Numbers that are not finite, where nothing that is drawn depends on them. Elsewhere they stay, to be refused.

use glam::DMat4;

use super::job::Job;
use crate::{Scene, Transform};

/// Mends the transforms of nodes and joints that move no mesh. A camera or light on such a node is left out.
pub(super) fn settle_transforms(scene: &mut Scene, job: &Job) {
    let is_broken = |node: &crate::Node| !node.transform.to_matrix().is_finite();
    let has_broken_joint = scene.skins.iter().flat_map(|skin| &skin.joints).any(|(_, bind)| !bind.is_finite());
    if !has_broken_joint && !scene.nodes.iter().any(is_broken) {
        return;
    }
    let mut pulls: Vec<Vec<bool>> = scene.skins.iter().map(|skin| vec![false; skin.joints.len()]).collect();
    let mut pending = Vec::new();
    for (index, node) in scene.nodes.iter().enumerate() {
        for mesh in node.meshes.iter().filter_map(|&mesh| scene.meshes.get(mesh)) {
            let Some(pulls) = node.skin.filter(|_| !mesh.joints.is_empty()).and_then(|skin| pulls.get_mut(skin)) else {
                pending.push(index);
                continue;
            };
            for (&joint, &weight) in mesh.joints.iter().flatten().flatten().zip(mesh.weights.iter().flatten().flatten())
            {
                pulls.get_mut(usize::from(joint)).into_iter().for_each(|pulls| *pulls |= weight != 0.0);
            }
        }
    }
    for (skin, pulls) in scene.skins.iter_mut().zip(pulls) {
        for ((node, bind), pulls) in skin.joints.iter_mut().zip(pulls) {
            if pulls {
                pending.push(*node);
            } else if !bind.is_finite() {
                *bind = DMat4::IDENTITY;
            }
        }
    }
    let mut matters = vec![false; scene.nodes.len()];
    while let Some(node) = pending.pop() {
        if matters.get_mut(node).is_some_and(|matters| !std::mem::replace(matters, true)) {
            pending.extend(scene.nodes[node].parent);
        }
    }

    let world = scene.world_transforms();
    let is_placed = |node: Option<usize>| node.and_then(|node| world.get(node)).is_none_or(|matrix| matrix.is_finite());
    scene.cameras.retain(|camera| is_placed(camera.node));
    scene.lights.retain(|light| is_placed(light.node));
    for (index, node) in scene.nodes.iter_mut().enumerate().filter(|(index, node)| !matters[*index] && is_broken(node))
    {
        job.warn(format!(
            "node {index}: its transform is not finite; it moves no mesh, and any camera or light on it is left out"
        ));
        node.transform = Transform::default();
    }
}
