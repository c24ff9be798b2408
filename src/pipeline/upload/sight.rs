//! How finely a view sees each part of a patch.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use crate::scene::{Gauge, Reach, View, bilinear};

/// The pixels that triangles may stray by. It leaves the rest of a quarter to snapping and to what is not linear.
const PIXELS: f64 = 0.2;

/// All that the cut of a patch takes from a view. The region is no part of it, so a pixel is the same in any.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sight {
    /// Each gives a point's distance within one side of the picture. The last gives its depth.
    planes: [DVec4; 5],
    near: f64,
    is_perspective: bool,
    /// The tolerance, at a depth of 1.
    step: f64,
}

/// The most that a matrix stretches anything, or a little more if it shears.
pub(super) fn stretch_of(transform: DMat4) -> f64 {
    let linear = DMat3::from_mat4(transform);
    ((linear.transpose() * linear).abs() * DVec3::ONE).max_element().sqrt()
}

impl Sight {
    pub fn of(view: &View) -> Self {
        let (camera, lens) = (&view.camera, view.camera.intrinsics(view.size));
        let (is_perspective, size) = (camera.is_perspective(), glam::UVec2::from(view.size).as_dvec2());
        // Slopes or lengths from the axis to the left and top of the picture, and to its right and bottom.
        let [before, beyond] = [lens.center, size - lens.center].map(|pixels| (pixels + 1.0) / lens.focal);
        let side = |inwards: DVec2, reach: f64| match is_perspective {
            true => inwards.extend(-reach).normalize().extend(0.0),
            false => inwards.extend(0.0).extend(reach),
        };
        let [left, right] = [side(DVec2::X, before.x), side(DVec2::NEG_X, beyond.x)];
        let planes = [left, right, side(DVec2::NEG_Y, before.y), side(DVec2::Y, beyond.y), DVec4::NEG_Z];
        let in_world = |plane: DVec4| {
            let normal = camera.rotation * plane.truncate();
            normal.extend(plane.w - normal.dot(camera.eye))
        };
        // Off the axis, a step in space is longer in the picture.
        let secant = if is_perspective { before.abs().max(beyond.abs()).extend(1.0).length() } else { 1.0 };
        let step = PIXELS / (lens.focal.max_element() * secant);
        Self { planes: planes.map(in_world), near: camera.near, is_perspective, step }
    }

    fn tolerance_at(&self, depth: f64) -> f64 {
        self.step * if self.is_perspective { depth.max(self.near) } else { 1.0 }
    }

    /// One that is fine enough for all of a ball, in whichever direction it is seen.
    pub fn even_tolerance(&self, center: DVec3, radius: f64) -> f64 {
        self.tolerance_at(self.planes[4].dot(center.extend(1.0)) - radius)
    }

    /// For the patches of one placement, in its own units. Out of sight, where they may still cast shadows, the
    /// tolerance is at least `unseen`.
    pub fn gauges<'a>(&'a self, transform: DMat4, unseen: f64) -> impl Fn([DVec3; 4]) -> Part<'a> + Sync {
        let (planes, stretch) = (self.planes.map(|plane| transform.transpose() * plane), stretch_of(transform));
        move |points| {
            let distances = |point: DVec3| planes.map(|plane| plane.dot(point.extend(1.0)));
            let corners = points.map(distances);
            let (sides, depths) = (corners.map(|all| DVec4::from_slice(&all)), corners.map(|all| all[4]));
            Part { sight: self, sides, depths, stretch, unseen }
        }
    }
}

/// A patch's corners, as they are seen. Distances are bilinear too, and have their extremes at the corners of any box.
pub(super) struct Part<'a> {
    sight: &'a Sight,
    sides: [DVec4; 4],
    depths: [f64; 4],
    stretch: f64,
    unseen: f64,
}

impl Gauge for Part<'_> {
    fn tolerance(&self, Reach { low, high, margin }: Reach) -> f64 {
        let (corners, margin) = ([low, low.with_x(high.x), high, low.with_y(high.y)], margin * self.stretch);
        let within = corners.map(|corner| bilinear(self.sides, corner)).into_iter().fold(DVec4::MIN, DVec4::max);
        let depths = DVec4::from(corners.map(|corner| bilinear(self.depths, corner)));
        let shows = within.min_element().min(depths.max_element() - self.sight.near) + margin >= 0.0;
        let seen = self.sight.tolerance_at(depths.min_element() - margin);
        (if shows { seen } else { seen.max(self.unseen) }) / self.stretch
    }
}
