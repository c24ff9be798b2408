//! New vertices for some meshes, written over their old ones.

use super::{Geometry, MeshInfo, Traits, describe, each_vertex, extra_entry, rest_entry, triangle_entries};
use crate::gpu::Gpu;
use crate::pipeline::error::Error;
use crate::pipeline::features::Features;
use crate::pipeline::layout::{TRIANGLE_CLOSED, TRIANGLE_INWARD, TRIANGLE_LAYERED};
use crate::scene::Scene;

impl Geometry {
    /// Returns false, and changes nothing, if a mesh would not fit the place that it has in the tables.
    pub(in crate::pipeline::upload) fn reshape(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        changed: &[usize],
        traits: &[Traits],
    ) -> Result<bool, Error> {
        let is_placed_alike = scene.placements().iter().map(|placement| placement.mesh).eq(self.placed.iter().copied());
        // Polygons that are not finite are counted for a warning, which only a whole upload does.
        let is_finite = |&index: &usize| scene.meshes[index].positions.as_flattened().iter().all(|at| at.is_finite());
        let is_sound = self.skipped == 0 && changed.iter().all(is_finite);
        if !is_placed_alike || scene.meshes.len() != self.meshes.len() || !is_sound {
            return Ok(false);
        }
        let fitted = |&index: &usize| {
            let (mesh, old) = (&scene.meshes[index], &self.meshes[index]);
            let (new, features) = describe(mesh, traits[mesh.material]);
            let room =
                |info: &MeshInfo| (info.vertices, info.triangles, info.kind & !(TRIANGLE_CLOSED | TRIANGLE_INWARD));
            let (all, plain) = match new.kind & TRIANGLE_LAYERED {
                0 => (self.opaque | Features::CUT_OUTS, self.plain_opaque),
                _ => (self.layered, self.plain_layered),
            };
            let provided = plain.filter(|_| !features.has_maps()).unwrap_or(all);
            let fits = room(&new) == room(old) && provided | features == provided;
            fits.then_some(MeshInfo { bounds: new.bounds, kind: new.kind, joined: new.joined, ..old.clone() })
        };
        let Some(infos) = changed.iter().map(fitted).collect::<Option<Vec<_>>>() else { return Ok(false) };

        let mut is_changed = vec![false; self.meshes.len()];
        for (&index, info) in changed.iter().zip(infos) {
            let mesh = || std::iter::once(&scene.meshes[index]);
            self.rest.write(gpu, info.first_rest, each_vertex(mesh(), rest_entry))?;
            if self.features().has(Features::EXTRAS) {
                self.rest_extras.write(gpu, info.first_rest, each_vertex(mesh(), extra_entry))?;
            }
            (self.meshes[index], is_changed[index]) = (info, true);
        }
        // Which triangles have an area depends on the vertices.
        let (mut first_triangle, mut first_vertex) = (0, 0);
        for &index in &self.placed {
            let info = &self.meshes[index];
            if is_changed[index] {
                self.triangles.write(
                    gpu,
                    first_triangle,
                    triangle_entries(&scene.meshes[index], first_vertex, info.kind),
                )?;
            }
            (first_triangle, first_vertex) = (first_triangle + info.triangles, first_vertex + info.vertices);
        }
        self.edges.take();
        Ok(true)
    }
}
