//! The camera controls: a level camera that circles a point.

use subline::glam::{DQuat, DVec2, DVec3};
use subline::stage::Viewpoint;
use subline::{Axis, Camera, Extent, Projection};

/// Straight up or down, a level camera has no heading, so it stops just short.
const STEEPEST: f64 = 89.9_f64.to_radians();
/// How near and how far zooming goes, in radii of the model.
const REACH: [f64; 2] = [1e-5, 1e4];

/// Places and movements are in heights of the window, from its centre, to the right and upwards.
#[derive(Clone, Debug)]
pub struct Orbit {
    eye: DVec3,
    target: DVec3,
    projection: Projection,
    up: Axis,
    radius: f64,
}

impl Orbit {
    /// Takes over from `camera`, circling the point ahead of it that is abreast of the model's centre.
    pub fn new(camera: &Camera, extent: &Extent, up: Axis) -> Self {
        let (ahead, radius) = (camera.rotation * DVec3::NEG_Z, extent.radius());
        let distance = (extent.center() - camera.eye).dot(ahead).max(radius * 0.25);
        Self { eye: camera.eye, target: camera.eye + ahead * distance, projection: camera.projection, up, radius }
    }

    /// The options that give this camera. The viewer places its own by them, so `render` can repeat any view.
    pub fn args(&self) -> Viewpoint {
        let mut args = Viewpoint::default();
        (args.eye, args.target) = (Some(self.eye), Some(self.target));
        match self.projection {
            Projection::Perspective(fov) => args.fov = Some(fov),
            Projection::Orthographic(half_height) => args.ortho_height = Some(half_height * 2.0),
            _ => {}
        }
        args
    }

    /// The options that fit the model from the present direction, with the present kind of lens.
    pub fn fitting(&self) -> Viewpoint {
        let back = self.up.frame().transpose() * (self.eye - self.target).normalize();
        let mut args = Viewpoint::default();
        args.azimuth = Some(back.x.atan2(back.z).to_degrees());
        args.elevation = Some(back.y.clamp(-1.0, 1.0).asin().to_degrees());
        args.ortho = matches!(self.projection, Projection::Orthographic(_));
        args
    }

    fn camera(&self) -> Camera {
        Camera::look_at(self.eye, self.target, self.up).with_projection(self.projection)
    }

    /// The model follows the hand: a drag across the window's height is half a turn.
    pub fn turn(&mut self, by: DVec2) {
        let (angles, up, offset) = (by * std::f64::consts::PI, self.up.vector(), self.eye - self.target);
        let elevation = offset.normalize().dot(up).clamp(-1.0, 1.0).asin();
        let rise = (elevation - angles.y).clamp(-STEEPEST, STEEPEST) - elevation;
        let right = self.camera().rotation * DVec3::X;
        self.eye = self.target + DQuat::from_axis_angle(up, -angles.x) * DQuat::from_axis_angle(right, -rise) * offset;
    }

    /// What is as far away as the target stays under the cursor.
    pub fn pan(&mut self, by: DVec2) {
        let shift = self.across(by);
        self.eye -= shift;
        self.target -= shift;
    }

    /// Makes things `factor` times as large. What is at `place` stays there.
    pub fn zoom(&mut self, factor: f64, place: DVec2) {
        let (height, [least, most]) = (self.height(), REACH.map(|radii| radii * self.radius));
        let shrink = (height / factor).clamp(least.min(height), most.max(height)) / height;
        let (shift, offset) = (self.across(place) * (1.0 - shrink), self.eye - self.target);
        self.target += shift;
        // An orthographic camera gains nothing by coming nearer, and would cut into the model.
        if let Projection::Orthographic(half_height) = &mut self.projection {
            *half_height *= shrink;
            self.eye += shift;
        } else {
            self.eye = self.target + offset * shrink;
        }
    }

    /// Brings the point at `place`, `depth` along the view axis, to the centre, and circles it from now on.
    pub fn center_on(&mut self, place: DVec2, depth: f64) {
        let ahead = (self.target - self.eye).normalize();
        self.target = self.eye + ahead * depth;
        self.pan(-place);
    }

    /// The window's height in scene units, at the target.
    fn height(&self) -> f64 {
        let is_parallel = matches!(self.projection, Projection::Orthographic(_));
        (if is_parallel { 1.0 } else { self.eye.distance(self.target) }) / self.camera().focal_length(1)
    }

    fn across(&self, by: DVec2) -> DVec3 {
        self.camera().rotation * (by * self.height()).extend(0.0)
    }
}

#[cfg(test)]
mod tests {
    use subline::glam::dvec2;

    use super::*;

    const LENSES: [Projection; 2] = [Projection::Perspective(90.0), Projection::Orthographic(4.0)];

    /// Either lens sees the plane z = 0 from -4 to 4.
    fn facing_the_origin(lens: Projection) -> Orbit {
        let camera = Camera::look_at([0.0, 0.0, 4.0], [0.0; 3], Axis::PlusY).with_projection(lens);
        Orbit::new(&camera, &Extent::default(), Axis::PlusY)
    }

    fn assert_seen_at(orbit: &Orbit, point: [f64; 3], expected: [f64; 2]) {
        let seen = orbit.camera().world_to_camera().transform_point3(point.into());
        let height = if let Projection::Orthographic(half) = orbit.projection { 2.0 * half } else { -2.0 * seen.z };
        let place = seen.truncate() / height;
        assert!(place.abs_diff_eq(expected.into(), 1e-9), "{place} is not {expected:?}");
    }

    #[test]
    fn dragging_right_shows_the_left_side_and_dragging_down_the_top() {
        let mut orbit = facing_the_origin(LENSES[0]);
        orbit.turn(dvec2(0.5, 0.0));
        assert!(orbit.eye.abs_diff_eq([-4.0, 0.0, 0.0].into(), 1e-9), "{}", orbit.eye);
        orbit.turn(dvec2(0.0, -0.25));
        assert!(orbit.eye.abs_diff_eq([-8f64.sqrt(), 8f64.sqrt(), 0.0].into(), 1e-9), "{}", orbit.eye);
    }

    #[test]
    fn turning_stops_short_of_the_pole_and_can_leave_it() {
        for up in [Axis::PlusY, Axis::PlusZ, Axis::MinusX] {
            let mut orbit = Orbit::new(&Camera::look_at(up.vector() * 4.0, [0.0; 3], up), &Extent::default(), up);
            orbit.turn(dvec2(0.3, -5.0));
            assert!((orbit.eye.dot(up.vector()) - 4.0 * STEEPEST.sin()).abs() < 1e-9);
            orbit.turn(dvec2(0.0, 89.9 / 180.0));
            assert!(orbit.eye.dot(up.vector()).abs() < 1e-6);
        }
    }

    #[test]
    fn fitting_keeps_the_direction() {
        let camera = Camera::look_at([1.0, -1.0, 2f64.sqrt()], [0.0; 3], Axis::PlusZ);
        let args = Orbit::new(&camera, &Extent::default(), Axis::PlusZ).fitting();
        assert!([args.azimuth, args.elevation].iter().all(|angle| (angle.unwrap() - 45.0).abs() < 1e-9), "{args:?}");
    }

    #[test]
    fn panning_keeps_the_model_under_the_cursor() {
        for mut orbit in LENSES.map(facing_the_origin) {
            orbit.pan(dvec2(0.2, -0.1));
            assert_seen_at(&orbit, [0.0; 3], [0.2, -0.1]);
        }
    }

    #[test]
    fn zooming_magnifies_about_the_cursor() {
        for mut orbit in LENSES.map(facing_the_origin) {
            orbit.zoom(2.0, dvec2(0.25, 0.125));
            assert_seen_at(&orbit, [2.0, 1.0, 0.0], [0.25, 0.125]);
            assert_seen_at(&orbit, [0.0; 3], [-0.25, -0.125]);
        }
    }

    #[test]
    fn endless_zooming_leaves_a_usable_camera() {
        for mut orbit in LENSES.map(facing_the_origin) {
            for (factor, limit) in [(10.0, REACH[0]), (0.1, REACH[1])] {
                (0..1000).for_each(|_| orbit.zoom(factor, dvec2(0.3, 0.2)));
                assert!((orbit.height() / limit - 1.0).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn a_chosen_point_stays_in_the_centre_while_turning() {
        for (lens, x) in LENSES.into_iter().zip([1.0, 2.0]) {
            let mut orbit = facing_the_origin(lens);
            orbit.center_on(dvec2(0.25, 0.0), 2.0);
            orbit.turn(dvec2(0.3, 0.1));
            assert_seen_at(&orbit, [x, 0.0, 2.0], [0.0, 0.0]);
        }
    }
}
