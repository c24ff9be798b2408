//! A view's camera as JSON, for turning data passes back into points and for drawing from it again.

use std::io::Write;
use std::path::Path;

use glam::{DMat4, DVec3};
use serde::Deserialize;
use serde_json::json;

use super::{MediaError, write_atomically};
use crate::scene::{Camera, Intrinsics, Projection, SceneError, View};

const CONVENTION: &str = "OpenCV axes: the camera's x is right, y is down and z is forward. Matrices are lists of \
    rows and multiply column vectors. The pixel in column i and row j, counted from the top left, has its centre at \
    (u, v) = (i + 0.5, j + 0.5). Depth is z. Perspective: x = (u - cx) z / fx, y = (v - cy) z / fy. \
    Orthographic: x = (u - cx) / fx, y = (v - cy) / fy. A far of null is infinite.";

/// The keys that are read. The others follow from them.
#[derive(Deserialize)]
struct Described {
    projection: Option<Kind>,
    width: u32,
    height: u32,
    fx: f64,
    fy: f64,
    cx: f64,
    cy: f64,
    near: Option<f64>,
    far: Option<f64>,
    world_to_camera: [[f64; 4]; 4],
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Perspective,
    Orthographic,
}

impl View {
    /// The camera and the size that [`View::camera_json`] describes, with default settings.
    ///
    /// # Errors
    /// If a key is missing, the version is a later one, or the numbers make no camera.
    pub fn from_camera_json(text: &str) -> Result<Self, SceneError> {
        let wrong = |problem: String| SceneError::Invalid { owner: "the camera".into(), problem };
        let keys: serde_json::Value = serde_json::from_str(text).map_err(|error| wrong(format!("no JSON: {error}")))?;
        if let Some(version) = keys["version"].as_u64().filter(|&version| version > 1) {
            return Err(wrong(format!("its version is {version}, which is newer than this Subline reads")));
        }
        let given = Described::deserialize(&keys).map_err(|error| wrong(error.to_string()))?;
        let size = [given.width, given.height];
        if !size.iter().all(|side| (1..=Self::MAX_SIDE).contains(side)) {
            return Err(wrong(format!("its width and height must be from 1 to {}", Self::MAX_SIDE)));
        }
        let mut lens = Intrinsics::new([given.fx, given.fy], [given.cx, given.cy], size);
        lens.orthographic = given.projection == Some(Kind::Orthographic);
        let mut camera = Camera::from_intrinsics(&lens, DMat4::from_cols_array_2d(&given.world_to_camera).transpose())?;
        (camera.near, camera.far) = (given.near.unwrap_or(camera.near), given.far.unwrap_or(camera.far));
        let view = Self::new(camera, size);
        view.validate(0).map(|()| view)
    }

    /// The camera's intrinsics and extrinsics for the pixels that are drawn, as JSON that states its own convention.
    pub fn camera_json(&self) -> String {
        let (camera, drawn) = (&self.camera, self.drawn());
        let lens = camera.intrinsics(self.size);
        let [fx, fy] = lens.focal.to_array();
        let [cx, cy] = [0, 1].map(|axis| lens.center[axis] - f64::from(drawn.origin[axis]));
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
            "fx": fx,
            "fy": fy,
            "cx": cx,
            "cy": cy,
            "intrinsics": [[fx, 0.0, cx], [0.0, fy, cy], [0.0, 0.0, 1.0]],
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
