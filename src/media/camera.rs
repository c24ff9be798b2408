//! A view's camera as JSON, for turning data passes back into points.

use std::io::Write;
use std::path::Path;

use glam::{DMat4, DVec3};
use serde_json::json;

use super::{MediaError, write_atomically};
use crate::scene::{Projection, View};

const CONVENTION: &str = "OpenCV axes: the camera's x is right, y is down and z is forward. Matrices are lists of \
    rows and multiply column vectors. The pixel in column i and row j, counted from the top left, has its centre at \
    (u, v) = (i + 0.5, j + 0.5). Depth is z. Perspective: x = (u - cx) z / fx, y = (v - cy) z / fy. \
    Orthographic: x = (u - cx) / fx, y = (v - cy) / fy. A far of null is infinite.";

impl View {
    /// The camera's intrinsics and extrinsics for the pixels that are drawn, as JSON that states its own convention.
    pub fn camera_json(&self) -> String {
        let (camera, drawn) = (&self.camera, self.drawn());
        let focal = camera.focal_length(self.size[1]);
        let [cx, cy] = [0, 1].map(|axis| f64::from(self.size[axis]) / 2.0 - f64::from(drawn.origin[axis]));
        let flip = DMat4::from_scale(DVec3::new(1.0, -1.0, -1.0));
        let rows = |matrix: DMat4| matrix.transpose().to_cols_array_2d();
        let (projection, fov) = match camera.projection {
            Projection::Perspective(degrees) => ("perspective", Some(degrees)),
            Projection::Orthographic(_) => ("orthographic", None),
        };
        let description = json!({
            "version": 1,
            "convention": CONVENTION,
            "projection": projection,
            "vertical_fov_degrees": fov,
            "width": drawn.size[0],
            "height": drawn.size[1],
            "fx": focal,
            "fy": focal,
            "cx": cx,
            "cy": cy,
            "intrinsics": [[focal, 0.0, cx], [0.0, focal, cy], [0.0, 0.0, 1.0]],
            "near": camera.near,
            "far": camera.far.is_finite().then_some(camera.far),
            "eye": camera.eye.to_array(),
            "world_to_camera": rows(flip * camera.world_to_camera()),
            "camera_to_world": rows(DMat4::from_rotation_translation(camera.rotation, camera.eye) * flip),
        });
        format!("{description:#}\n")
    }

    /// Writes [`View::camera_json`] to a file.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_camera(&self, path: impl AsRef<Path>) -> Result<(), MediaError> {
        write_atomically(path, |file| file.write_all(self.camera_json().as_bytes()))
    }
}
