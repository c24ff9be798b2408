//! Cameras, and the axis that is up.

use glam::{DMat3, DMat4, DQuat, DVec2, DVec3};

use super::Scene;

/// A direction along a coordinate axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Axis {
    /// `+x`
    PlusX,
    /// `+y`
    #[default]
    PlusY,
    /// `+z`
    PlusZ,
    /// `-x`
    MinusX,
    /// `-y`
    MinusY,
    /// `-z`
    MinusZ,
}

impl std::fmt::Display for Axis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(Self::NAMED[*self as usize].0)
    }
}

impl Axis {
    /// In the order of the variants.
    pub(crate) const NAMED: &[(&str, Self)] = &[
        ("+x", Self::PlusX),
        ("+y", Self::PlusY),
        ("+z", Self::PlusZ),
        ("-x", Self::MinusX),
        ("-y", Self::MinusY),
        ("-z", Self::MinusZ),
    ];

    /// The unit vector.
    pub fn vector(self) -> DVec3 {
        self.frame().y_axis
    }

    /// The right, up and front directions of a model that has this axis up, as columns.
    pub fn frame(self) -> DMat3 {
        let (up, front) = match self {
            Self::PlusX => (DVec3::X, DVec3::Z),
            Self::PlusY => (DVec3::Y, DVec3::Z),
            Self::PlusZ => (DVec3::Z, DVec3::NEG_Y),
            Self::MinusX => (DVec3::NEG_X, DVec3::Z),
            Self::MinusY => (DVec3::NEG_Y, DVec3::NEG_Z),
            Self::MinusZ => (DVec3::NEG_Z, DVec3::Y),
        };
        DMat3::from_cols(up.cross(front), up, front)
    }
}

/// How much a camera sees vertically. The horizontal extent follows the picture's shape.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// The vertical field of view, in degrees.
    Perspective(f64),
    /// Half the picture's height, in scene units.
    Orthographic(f64),
}

/// A camera looks along its own -Z, with +Y up and +X to the right.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// May be empty.
    pub name: String,
    /// In [`Scene::cameras`], the node that carries the camera. A view's camera is always in world coordinates.
    pub node: Option<usize>,
    /// Where the camera is.
    pub eye: DVec3,
    /// How it is turned.
    pub rotation: DQuat,
    /// Its lens.
    pub projection: Projection,
    /// The width over the height of the picture that it was set up for, if it says. See [`Camera::uncropped`].
    pub aspect: Option<f64>,
    /// How far the picture's middle lies right of and above the view axis, in scene units; for a perspective camera,
    /// at distance 1. [`Camera::from_intrinsics`] finds it from a principal point.
    pub shift: DVec2,
    /// The horizontal focal length over the vertical one: 1 for square pixels.
    pub stretch: f64,
    /// What is nearer along the view axis is cut away. Positive for a perspective camera.
    pub near: f64,
    /// What is farther is cut away. May be infinite.
    pub far: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            name: String::new(),
            node: None,
            eye: DVec3::ZERO,
            rotation: DQuat::IDENTITY,
            projection: Projection::Perspective(40.0),
            aspect: None,
            shift: DVec2::ZERO,
            stretch: 1.0,
            near: 0.01,
            far: f64::INFINITY,
        }
    }
}

impl Camera {
    /// A perspective camera at `eye` that faces `target`. When it looks straight along `up`, the model's front is
    /// at the bottom of the picture.
    pub fn look_at(eye: impl Into<DVec3>, target: impl Into<DVec3>, up: Axis) -> Self {
        let (eye, target, frame) = (eye.into(), target.into(), up.frame());
        let back = (eye - target).normalize_or(frame.z_axis);
        let across = frame.y_axis.cross(back);
        let right = if across.length() < 1e-9 { frame.x_axis } else { across.normalize() };
        let rotation = DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back)).normalize();
        let near = if eye == target { 0.01 } else { eye.distance(target) * 1e-3 };
        Self { eye, rotation, near, ..Self::default() }
    }

    /// The same camera with another lens.
    #[must_use]
    pub fn with_projection(self, projection: Projection) -> Self {
        Self { projection, aspect: None, ..self }
    }

    /// The camera for a picture of that size. Where that is narrower than its [`Camera::aspect`], it keeps its
    /// horizontal extent and sees more above and below. [`View::new`](crate::View::new) does this.
    #[must_use]
    pub fn uncropped(self, [width, height]: [u32; 2]) -> Self {
        let wider = self.aspect.map_or(1.0, |aspect| aspect * f64::from(height) / f64::from(width.max(1)));
        let projection = match self.projection {
            // Files round their aspect, as in 1.7778.
            unchanged if !(1.001..f64::INFINITY).contains(&wider) => unchanged,
            Projection::Perspective(fov) => {
                Projection::Perspective(2.0 * ((fov.to_radians() / 2.0).tan() * wider).atan().to_degrees())
            }
            Projection::Orthographic(half_height) => Projection::Orthographic(half_height * wider),
        };
        self.with_projection(projection)
    }

    /// From world coordinates to the camera's own.
    pub fn world_to_camera(&self) -> DMat4 {
        DMat4::from_quat(self.rotation.inverse()) * DMat4::from_translation(-self.eye)
    }

    /// Pixels per scene unit upwards, in a picture `height` pixels high; for a perspective camera, at distance 1.
    pub fn focal_length(&self, height: u32) -> f64 {
        let half_height = match self.projection {
            Projection::Perspective(degrees) => (degrees.to_radians() / 2.0).tan(),
            Projection::Orthographic(half_height) => half_height,
        };
        f64::from(height) / 2.0 / half_height
    }

    pub(crate) fn is_perspective(&self) -> bool {
        matches!(self.projection, Projection::Perspective(_))
    }
}

impl Scene {
    /// The camera of that index in world coordinates, where its node now has it. A node's scale does not affect it.
    pub fn camera(&self, index: usize) -> Option<Camera> {
        let camera = self.cameras.get(index)?;
        let Some(node) = camera.node else { return Some(camera.clone()) };
        let world = *self.world_transforms().get(node)?;
        let back = world.transform_vector3(camera.rotation * DVec3::Z).normalize_or(DVec3::Z);
        let up = world.transform_vector3(camera.rotation * DVec3::Y);
        let right = up.cross(back).normalize_or(back.any_orthonormal_vector());
        let rotation = DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back)).normalize();
        Some(Camera { node: None, eye: world.transform_point3(camera.eye), rotation, ..camera.clone() })
    }
}
