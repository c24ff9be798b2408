//! Quads as bilinear patches. A mesh holds triangles that stand in for each, and the renderer cuts it anew for a view.

mod cut;
mod patched;
mod shape;

use std::ops::Range;

use glam::{DVec2, Vec3};

use super::Mesh;
use cut::Cut;
pub(crate) use cut::{Gauge, Reach};
pub(crate) use patched::{Allowed, Patched, TooMany};
pub(crate) use shape::bilinear;
use shape::{Shape, mix};

/// How far the triangles of [`Mesh::push_patch`] may lie from their patch, in parts of its size.
const OWN_TOLERANCE: f64 = 1.0 / 1024.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patch {
    corners: [u32; 4],
    /// Those that stand in for it.
    triangles: Range<usize>,
    /// The first of them, and the vertex in the patch's middle if they have one. These tell if they have been changed.
    first: [u32; 3],
    middle: Option<u32>,
}

impl Mesh {
    /// Appends a quad as a bilinear patch, filled by stepping along two opposite edges together. A twisted or
    /// trapezoid quad then shows no diagonal crease, and a bow-tie no hole.
    ///
    /// The mesh gets triangles within a thousandth of the quad's size, with vertices of their own inside it; a flat
    /// parallelogram is two. A [`Renderer`](crate::Renderer) cuts the patch anew for each view, to a quarter of a
    /// pixel, unless those triangles have been changed. Quads of a skinned or morphed mesh become two triangles.
    pub fn push_patch(&mut self, corners: [u32; 4]) {
        self.push_patch_within(corners, None);
    }

    /// The same, with triangles within that distance of the patch.
    pub(crate) fn push_patch_within(&mut self, corners: [u32; 4], tolerance: Option<f64>) {
        let Some(shape) = Shape::of(self, corners) else { return self.push_polygon(&corners) };
        let tolerance = tolerance.unwrap_or(shape.size * OWN_TOLERANCE);
        let cut = Cut::of(&shape, &tolerance, &|_| true).expect("nothing stops it");
        let (start, middle) = (self.indices.len() / 3, cut.is_split().then_some(self.positions.len() as u32));
        // The caller may go on to add vertices, and so must find no list that it did not make.
        self.push_cut(&shape, &cut, false);
        let first = [0, 1, 2].map(|corner| self.indices[start * 3 + corner]);
        self.patches.push(Patch { corners, triangles: start..self.indices.len() / 3, first, middle });
    }

    /// With `adds_normals`, the corners are new vertices too, and all get the patch's own normal.
    fn push_cut(&mut self, shape: &Shape, cut: &Cut, adds_normals: bool) {
        let (count, start) = (self.positions.len(), self.indices.len() / 3);
        let shared = if adds_normals { 0 } else { 4 };
        let (corners, places) = (shape.vertices, &cut.places()[shared..]);
        extend(&mut self.positions, count, corners, places);
        extend(&mut self.tangents, count, corners, places);
        extend(&mut self.colors, count, corners, places);
        self.uvs.iter_mut().for_each(|uvs| extend(uvs, count, corners, places));
        if adds_normals {
            self.normals.resize(count, [0.0; 3]);
            self.normals.extend(places.iter().map(|&place| shape.shading_normal(place).as_vec3().to_array()));
        } else if shape.has_normals {
            let units = corners.map(|corner| Vec3::from(self.normals[corner as usize]).normalize().to_array());
            self.normals.extend(places.iter().map(|&place| mix(units, place)));
        } else if self.normals.len() == count {
            self.normals.resize(count + places.len(), [0.0; 3]);
        }

        let vertex =
            |nth: u32| if nth < shared as u32 { corners[nth as usize] } else { count as u32 + nth - shared as u32 };
        for &[a, b, c] in cut.triangles() {
            let is_turned = shape.is_turned([a, b, c].map(|nth| cut.places()[nth as usize]));
            self.indices.extend(if is_turned { [a, c, b] } else { [a, b, c] }.map(vertex));
        }
        self.join_from(start);
    }
}

/// Appends the patch's values at some places to one vertex list, if the mesh has that list.
fn extend<const N: usize>(list: &mut Vec<[f32; N]>, vertices: usize, corners: [u32; 4], places: &[DVec2]) {
    if list.len() == vertices {
        let corners = corners.map(|corner| list[corner as usize]);
        list.extend(places.iter().map(|&place| mix(corners, place)));
    }
}

impl Patch {
    /// Whether the mesh still holds what stood in for it, moved as a whole at most.
    fn is_intact(&self, mesh: &Mesh) -> bool {
        fn agrees<const N: usize>(list: &[[f32; N]], corners: [u32; 4], middle: u32) -> bool {
            let Some(found) = list.get(middle as usize) else { return list.is_empty() };
            let corners = corners.map(|corner| list[corner as usize]);
            let size = corners.as_flattened().iter().fold(0.0, |most, value| value.abs().max(most));
            found.iter().zip(mix(corners, DVec2::splat(0.5))).all(|(a, b)| (a - b).abs() <= size * 1e-5)
        }
        let triangles = mesh.indices.get(self.triangles.start * 3..self.triangles.end * 3);
        let is_whole = self.corners.iter().all(|&corner| (corner as usize) < mesh.positions.len());
        let is_bilinear = |middle| {
            agrees(&mesh.positions, self.corners, middle)
                && agrees(&mesh.colors, self.corners, middle)
                && mesh.uvs.iter().all(|uvs| agrees(uvs, self.corners, middle))
        };
        is_whole && triangles.is_some_and(|all| all[..3] == self.first) && self.middle.is_none_or(is_bilinear)
    }
}

#[cfg(test)]
mod tests;
