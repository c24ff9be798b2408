//! Polygons of more than three corners, into triangles.

use glam::{DVec3, Vec3};

use super::Mesh;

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

    fn points(&self, corners: &[u32]) -> Option<Vec<DVec3>> {
        let point = |&i: &u32| self.positions.get(i as usize).map(|&p| Vec3::from(p).as_dvec3());
        corners.iter().map(|i| point(i).filter(|point| point.is_finite())).collect()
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
}
