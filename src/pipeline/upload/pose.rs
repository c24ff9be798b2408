//! Where everything is now: the matrices and weights that the pose pass applies, and the bounds that follow from them.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::geometry::{Geometry, MeshInfo};
use super::space::Space;
use crate::gpu::{Gpu, Table};
use crate::pipeline::error::Error;
use crate::pipeline::features::Features;
use crate::pipeline::layout::{self, NONE, TRIANGLE_NO_SHADOW};
use crate::scene::{Node, Placement, box_corners};

type Bounds = Option<[DVec3; 2]>;

#[derive(Debug)]
pub(crate) struct Pose {
    pub placements: Table,
    /// Joint matrices and morph weights.
    pub poses: Table,
    /// What the pose pass writes: position and normal; second coordinates and tangent.
    pub vertices: Table,
    pub extras: Table,
    pub placement_count: u32,
    /// Around everything, and around what casts shadows, in our [`Space`]. They may be too large, never too small.
    pub bounds: Bounds,
    pub casters: Bounds,
    /// Around the glass that bends light.
    pub glass: Bounds,
    /// For each node, the range of [`layout::Placement::order`] that it and those below it have.
    pub subtrees: Vec<[u32; 2]>,
}

fn rows(matrix: DMat4) -> [[f32; 4]; 3] {
    [0, 1, 2].map(|row| matrix.row(row).as_vec4().to_array())
}

fn joined(a: Bounds, b: Bounds) -> Bounds {
    a.zip(b).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]).or(a).or(b)
}

/// A skinned vertex is a mean of where its joints would each put it, so it lies within the bounds of those.
fn bounds_of(placement: &Placement, mesh: &MeshInfo, space: DMat4) -> Bounds {
    let moves = mesh.morph_reach.iter().zip(placement.weights.iter());
    let reach: DVec3 = moves.map(|(reach, weight)| *reach * f64::from(weight.abs())).sum();
    let corners = box_corners(mesh.bounds.map(|[low, high]| [low - reach, high + reach])?);
    let matrices = placement.joints.iter().chain(placement.joints.is_empty().then_some(&placement.transform));
    let points =
        matrices.flat_map(|matrix| corners.clone().map(move |c| space.transform_point3(matrix.transform_point3(c))));
    points.fold(None, |bounds, point| joined(bounds, Some([point; 2])))
}

pub(super) fn subtrees(nodes: &[Node]) -> Vec<[u32; 2]> {
    let mut children = vec![Vec::new(); nodes.len()];
    let mut stack = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        node.parent.map_or(&mut stack, |parent| &mut children[parent]).push((index, 0));
    }
    let (mut ranges, mut next) = (vec![[0; 2]; nodes.len()], 0);
    // Each node is met twice: on the way down, and on the way back.
    while let Some((node, meeting)) = stack.pop() {
        ranges[node][meeting] = next;
        if meeting == 0 {
            next += 1;
            stack.push((node, 1));
            stack.append(&mut children[node]);
        }
    }
    ranges
}

impl Pose {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let [poses, vertices, extras] = [(); 3].map(|()| Table::entries(gpu));
        Self {
            placements: Table::records::<layout::Placement>(gpu),
            poses,
            vertices,
            extras,
            placement_count: 0,
            bounds: None,
            casters: None,
            glass: None,
            subtrees: Vec::new(),
        }
    }

    /// Makes room for what the pose pass writes.
    pub(super) fn reserve(&mut self, gpu: &Gpu, geometry: &Geometry) {
        self.vertices.reserve(gpu, geometry.vertex_count);
        self.extras.reserve(gpu, if geometry.features().has(Features::EXTRAS) { geometry.vertex_count } else { 0 });
    }

    pub(super) fn set(
        &mut self,
        gpu: &Gpu,
        subtrees: Vec<[u32; 2]>,
        placements: &[Placement],
        geometry: &Geometry,
        space: Space,
    ) -> Result<(), Error> {
        let fits = |(placement, &mesh): (&Placement, &usize)| {
            placement.mesh == mesh
                && (placement.joints.is_empty() || placement.joints.len() >= geometry.meshes[mesh].joints)
        };
        if placements.len() != geometry.placed.len() || !placements.iter().zip(&geometry.placed).all(fits) {
            let problem = "the scene's nodes draw other meshes or skins than were uploaded; use `replace_meshes`";
            return Err(Error::Mismatch(problem.into()));
        }
        if placements.len() > Table::MAX_LEN as usize / (size_of::<layout::Placement>() / 16) {
            return Err(Error::TooLarge(format!("the scene's {} placements of meshes are too many", placements.len())));
        }

        self.subtrees = subtrees;
        (self.bounds, self.casters, self.glass) = (None, None, None);
        let space = space.matrix();
        let (mut records, mut poses, mut skins) = (Vec::new(), Vec::<[f32; 4]>::new(), HashMap::new());
        let (mut first_vertex, mut first_triangle) = (0, 0);
        for placement in placements {
            let mesh = &geometry.meshes[placement.mesh];
            let skinned = !placement.joints.is_empty();
            let mut first_joint = NONE;
            if skinned {
                first_joint = *skins.entry(Arc::as_ptr(&placement.joints)).or_insert_with(|| {
                    poses.extend(placement.joints.iter().flat_map(|&joint| rows(space * joint)));
                    (poses.len() - placement.joints.len() * 3) as u32
                });
            }
            let [x, y, z] = if skinned { [[0.0; 4]; 3] } else { rows(space * placement.transform) };
            records.push(layout::Placement {
                first_vertex,
                first_triangle,
                node: placement.node as u32,
                order: self.subtrees[placement.node][0],
                x,
                y,
                z,
                first_rest: mesh.first_rest,
                first_deform: mesh.first_deform,
                morph_targets: mesh.morph_reach.len() as u32,
                joint_sets: mesh.joint_sets,
                first_joint,
                first_weight: poses.len() as u32,
                ..Default::default()
            });
            poses.extend(
                (0..mesh.morph_reach.len()).map(|target| [placement.weights.get(target).map_or(0.0, |w| *w); 4]),
            );
            first_vertex += mesh.vertices;
            first_triangle += mesh.triangles;

            let bounds = bounds_of(placement, mesh, space);
            self.bounds = joined(self.bounds, bounds);
            self.glass = joined(self.glass, bounds.filter(|_| mesh.bends));
            self.casters = joined(self.casters, bounds.filter(|_| mesh.kind & TRIANGLE_NO_SHADOW == 0));
        }
        self.placement_count = records.len() as u32;
        self.placements.fill_with(gpu, &records)?;
        Ok(self.poses.fill_with(gpu, &poses)?)
    }
}
