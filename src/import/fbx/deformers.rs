//! Skins and blend shapes.

use glam::{DMat4, Vec3};

use super::convert::{matrix, vector};
use crate::import::error::{Result, invalid};
use crate::import::job::Job;
use crate::{Mesh, MorphTarget, Skin};

/// The most joints that move one vertex. The lightest of any more are dropped.
const MOST_WEIGHTS: usize = 16;

fn deformer(mesh: &ufbx::Mesh) -> Option<&ufbx::SkinDeformer> {
    mesh.skin_deformers.iter().map(|skin| &**skin).find(|skin| !skin.clusters.is_empty())
}

/// The skin of a mesh on that node. Its last joint is the node itself, for the vertices that have no other.
pub(super) fn skin(mesh: &ufbx::Mesh, node: usize, job: &Job) -> Result<Option<Skin>> {
    let Some(skin) = deformer(mesh) else { return Ok(None) };
    if skin.clusters.len() > usize::from(u16::MAX) {
        return Err(invalid("its skin has more than 65535 joints"));
    }
    let own = (node, DMat4::IDENTITY);
    let mut joints = job.list(skin.clusters.len() + 1)?;
    joints.extend(skin.clusters.iter().map(|cluster| {
        let joint = |bone: &ufbx::Node| (bone.element.typed_id as usize, matrix(&cluster.geometry_to_bone));
        cluster.bone_node.as_deref().map(joint).filter(|(_, bind)| bind.is_finite()).unwrap_or(own)
    }));
    joints.push(own);
    Ok(Some(Skin { joints }))
}

/// The channels of a mesh's blend shapes. Each of their keyframes, in order, is one morph target.
pub(super) fn channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    mesh.blend_deformers.iter().flat_map(|blend| blend.channels.iter()).map(|channel| &**channel)
}

/// The weights of a channel's targets when it stands at `level`, where 1 is full. Between two of its shapes, it
/// fades from one to the other.
pub(super) fn weights(channel: &ufbx::BlendChannel, level: f64) -> impl Iterator<Item = f32> {
    // At 0 lies the mesh itself, which is no target.
    let mut stops: Vec<_> = channel.keyframes.iter().enumerate().map(|(i, key)| (key.target_weight, Some(i))).collect();
    stops.push((0.0, None));
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let above = stops.iter().position(|stop| stop.0 >= level).unwrap_or(stops.len()).min(stops.len() - 1).max(1);
    let (from, to) = (stops[above - 1], *stops.get(above).unwrap_or(&stops[0]));
    let part = Some(((level - from.0) / (to.0 - from.0)) as f32).filter(|part| part.is_finite()).unwrap_or(0.0);
    let weight = move |index| [(from.1, 1.0 - part), (to.1, part)].into_iter().find(|(stop, _)| *stop == Some(index));
    (0..channel.keyframes.len()).map(move |index| weight(index).map_or(0.0, |(_, weight)| weight))
}

/// Gives a mesh, whose vertices are these of the `source`, its joints and its morph targets.
pub(super) fn add(mesh: &mut Mesh, vertices: &[u32], source: &ufbx::Mesh, job: &Job) -> Result<()> {
    if let Some(skin) = deformer(source) {
        add_joints(mesh, vertices, skin, job)?;
    }
    for key in channels(source).flat_map(|channel| &channel.keyframes) {
        let shape = &*key.shape;
        let offsets = |values: &[ufbx::Vec3]| {
            let offset = |&vertex: &u32| {
                let index = ufbx::get_blend_shape_offset_index(shape, vertex as usize) as usize;
                let weight = shape.offset_weights.get(index).unwrap_or(&1.0);
                values.get(index).map_or(Vec3::ZERO, |&value| (vector(value) * *weight).as_vec3()).to_array()
            };
            // Booked even if it stays empty, as it takes the time.
            let mut list = job.list(vertices.len())?;
            list.extend(vertices.iter().map(offset));
            Ok(if list.iter().all(|offset| *offset == [0.0; 3]) { Vec::new() } else { list })
        };
        let normals = if shape.normal_offsets.is_empty() { Vec::new() } else { offsets(&shape.normal_offsets)? };
        let target = MorphTarget { positions: offsets(&shape.position_offsets)?, normals, tangents: Vec::new() };
        job.push(&mut mesh.morph_targets, target)?;
    }
    Ok(())
}

fn add_joints(mesh: &mut Mesh, vertices: &[u32], skin: &ufbx::SkinDeformer, job: &Job) -> Result<()> {
    for _ in 0..skin.max_weights_per_vertex.clamp(1, MOST_WEIGHTS).div_ceil(4) {
        mesh.joints.push(job.filled([0; 4], vertices.len())?);
        mesh.weights.push(job.filled([0.0; 4], vertices.len())?);
    }
    for (index, &vertex) in vertices.iter().enumerate() {
        // The heaviest come first.
        let all = skin.vertices.get(vertex as usize).and_then(|own| {
            skin.weights.get(own.weight_begin as usize..)?.get(..(own.num_weights as usize).min(4 * mesh.joints.len()))
        });
        let pulls = all.unwrap_or_default().iter().filter(|pull| pull.weight > 0.0);
        let sum: f64 = pulls.clone().map(|pull| pull.weight).sum();
        if !sum.is_normal() {
            (mesh.joints[0][index][0], mesh.weights[0][index][0]) = (skin.clusters.len() as u16, 1.0);
            continue;
        }
        for (at, pull) in pulls.enumerate() {
            mesh.joints[at / 4][index][at % 4] = pull.cluster_index as u16;
            mesh.weights[at / 4][index][at % 4] = (pull.weight / sum) as f32;
        }
    }
    Ok(())
}
