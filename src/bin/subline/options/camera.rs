//! The options that place the camera.

use std::f64::consts::TAU;

use anyhow::{Context, Result, ensure};
use subline::glam::{BVec3, DQuat, DVec2, DVec3};
use subline::{Axis, Camera, Extent, Framing, Projection, Scene};

use crate::console::misuse;
use crate::{names, values};

/// The part of the picture's width or height that a fitted model takes, as in [`Framing`].
const FILL: f64 = 0.9;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Camera")]
pub struct CameraArgs {
    /// One of the file's cameras, or `auto` to fit the model [default: the file's first, else auto]
    #[arg(long, value_name = "auto|INDEX|NAME")]
    pub camera: Option<String>,
    /// Where the camera is, in the file's coordinates
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["azimuth", "elevation"])]
    pub eye: Option<DVec3>,
    /// The point in the middle of the picture [default: the model's middle]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    pub target: Option<DVec3>,
    /// Fit the model from this angle about the up axis; 0 is its front [default: 35]
    #[arg(long, value_name = "DEGREES", value_parser = values::number, allow_hyphen_values = true)]
    pub azimuth: Option<f64>,
    /// Fit the model from this angle above the horizon [default: 20]
    #[arg(long, value_name = "DEGREES", value_parser = values::within(-90.0..=90.0), allow_hyphen_values = true)]
    pub elevation: Option<f64>,
    /// The vertical field of view [default: 30 when fitting, 40 with --eye]
    #[arg(long, value_name = "DEGREES", value_parser = values::within(0.001..=179.0))]
    #[arg(conflicts_with_all = ["ortho", "ortho_height"])]
    pub fov: Option<f64>,
    /// An orthographic camera that fits the model
    #[arg(long)]
    pub ortho: bool,
    /// An orthographic camera whose picture is this high, in the file's units
    #[arg(long, value_name = "UNITS", value_parser = values::positive)]
    pub ortho_height: Option<f64>,
    /// Magnify the picture; below 1, show more around it [default: 1]
    #[arg(long, value_name = "K", value_parser = values::within(0.001..=1e6))]
    pub zoom: Option<f64>,
}

/// What a camera is placed for.
pub struct Subject<'a> {
    pub scene: &'a Scene,
    /// Measured only if it is asked for, because that takes a pass over every vertex.
    pub extent: &'a dyn Fn() -> &'a Extent,
    pub size: [u32; 2],
    /// Whether the camera will go round the model, which must then fit from every side.
    pub turning: bool,
}

impl CameraArgs {
    pub(super) fn check(&self) -> Result<()> {
        misuse(self.eye.is_some() && self.eye == self.target, "--eye and --target must be different points")?;
        let moved = self.eye.is_some() || self.azimuth.is_some() || self.elevation.is_some();
        let problem = "the file's camera has its own place; drop --camera, or --eye, --azimuth and --elevation";
        misuse(moved && self.camera.as_ref().is_some_and(|name| name != "auto"), problem)
    }

    /// The index of the file's camera that is used, if one is.
    pub fn of_file(&self, scene: &Scene) -> Result<Option<usize>> {
        let placed = self.eye.or(self.target).is_some() || self.azimuth.or(self.elevation).is_some();
        match self.camera.as_deref() {
            Some("auto") => Ok(None),
            Some(name) => names::find("camera", name, scene.cameras.iter().map(|camera| &camera.name)).map(Some),
            None => Ok((!placed && !scene.cameras.is_empty()).then_some(0)),
        }
    }

    /// The camera for the scene as it is now posed.
    pub fn place(&self, subject: &Subject<'_>) -> Result<Camera> {
        let mut camera = match (self.of_file(subject.scene)?, self.eye) {
            (Some(index), _) => self.adjusted(subject.scene.camera(index).context("the camera has no node")?, subject),
            (None, Some(eye)) => self.at_eye(eye, subject)?,
            (None, None) => self.fitted(subject),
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
    pub fn pivot(&self, subject: &Subject<'_>) -> DVec3 {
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
        ensure!(eye != target, "--eye is at the model's middle; say with --target which way to look");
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
        let Some([low, high]) = (subject.extent)().bounds() else { return Vec::new() };
        let (pivot, steps) = (self.pivot(subject), if subject.turning { 72 } else { 1 });
        let corner = |i: u32| DVec3::select(BVec3::new(i & 1 > 0, i & 2 > 0, i & 4 > 0), high, low);
        let turns = (0..steps).map(|step| turn(subject.scene.up, f64::from(step) / f64::from(steps)));
        turns.flat_map(|turn| (0..8).map(move |i| pivot + turn * (corner(i) - pivot))).collect()
    }
}

/// The camera, taken that part of the way round `pivot`.
pub fn orbited(mut camera: Camera, pivot: DVec3, up: Axis, part: f64) -> Camera {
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
