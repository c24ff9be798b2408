//! Polygon lists.

use super::patch::Patch;

/// What a mesh's indices make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// Three indices each, counter-clockwise from the front.
    #[default]
    Triangles,
    /// Two indices each. Drawn [`Settings::line_width`](crate::Settings::line_width) pixels wide.
    Lines,
    /// One index each. Drawn as squares [`Settings::point_size`](crate::Settings::point_size) pixels wide.
    Points,
}

impl Topology {
    pub(crate) fn corners(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// What is added to a mesh's vertices, times a weight. Each list is empty or has one entry a vertex.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MorphTarget {
    /// Added to the positions.
    pub positions: Vec<[f32; 3]>,
    /// Added to the normals.
    pub normals: Vec<[f32; 3]>,
    /// Added to the tangents.
    pub tangents: Vec<[f32; 3]>,
}

/// A polygon list of one material. Each vertex list but `positions` is empty or as long as `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Index into [`Scene::materials`](crate::Scene::materials).
    pub material: usize,
    /// What the indices make.
    pub topology: Topology,
    /// Indices into the vertex lists.
    pub indices: Vec<u32>,
    /// For each triangle, whether it is part of the same polygon as the one before it. Where the list has ended, none
    /// is. [`Edges`](crate::Edges) are not drawn within a polygon.
    pub joined: Vec<bool>,
    /// In the node's coordinates. Keep them near zero, and put a large offset into the node's transform.
    pub positions: Vec<[f32; 3]>,
    /// Where there is none, or one is zero or not finite, a triangle is shaded flat, and a line or a
    /// point is not lit.
    pub normals: Vec<[f32; 3]>,
    /// As in glTF. Without them, they are derived from the texture coordinates.
    pub tangents: Vec<[f32; 4]>,
    /// Two sets of texture coordinates.
    pub uvs: [Vec<[f32; 2]>; 2],
    /// Linear RGBA from 0 to 1, which multiplies the base colour.
    pub colors: Vec<[f32; 4]>,
    /// Sets of four joints a vertex, as indices into the node's [`Skin`](crate::Skin).
    pub joints: Vec<Vec<[u16; 4]>>,
    /// The weights of those joints, set by set. A vertex's weights add up to 1.
    pub weights: Vec<Vec<[f32; 4]>>,
    /// Weighted by [`Node::weights`](crate::Node::weights).
    pub morph_targets: Vec<MorphTarget>,
    /// What [`Mesh::push_patch`] has added.
    pub(crate) patches: Vec<Patch>,
}

impl Mesh {
    /// Triangles of three indices each.
    pub fn new(positions: Vec<[f32; 3]>, indices: Vec<u32>, material: usize) -> Self {
        Self { material, indices, positions, ..Self::default() }
    }

    /// One polygon, which may be concave.
    pub fn polygon(corners: &[[f32; 3]], material: usize) -> Self {
        let mut mesh = Self::new(corners.into(), Vec::new(), material);
        mesh.push_polygon(&(0..corners.len() as u32).collect::<Vec<_>>());
        mesh
    }

    /// A parallelogram that shows a whole texture upright, from its centre and its half extents.
    pub fn card(center: [f32; 3], right: [f32; 3], up: [f32; 3], material: usize) -> Self {
        let [center, right, up] = [center, right, up].map(glam::Vec3::from);
        let corners = [-right - up, right - up, right + up, up - right].map(|offset| (center + offset).to_array());
        let uvs = vec![[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
        let triangles = Self::new(corners.into(), vec![0, 1, 2, 0, 2, 3], material);
        Self { uvs: [uvs, Vec::new()], joined: vec![false, true], ..triangles }
    }
}
