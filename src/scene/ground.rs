//! A floor that shows only the shadows on it.

use super::{Extent, Material, Mesh, Reflectance, Scene, Transform};

impl Scene {
    /// Lays a floor under `extent` that is invisible but for the shadows that fall on it, and returns its node.
    pub fn add_ground(&mut self, extent: &Extent) -> usize {
        let (frame, center, radius) = (self.up.frame(), extent.center(), extent.radius());
        let lowest = extent.corners().map(|corner| (corner - center).dot(frame.y_axis)).fold(0.0, f64::min);
        let reflectance = Reflectance::ShadowCatcher;
        let material = self.add_material(Material { name: "ground".into(), reflectance, ..Material::default() });
        let corners = [[-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 0.0, -1.0], [-1.0, 0.0, -1.0]];
        let node = self.add_mesh(Mesh::polygon(&corners, material));
        self.nodes[node].name = "ground".into();
        self.nodes[node].transform = Transform {
            // A hair lower than the model, so that a flat underside does not fight with it.
            translation: center + frame.y_axis * (lowest - radius * 1e-4),
            rotation: glam::DQuat::from_mat3(&frame),
            scale: glam::DVec3::splat(radius * 8.0),
            ..Transform::default()
        };
        node
    }
}
