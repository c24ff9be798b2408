//! Cameras as computer vision describes them.

use glam::{DMat3, DMat4, DQuat, DVec2, DVec3, DVec4, UVec2};

use super::{Camera, Projection, SceneError};

/// A lens in pixels, with x to the right and y down. The top left pixel has its centre at (0.5, 0.5).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Intrinsics {
    /// `fx` and `fy`. For an orthographic camera, pixels per scene unit.
    pub focal: DVec2,
    /// `cx` and `cy`: where the view axis meets the picture.
    pub center: DVec2,
    /// The picture's width and height.
    pub size: [u32; 2],
    /// Whether the camera is orthographic.
    pub orthographic: bool,
}

impl Intrinsics {
    /// Those of a perspective camera.
    pub fn new(focal: impl Into<DVec2>, center: impl Into<DVec2>, size: [u32; 2]) -> Self {
        Self { focal: focal.into(), center: center.into(), size, orthographic: false }
    }
}

/// From our axes in a camera to OpenCV's, and back.
const FLIP: DVec3 = DVec3::new(1.0, -1.0, -1.0);
/// How far a rotation's columns may be from unit length and from right angles. Files round them to four places.
const ROUNDING: f64 = 1e-3;

impl Camera {
    /// The camera with that lens and pose. `world_to_camera` leads to OpenCV's axes: x right, y down and z forward.
    ///
    /// # Errors
    /// If a focal length is not above 0, a number is not finite, or the matrix is not a rotation and a move.
    pub fn from_intrinsics(lens: &Intrinsics, world_to_camera: DMat4) -> Result<Self, SceneError> {
        let needs = |holds, problem: &str| match holds {
            true => Ok(()),
            false => Err(SceneError::Invalid { owner: "the camera".into(), problem: problem.into() }),
        };
        needs(lens.focal.is_finite() && lens.focal.min_element() > 0.0, "its focal lengths must be above 0")?;
        needs(lens.center.is_finite(), "its principal point must be finite")?;
        needs(!lens.size.contains(&0), "its picture must not be empty")?;
        let turn = DMat3::from_mat4(world_to_camera);
        let is_rigid = world_to_camera.is_finite()
            && world_to_camera.row(3).abs_diff_eq(DVec4::W, 1e-6)
            && (turn * turn.transpose()).abs_diff_eq(DMat3::IDENTITY, ROUNDING)
            && turn.determinant() > 0.0;
        needs(is_rigid, "`world_to_camera` must be a rotation and a move, with no scale or mirror")?;

        let size = UVec2::from(lens.size).as_dvec2();
        let half_height = size.y / 2.0 / lens.focal.y;
        Ok(Self {
            eye: -(turn.inverse() * world_to_camera.w_axis.truncate()),
            rotation: DQuat::from_mat3(&(turn.transpose() * DMat3::from_diagonal(FLIP))).normalize(),
            projection: match lens.orthographic {
                true => Projection::Orthographic(half_height),
                false => Projection::Perspective(2.0 * half_height.atan().to_degrees()),
            },
            aspect: Some(size.x / size.y),
            shift: (size / 2.0 - lens.center) / lens.focal * FLIP.truncate(),
            stretch: lens.focal.x / lens.focal.y,
            ..Self::default()
        })
    }

    /// The lens in a picture of that size.
    pub fn intrinsics(&self, size: [u32; 2]) -> Intrinsics {
        let focal = self.focal_length(size[1]) * DVec2::new(self.stretch, 1.0);
        let center = UVec2::from(size).as_dvec2() / 2.0 - self.shift * FLIP.truncate() * focal;
        Intrinsics { focal, center, size, orthographic: !self.is_perspective() }
    }
}
