//! Polygons of more than three corners, into triangles.

use glam::{DVec3, Vec3};

use super::Mesh;

/// Steps along each side of a bilinear patch. Its error falls with the square of this.
const PATCH_STEPS: u32 = 16;

impl Mesh {
    /// Appends the triangles of a polygon, which may be concave, given as indices of vertices that the mesh has.
    pub fn push_polygon(&mut self, corners: &[u32]) {
        let first = self.indices.len() / 3;
        let points = (corners.len() > 3).then(|| self.points(corners)).flatten();
        match points.and_then(|points| clip_ears(&points)) {
            Some(triangles) => self.indices.extend(triangles.into_iter().map(|corner| corners[corner as usize])),
            // An index out of range stays in the list, for validation to name.
            None => self.indices.extend((2..corners.len()).flat_map(|i| [corners[0], corners[i - 1], corners[i]])),
        }
        self.join_from(first);
    }

    /// Makes one polygon of that triangle and all that follow it.
    pub(super) fn join_from(&mut self, first: usize) {
        if self.indices.len() / 3 > first + 1 {
            self.joined.resize(first + 1, false);
            self.joined.resize(self.indices.len() / 3, true);
        }
    }

    /// Appends a quad as a bilinear patch, filled by stepping along two opposite edges together. A twisted or
    /// trapezoid quad then shows no diagonal crease, and a bow-tie no hole.
    ///
    /// The patch gets vertices of its own. Quads of a skinned or morphed mesh become two triangles.
    pub fn push_patch(&mut self, corners: [u32; 4]) {
        let rigid = self.joints.is_empty() && self.morph_targets.is_empty();
        let Some(points) = self.points(&corners).filter(|_| rigid) else { return self.push_polygon(&corners) };
        let first = self.positions.len() as u32;
        let (count, first_triangle) = (self.positions.len(), self.indices.len() / 3);
        extend_bilinear(&mut self.positions, count, corners);
        extend_bilinear(&mut self.normals, count, corners);
        extend_bilinear(&mut self.tangents, count, corners);
        extend_bilinear(&mut self.colors, count, corners);
        self.uvs.iter_mut().for_each(|uvs| extend_bilinear(uvs, count, corners));

        // Beyond a fold the patch turns its back; wind those triangles the other way, or culling leaves a hole.
        let facing = (points[1] - points[0]).cross(points[3] - points[0]);
        let flat = facing.normalize_or_zero().dot((points[2] - points[0]).normalize_or_zero()).abs() < 0.1;
        let area = (points[2] - points[0]).cross(points[3] - points[1]);
        let front = if area.length() > facing.length() * 1e-3 { area } else { facing }.as_vec3();
        for corner in (0..PATCH_STEPS).flat_map(|t| (0..PATCH_STEPS).map(move |s| first + t * (PATCH_STEPS + 1) + s)) {
            let above = corner + PATCH_STEPS + 1;
            for [a, b, c] in [[corner, corner + 1, above + 1], [corner, above + 1, above]] {
                let [p, q, r] = [a, b, c].map(|i| Vec3::from(self.positions[i as usize]));
                let folded = flat && (q - p).cross(r - p).dot(front) < 0.0;
                self.indices.extend(if folded { [a, c, b] } else { [a, b, c] });
            }
        }
        self.join_from(first_triangle);
    }

    fn points(&self, corners: &[u32]) -> Option<Vec<DVec3>> {
        let point = |&i: &u32| self.positions.get(i as usize).map(|&p| Vec3::from(p).as_dvec3());
        corners.iter().map(|i| point(i).filter(|point| point.is_finite())).collect()
    }
}

/// Appends the patch's grid to one vertex list, if the mesh has that list.
fn extend_bilinear<const N: usize>(list: &mut Vec<[f32; N]>, vertices: usize, corners: [u32; 4]) {
    if list.len() != vertices {
        return;
    }
    // Symmetric in its ends, so that two patches put the same points on the edge they share.
    let mix = |a: [f32; N], b: [f32; N], step: u32| -> [f32; N] {
        let t = f64::from(step) / f64::from(PATCH_STEPS);
        std::array::from_fn(|i| (f64::from(a[i]) * (1.0 - t) + f64::from(b[i]) * t) as f32)
    };
    let [a, b, c, d] = corners.map(|i| list[i as usize]);
    for t in 0..=PATCH_STEPS {
        let (left, right) = (mix(a, d, t), mix(b, c, t));
        list.extend((0..=PATCH_STEPS).map(|s| mix(left, right, s)));
    }
}

/// Triangles as indices into `points`, wound like the polygon; `None` where a fan is right or nothing is.
fn clip_ears(points: &[DVec3]) -> Option<Vec<u32>> {
    let at = |i: usize| points[i % points.len()] - points[0];
    let normal = (0..points.len()).map(|i| at(i).cross(at(i + 1))).sum::<DVec3>().try_normalize()?;
    if (0..points.len()).all(|i| (at(i + 1) - at(i)).cross(at(i + 2) - at(i + 1)).dot(normal) > 0.0) {
        return None;
    }
    let (x, y) = normal.any_orthonormal_pair();
    let mut triangles: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut((0..points.len()).map(|i| [at(i).dot(x), at(i).dot(y)]), &[], &mut triangles);
    for triangle in triangles.chunks_mut(3) {
        let [a, b, c] = [0, 1, 2].map(|i| points[triangle[i] as usize]);
        if (b - a).cross(c - a).dot(normal) < 0.0 {
            triangle.swap(1, 2);
        }
    }
    (!triangles.is_empty()).then_some(triangles)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn areas(mesh: &Mesh) -> Vec<f32> {
        let corner = |i: u32| Vec3::from(mesh.positions[i as usize]);
        mesh.indices
            .chunks(3)
            .map(|t| (corner(t[1]) - corner(t[0])).cross(corner(t[2]) - corner(t[0])).z / 2.0)
            .collect()
    }

    #[test]
    fn concave_polygon_keeps_its_area_and_winding() {
        let outline = [[1., 0., 0.], [0., 0., 0.], [0., 1., 0.], [-1., 1., 0.], [-1., -1., 0.], [1., -1., 0.]];
        let areas = areas(&Mesh::polygon(&outline, 0));
        assert!(areas.iter().all(|&area| area >= 0.0));
        assert_eq!(areas.iter().sum::<f32>(), 3.0);
    }

    #[test]
    fn bow_tie_patch_fills_both_wings_facing_one_way() {
        let mut mesh = Mesh::new(vec![[0., 0., 0.], [2., 0., 0.], [0., 2., 0.], [2., 2., 0.]], Vec::new(), 0);
        mesh.push_patch([0, 1, 2, 3]);
        let areas = areas(&mesh);
        assert!(areas.iter().all(|&area| area >= 0.0));
        assert!((areas.iter().sum::<f32>() - 2.0).abs() < 16.0 / 1024.0);
    }
}
