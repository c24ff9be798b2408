//! Placing a camera so that a model fills the picture.

use glam::{DVec2, DVec3};

use super::{Axis, Camera, Extent, Projection};

/// The part of the picture's width or height that a fitted model takes.
pub(crate) const FILL: f64 = 0.9;

/// From where a model is seen. The default is from above and to the side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Framing {
    /// Degrees about the up axis, from the model's front towards its right.
    pub azimuth: f64,
    /// Degrees above the horizon.
    pub elevation: f64,
    /// The vertical field of view in degrees, or `None` for an orthographic camera.
    pub fov: Option<f64>,
    /// 1 fits the model; 2 shows it twice as large.
    pub zoom: f64,
    /// Which way is up.
    pub up: Axis,
}

impl Default for Framing {
    fn default() -> Self {
        Self { azimuth: 35.0, elevation: 20.0, fov: Some(30.0), zoom: 1.0, up: Axis::PlusY }
    }
}

impl Framing {
    /// The default framing for a model that has this axis up.
    pub fn new(up: Axis) -> Self {
        Self { up, ..Self::default() }
    }

    /// The camera that shows all of `extent`, centred, in a picture of that size.
    pub fn camera(&self, extent: &Extent, size: [u32; 2]) -> Camera {
        let turn =
            glam::DQuat::from_euler(glam::EulerRot::YXZ, self.azimuth.to_radians(), -self.elevation.to_radians(), 0.0);
        let rotation = glam::DQuat::from_mat3(&self.up.frame()) * turn;
        let (center, radius) = (extent.center(), extent.radius());
        let shape = DVec2::new(f64::from(size[0]) / f64::from(size[1].max(1)), 1.0) * FILL;
        let slope = shape * self.fov.map_or(0.0, |fov| (fov.to_radians() / 2.0).tan());

        // Push the four sides of the view in until each touches the model.
        let (mut high, mut low, mut front) = (DVec2::NEG_INFINITY, DVec2::INFINITY, f64::NEG_INFINITY);
        let nothing = extent.bounds().is_none().then_some(center);
        for point in extent.corners().chain(nothing).map(|corner| rotation.inverse() * (corner - center)) {
            high = high.max(point.truncate() + slope * point.z);
            low = low.min(point.truncate() - slope * point.z);
            front = front.max(point.z);
        }
        let half = ((high - low) / 2.0).max(DVec2::splat(radius * 1e-3));
        let (distance, projection) = match self.fov {
            Some(fov) => {
                let zoomed = 2.0 * ((fov.to_radians() / 2.0).tan() / self.zoom).atan().to_degrees();
                ((half / slope).max_element().max(front + radius * 0.01), Projection::Perspective(zoomed))
            }
            None => (front + radius, Projection::Orthographic((half / shape).max_element() / self.zoom)),
        };
        let offset: DVec3 = high.midpoint(low).extend(distance);
        Camera { eye: center + rotation * offset, rotation, projection, near: radius * 1e-3, ..Camera::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Material, Mesh, Scene};

    #[test]
    fn a_fitted_model_reaches_the_margin_and_no_further() {
        let corners = [[-3.0, 0.0, 1.0], [5.0, 1.0, -2.0], [0.0, 4.0, 0.5]];
        let mut scene = Scene::default();
        let material = scene.add_material(Material::default());
        scene.add_mesh(Mesh::polygon(&corners, material));
        for (fov, up) in [(Some(30.0), Axis::PlusY), (Some(100.0), Axis::PlusZ), (None, Axis::MinusX)] {
            let camera = Framing { fov, up, ..Framing::default() }.camera(&scene.extent(), [300, 200]);
            let reach = corners.map(|corner| {
                let seen = camera.world_to_camera().transform_point3(glam::Vec3::from(corner).as_dvec3());
                let pixels = seen.truncate() * camera.focal_length(200) / if fov.is_some() { -seen.z } else { 1.0 };
                (pixels / DVec2::new(150.0, 100.0)).abs().max_element()
            });
            assert!((reach.into_iter().fold(0.0, f64::max) - FILL).abs() < 1e-9, "{reach:?}");
        }
    }
}
