//! Cameras and lights as the shaders look through them.

use glam::{DMat4, DQuat, DVec2, DVec3, DVec4};

use super::band::Band;
use super::layout::{Eye, SEGMENT};
use super::upload::GpuScene;
use crate::scene::{Light, LightKind, Region, View, box_corners};

/// A light's view is no wider than this, as the tangent of half its angle. Beyond it, a cube of six views is used.
const WIDEST_VIEW: f64 = 1.8;

/// A soft light's view reaches this much farther, in the same measure, for the casters of what lies at its edge.
const SOFT_MARGIN: f64 = 0.5;

/// Steps in a pixel that corners are rounded to. On the coarse grid, a triangle's area has the right sign, so a culled
/// sliver leaves no crack.
pub(crate) const SNAP: f32 = 256.0;
pub(crate) const FINE_SNAP: f32 = 65_536.0;
/// Round coordinates put pixel centres exactly on edges. In data, such a centre goes to the polygon on its right or
/// below, and this many pixels keep rounding from deciding otherwise.
pub(crate) const DATA_LEAN: f32 = 1.0 / 2048.0;

/// A projection of our space on to pixels.
#[derive(Clone, Debug)]
pub(crate) struct Lens {
    eye: DVec3,
    rotation: DQuat,
    is_perspective: bool,
    /// Pixels per unit along x and y, and the pixel on the axis.
    focal: DVec2,
    center: DVec2,
    near: f64,
    far: f64,
    size: [u32; 2],
}

impl Lens {
    pub fn of_camera(scene: &GpuScene, view: &View) -> Self {
        let (camera, unit) = (&view.camera, scene.space.unit);
        let (is_perspective, lens) = (camera.is_perspective(), camera.intrinsics(view.size));
        Self {
            eye: scene.space.point(camera.eye),
            rotation: camera.rotation,
            is_perspective,
            focal: lens.focal * if is_perspective { 1.0 } else { unit },
            center: lens.center,
            near: if is_perspective { (camera.near / unit).max(1e-9) } else { camera.near / unit },
            far: (camera.far / unit).min(1e30),
            size: view.size,
        }
    }

    /// Views that between them hold every caster that the light reaches, for a picture of that size.
    pub fn of_light(scene: &GpuScene, light: &Light, [width, height]: [u32; 2]) -> Vec<Self> {
        let Some(casters) = scene.pose.casters else { return Vec::new() };
        // Tests are exact at any resolution. It only trades the spans that are filed against those that are tested.
        // A soft light's segments are also the cells of its caster map, which must be fine and square.
        let is_soft = light.size > 0.0;
        let (pixels_each, fewest, margin) = if is_soft { (12.0, 32_768.0, SOFT_MARGIN) } else { (32.0, 4096.0, 0.0) };
        let for_pixels = f64::from(width) * f64::from(height) / pixels_each;
        let for_triangles = f64::from(scene.geometry.triangle_count) * if is_soft { 2.0 } else { 1.5 };
        let segments = for_triangles.max(for_pixels).clamp(fewest, 1_000_000.0);
        let middle = casters[0].midpoint(casters[1]);
        let facing = |direction: DVec3| DQuat::from_rotation_arc(DVec3::NEG_Z, direction);
        let seen =
            |eye: DVec3, axis: DVec3| box_corners(casters).map(move |corner| facing(axis).inverse() * (corner - eye));
        let around = |points: &mut dyn Iterator<Item = DVec2>| {
            let grown = |[low, high]: [DVec2; 2], point| [low.min(point), high.max(point)];
            let [low, high] = points.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], grown);
            let least = DVec2::splat((high - low).max_element() / 4.0);
            [low, if is_soft && least.is_finite() { high.max(low + least) } else { high }]
        };
        if light.kind == LightKind::Directional {
            let window = around(&mut seen(middle, light.direction).map(DVec3::truncate));
            return vec![Self::through(middle, facing(light.direction), false, window, segments)];
        }

        let eye = scene.space.point(light.position);
        let towards = (middle - eye).normalize_or(DVec3::NEG_Z);
        let slopes = seen(eye, towards).map(|p| if p.z < 0.0 { p.truncate() / -p.z } else { DVec2::INFINITY });
        let window = around(&mut slopes.into_iter());
        let to_casters = window[0].abs().max(window[1].abs()).max_element();
        let cone = match light.kind {
            LightKind::Spot(_, outer) if outer < 89.0 => f64::from(outer).to_radians().tan(),
            _ => f64::INFINITY,
        };
        let square = |half: f64| [DVec2::splat(-half), DVec2::splat(half)];
        if cone.min(to_casters) > WIDEST_VIEW {
            let axes = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
            axes.map(|axis| Self::through(eye, facing(axis), true, square(1.0 + margin), segments / 2.0)).collect()
        } else if cone + margin < to_casters {
            vec![Self::through(eye, facing(light.direction), true, square(cone + margin), segments)]
        } else {
            vec![Self::through(eye, facing(towards), true, window, segments)]
        }
    }

    /// A light's view of `window`, cut into about that many square segments.
    fn through(eye: DVec3, rotation: DQuat, is_perspective: bool, window: [DVec2; 2], segments: f64) -> Self {
        // A little more, so that no point falls between two sides of a cube.
        let extent = (window[1] - window[0]).max(DVec2::splat(1e-6)) * 1.00001;
        let rows = (segments * extent.y / extent.x).sqrt().clamp(16.0, 2048.0);
        let size = [(segments / rows).clamp(16.0, 2048.0) as u32 * SEGMENT, rows as u32];
        let focal = glam::UVec2::from(size).as_dvec2() / extent;
        let center = (extent / 2.0 - window[0].midpoint(window[1]) * DVec2::new(1.0, -1.0)) * focal;
        let near = if is_perspective { 1e-7 } else { -1e30 };
        Self { eye, rotation, is_perspective, focal, center, near, far: 1e30, size }
    }

    /// Of a light's view: segments in a unit of length, or of slope if it has perspective.
    pub fn segment_focal(&self) -> f64 {
        (self.focal.x / f64::from(SEGMENT) * self.focal.y).sqrt()
    }

    /// The depths, as the shaders have them, of the farthest and the nearest that a box can hold.
    pub fn depths(&self, eye: &Eye, bounds: [DVec3; 2]) -> [f64; 2] {
        let matrix = self.matrix();
        let depths = box_corners(bounds).map(|corner| (matrix * corner.extend(1.0)).w).map(|distance| {
            if self.is_perspective { 1.0 / distance.max(self.near) } else { f64::from(eye.depth_offset) - distance }
        });
        depths.fold([f64::INFINITY, 0.0], |[far, near], depth| [far.min(depth), near.max(depth)])
    }

    /// The widest cell, in segments, that a soft light's view can be filtered with. Casters beyond the view are not in
    /// it, so where there are any the filter must keep within the margin.
    pub fn widest_cell(&self, casters: [DVec3; 2]) -> f64 {
        let (matrix, size) = (self.matrix(), glam::UVec2::from(self.size).as_dvec2());
        let is_whole = box_corners(casters).map(|corner| matrix * corner.extend(1.0)).all(|corner| {
            let place = DVec2::new(corner.x, corner.y) / corner.z / size;
            corner.z > 0.0 && (place - 0.5).abs().max_element() < 0.501
        });
        if is_whole { 4.0 * size.y.max(size.x / f64::from(SEGMENT)) } else { self.segment_focal() * SOFT_MARGIN / 2.0 }
    }

    fn matrix(&self) -> DMat4 {
        let seen = DMat4::from_quat(self.rotation.inverse()) * DMat4::from_translation(-self.eye);
        let distance = -seen.row(2);
        let w = if self.is_perspective { distance } else { DVec4::W };
        let x = seen.row(0) * self.focal.x + w * self.center.x;
        DMat4::from_cols(x, w * self.center.y - seen.row(1) * self.focal.y, w, distance).transpose()
    }

    /// Wide enough that few triangles leave it, and narrow enough that coordinates within it keep their precision.
    fn guard(&self) -> DVec4 {
        let [width, height] = self.size.map(f64::from);
        let margin = width.max(height).clamp(1024.0, 8192.0);
        DVec4::new(-margin, -margin, width + margin, height + margin)
    }

    fn projected(&self, scene: &GpuScene) -> impl Iterator<Item = DVec4> {
        let matrix = self.matrix();
        scene.pose.bounds.into_iter().flat_map(box_corners).map(move |corner| matrix * corner.extend(1.0))
    }

    /// The lowest and highest pixel that a box can cover, held to the picture.
    pub fn outline(&self, bounds: [DVec3; 2]) -> [DVec2; 2] {
        let (matrix, size) = (self.matrix(), glam::UVec2::from(self.size).as_dvec2());
        let corners = box_corners(bounds).map(|corner| matrix * corner.extend(1.0));
        let grown = |[low, high]: [DVec2; 2], corner: DVec4| {
            let pixel = (DVec2::new(corner.x, corner.y) / corner.z).clamp(DVec2::ZERO, size);
            if corner.z > 0.0 { [low.min(pixel), high.max(pixel)] } else { [DVec2::ZERO, size] }
        };
        corners.fold([size, DVec2::ZERO], grown)
    }

    /// The direction in which the background is seen at the picture's top left, and its change over a pixel in x and y.
    pub fn sights(&self) -> [DVec3; 3] {
        // Parallel lines of sight would all see the same.
        let narrow = f64::from(self.size[1]) / 2.0 / 15f64.to_radians().tan();
        let focal = if self.is_perspective { self.focal } else { DVec2::splat(narrow) };
        let first = (self.center / focal * DVec2::new(-1.0, 1.0)).extend(-1.0);
        [first, DVec3::X / focal.x, DVec3::NEG_Y / focal.y].map(|local| self.rotation * local)
    }

    /// Whether any of the scene may need clipping.
    pub fn clips(&self, scene: &GpuScene) -> bool {
        self.projected(scene).any(|corner| {
            let limits = self.guard() * corner.z;
            let within = (limits.x..limits.z).contains(&corner.x) && (limits.y..limits.w).contains(&corner.y);
            !within || !(self.near..self.far).contains(&corner.w)
        })
    }

    /// For a light, whose points can be anywhere in a pixel and whose outlines must not move.
    pub fn whole_view(&self, scene: &GpuScene) -> (Band, Eye) {
        let band = Band::in_grains(Region { origin: [0, 0], size: self.size }, [1, 1]);
        // A perspective view's pixels are as fine as its distance from a point; a parallel one's span all casters.
        let casters = scene.pose.casters.filter(|_| !self.is_perspective);
        let rounding = casters.map_or(0.0, |[low, high]| low.abs().max(high.abs()).length()) as f32;
        let is_around =
            |[low, high]: [DVec3; 2]| self.is_perspective && self.eye.clamp(low, high).distance(self.eye) < 1e-4;
        let is_outside = u32::from(!scene.pose.casters.is_some_and(is_around));
        let samples = [0.0, 0.0, 1.0, 1.0];
        (band, Eye { rounding, samples, snap: FINE_SNAP, is_light: 1, is_outside, ..self.eye(scene, band) })
    }

    pub fn eye(&self, scene: &GpuScene, band: Band) -> Eye {
        let [from_x, from_y, from_z, from_origin] = self.matrix().as_mat4().to_cols_array_2d();
        let farthest = self.projected(scene).map(|corner| corner.w).fold(self.near, f64::max).min(self.far);
        let position = if self.is_perspective { self.eye.extend(1.0) } else { (self.rotation * DVec3::Z).extend(0.0) };
        Eye {
            from_x,
            from_y,
            from_z,
            from_origin,
            position: position.as_vec4().into(),
            guard: self.guard().as_vec4().into(),
            band: [band.start[0], band.start[1], band.end[0], band.end[1]],
            near: self.near as f32,
            far: self.far as f32,
            depth_scale: if self.is_perspective { 0.0 } else { -1.0 },
            depth_offset: if self.is_perspective { 1.0 } else { (farthest + 0.1 + farthest.abs() * 1e-4) as f32 },
            segments_per_row: band.stride() / SEGMENT,
            ..Eye::default()
        }
    }
}
