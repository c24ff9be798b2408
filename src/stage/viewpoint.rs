//! The options that place the camera.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3};

use super::error::{Cause, Result, misuse, unfit};
use super::names;
use crate::scene::{FILL, box_corners};
use crate::{Axis, Camera, Extent, Framing, Projection, Scene};

/// The options that place the camera, each under its own name. With none, it is the file's first, or fits the model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// One of the file's cameras by name or index, or `auto`.
    pub camera: Option<String>,
    /// The whole camera, of `--camera-from`.
    pub camera_from: Option<Camera>,
    /// Where the camera is.
    pub eye: Option<DVec3>,
    /// The point in the middle of the picture.
    pub target: Option<DVec3>,
    /// As in [`Framing`].
    pub azimuth: Option<f64>,
    /// As in [`Framing`].
    pub elevation: Option<f64>,
    /// The vertical field of view, in degrees.
    pub fov: Option<f64>,
    /// Whether the camera is orthographic and fits the model.
    pub ortho: bool,
    /// The height of an orthographic camera's picture, in scene units.
    pub ortho_height: Option<f64>,
    /// The magnification.
    pub zoom: Option<f64>,
}

/// What a camera is placed for.
pub(super) struct Subject<'a> {
    pub scene: &'a Scene,
    /// Measured only if it is asked for, because that takes a pass over every vertex.
    pub extent: &'a dyn Fn() -> &'a Extent,
    pub size: [u32; 2],
    /// Whether the camera will go round the model, which must then fit from every side.
    pub turning: bool,
}

impl Viewpoint {
    pub(super) fn check(&self) -> Result<()> {
        misuse(self.eye.is_some() && self.eye == self.target, "--eye and --target must be different points")?;
        let moved = self.eye.is_some() || self.azimuth.is_some() || self.elevation.is_some();
        let problem = "the file's camera has its own place; drop --camera, or --eye, --azimuth and --elevation";
        misuse(moved && self.camera.as_ref().is_some_and(|name| name != "auto"), problem)
    }

    /// The index of the file's camera that is used, if one is.
    ///
    /// # Errors
    /// If the scene has none of that name.
    pub fn of_file(&self, scene: &Scene) -> Result<Option<usize>> {
        let placed = self.eye.or(self.target).is_some() || self.azimuth.or(self.elevation).is_some();
        match self.camera.as_deref() {
            _ if self.camera_from.is_some() => Ok(None),
            Some("auto") => Ok(None),
            Some(name) => names::find("camera", name, scene.cameras.iter().map(|camera| &camera.name)).map(Some),
            None => Ok((!placed && !scene.cameras.is_empty()).then_some(0)),
        }
    }

    /// Whether the camera is placed or aimed by the model's extent.
    pub(super) fn follows_model(&self, scene: &Scene) -> bool {
        let is_placed = self.camera_from.is_some() || self.eye.and(self.target).is_some();
        matches!(self.of_file(scene), Ok(None)) && !is_placed
    }

    /// The camera for the scene as it is now posed.
    pub(super) fn place(&self, subject: &Subject<'_>) -> Result<Camera> {
        let mut camera = match (self.of_file(subject.scene)?, self.eye) {
            (Some(index), _) => {
                let camera =
                    subject.scene.camera(index).ok_or_else(|| Cause::Unfit("the camera has no node".into()))?;
                self.adjusted(camera.uncropped(subject.size), subject)
            }
            (None, Some(eye)) => self.at_eye(eye, subject)?,
            (None, None) => match &self.camera_from {
                Some(camera) => camera.clone().uncropped(subject.size),
                None => self.fitted(subject),
            },
        };
        let zoom = self.zoom.unwrap_or(1.0);
        camera.projection = match (self.ortho_height, camera.projection) {
            (Some(height), _) => Projection::Orthographic(height / 2.0 / zoom),
            (_, Projection::Orthographic(half)) => Projection::Orthographic(half / zoom),
            (_, Projection::Perspective(fov)) if self.zoom.is_some() => {
                Projection::Perspective(2.0 * (slope(fov) / zoom).atan().to_degrees())
            }
            (_, unchanged) => unchanged,
        };
        Ok(camera)
    }

    /// The point that a turning camera goes round.
    fn pivot(&self, subject: &Subject<'_>) -> DVec3 {
        self.target.unwrap_or_else(|| (subject.extent)().center())
    }

    fn is_orthographic(&self) -> bool {
        self.ortho || self.ortho_height.is_some()
    }

    /// The camera, facing `--target` and with the lens that was asked for.
    fn adjusted(&self, mut camera: Camera, subject: &Subject<'_>) -> Camera {
        if let Some(target) = self.target {
            camera.rotation = Camera::look_at(camera.eye, target, subject.scene.up).rotation;
        }
        if let Some(fov) = self.fov {
            camera.projection = Projection::Perspective(fov);
            if camera.near <= 0.0 {
                camera.near = ((subject.extent)().radius() * 1e-3).min(camera.far / 2.0);
            }
        } else if self.is_orthographic() && matches!(camera.projection, Projection::Perspective(_)) {
            let seen = self.corners(subject).into_iter().map(|point| camera.rotation.inverse() * (point - camera.eye));
            let half = seen.map(|point| reach(point, subject.size)).fold((subject.extent)().radius() * 1e-3, f64::max);
            camera.projection = Projection::Orthographic(half);
        }
        camera
    }

    fn at_eye(&self, eye: DVec3, subject: &Subject<'_>) -> Result<Camera> {
        let target = self.pivot(subject);
        unfit(eye == target, "--eye is at the model's middle; say with --target which way to look")?;
        let mut camera = Camera::look_at(eye, target, subject.scene.up);
        camera.near = camera.near.min((subject.extent)().radius() * 1e-3);
        Ok(self.adjusted(camera, subject))
    }

    fn fitted(&self, subject: &Subject<'_>) -> Camera {
        let (extent, up) = ((subject.extent)(), subject.scene.up);
        let mut framing = Framing::new(up);
        framing.azimuth = self.azimuth.unwrap_or(framing.azimuth);
        framing.elevation = self.elevation.unwrap_or(framing.elevation);
        framing.fov = self.fov.or(framing.fov).filter(|_| !self.is_orthographic());
        let Some(target) = self.target else {
            let swept = subject.turning.then(|| extent.swept(up));
            return framing.camera(swept.as_ref().unwrap_or(extent), subject.size);
        };
        // Back away from the target until all of the model shows.
        let mut camera = framing.camera(extent, subject.size);
        let seen: Vec<_> = self.corners(subject).iter().map(|&p| camera.rotation.inverse() * (p - target)).collect();
        let most = |of: &dyn Fn(DVec3) -> f64| seen.iter().map(|&p| of(p)).fold(extent.radius() * 0.01, f64::max);
        let distance = match framing.fov {
            Some(fov) => most(&|point| point.z + (reach(point, subject.size) / slope(fov)).max(extent.radius() * 0.01)),
            None => {
                camera.projection = Projection::Orthographic(most(&|point| reach(point, subject.size)));
                most(&|point| point.z) + extent.radius()
            }
        };
        camera.eye = target + camera.rotation * DVec3::Z * distance;
        camera
    }

    /// The corners of the box around the model, at every angle that it is seen from.
    fn corners(&self, subject: &Subject<'_>) -> Vec<DVec3> {
        let Some(bounds) = (subject.extent)().bounds() else { return Vec::new() };
        let (pivot, steps) = (self.pivot(subject), if subject.turning { 72 } else { 1 });
        let turns = (0..steps).map(|step| turn(subject.scene.up, f64::from(step) / f64::from(steps)));
        turns.flat_map(|turn| box_corners(bounds).map(move |corner| pivot + turn * (corner - pivot))).collect()
    }
}

/// The camera, taken that part of the way round `pivot`.
pub(super) fn orbited(mut camera: Camera, pivot: DVec3, up: Axis, part: f64) -> Camera {
    camera.eye = pivot + turn(up, part) * (camera.eye - pivot);
    camera.rotation = (turn(up, part) * camera.rotation).normalize();
    camera
}

fn turn(up: Axis, part: f64) -> DQuat {
    DQuat::from_axis_angle(up.vector(), part * TAU)
}

fn slope(fov: f64) -> f64 {
    (fov.to_radians() / 2.0).tan()
}

/// Half the height of the picture that shows a point, in the camera's coordinates, within its margin.
fn reach(point: DVec3, [width, height]: [u32; 2]) -> f64 {
    (point.truncate().abs() / DVec2::new(f64::from(width) / f64::from(height), 1.0)).max_element() / FILL
}
