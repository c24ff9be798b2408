//! Indexed geometry. Meshes are placed in the world once and joined by material, as engines do with still scenes.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::{Result, ensure};
use glam::{DMat3, DMat4, DVec3, Vec2, Vec3};
use subline::{Mesh, Scene, Topology};

use super::materials::{Materials, Variant};
use super::plumbing::filled_buffer;

/// All the triangles of one material and one kind of vertex.
pub struct Batch {
    pub material: usize,
    pub variant: Variant,
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
}

/// One placed mesh, which is culled and sorted on its own.
pub struct Draw {
    pub batch: usize,
    pub indices: Range<u32>,
    bounds: [DVec3; 2],
}

pub struct Geometry {
    /// The point of the world that vertices are counted from.
    pub origin: DVec3,
    pub batches: Vec<Batch>,
    draws: Vec<Draw>,
}

#[derive(Default)]
struct Gathered {
    floats: Vec<f32>,
    vertex_count: u32,
    indices: Vec<u32>,
    draws: Vec<(Range<u32>, [DVec3; 2])>,
}

impl Gathered {
    fn add(&mut self, mesh: &Mesh, transform: DMat4, variant: Variant, materials: &Materials) {
        let (uv_set, uv_transform) = materials.list[mesh.material].coordinates;
        let normal_transform = DMat3::from_mat4(transform).inverse().transpose();
        let mut bounds = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        for (vertex, &position) in mesh.positions.iter().enumerate() {
            let position = transform.transform_point3(Vec3::from(position).as_dvec3());
            bounds = [bounds[0].min(position), bounds[1].max(position)];
            self.floats.extend(position.as_vec3().to_array());
            if variant.normals {
                let normal = normal_transform * Vec3::from(mesh.normals[vertex]).as_dvec3();
                self.floats.extend(normal.normalize_or(DVec3::Y).as_vec3().to_array());
            }
            if variant.is_textured() {
                let uv = mesh.uvs[uv_set].get(vertex).map_or(Vec2::ZERO, |&uv| uv.into());
                self.floats.extend(uv_transform.transform_point2(uv).to_array());
            }
            if variant.colors {
                self.floats.extend(mesh.colors[vertex]);
            }
        }

        let start = self.indices.len() as u32;
        let order = if transform.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        let triangles = mesh.indices.as_chunks::<3>().0;
        self.indices.extend(triangles.iter().flat_map(|of| order.map(|i| self.vertex_count + of[i])));
        self.vertex_count += mesh.positions.len() as u32;
        self.draws.push((start..self.indices.len() as u32, bounds));
    }
}

impl Geometry {
    pub fn upload(device: &wgpu::Device, scene: &Scene, materials: &Materials) -> Result<Self> {
        let origin = scene.extent().center();
        let mut gathered: BTreeMap<(usize, Variant), Gathered> = BTreeMap::new();
        for placement in scene.placements() {
            let mesh = &scene.meshes[placement.mesh];
            ensure!(mesh.topology == Topology::Triangles, "the baseline has no lines or points");
            ensure!(placement.joints.is_empty() && mesh.morph_targets.is_empty(), "the baseline poses no meshes");
            if !mesh.indices.is_empty() {
                let variant = materials.list[mesh.material].variant(mesh);
                let transform = DMat4::from_translation(-origin) * placement.transform;
                gathered.entry((mesh.material, variant)).or_default().add(mesh, transform, variant, materials);
            }
        }

        let (mut batches, mut draws) = (Vec::new(), Vec::new());
        for (batch, ((material, variant), part)) in gathered.into_iter().enumerate() {
            let vertices = filled_buffer(device, &part.floats, wgpu::BufferUsages::VERTEX);
            let indices = filled_buffer(device, &part.indices, wgpu::BufferUsages::INDEX);
            batches.push(Batch { material, variant, vertices, indices });
            draws.extend(part.draws.into_iter().map(|(indices, bounds)| Draw { batch, indices, bounds }));
        }
        Ok(Self { origin, batches, draws })
    }

    /// The draws whose box is not wholly to one side of the view, nearest first.
    pub fn visible(&self, to_clip: DMat4, eye: DVec3) -> Vec<&Draw> {
        let [x, y, w] = [0, 1, 3].map(|row| to_clip.row(row));
        let sides = [w + x, w - x, w + y, w - y];
        let reaches_in = |draw: &&Draw| {
            let [low, high] = draw.bounds;
            sides
                .iter()
                .all(|side| side.dot(DVec3::select(side.truncate().cmpgt(DVec3::ZERO), high, low).extend(1.0)) >= 0.0)
        };
        let mut visible: Vec<&Draw> = self.draws.iter().filter(reaches_in).collect();
        let distance = |draw: &Draw| draw.bounds[0].midpoint(draw.bounds[1]).distance_squared(eye - self.origin);
        visible.sort_by_cached_key(|draw| distance(draw).to_bits());
        visible
    }
}
