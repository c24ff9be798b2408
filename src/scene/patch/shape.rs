//! What a patch's corners say of how finely it must be cut.
//!
//! A patch is `a + s (b - a) + t (d - a) + s t T`, where `T = a - b + c - d` is its *twist*. So a straight line over
//! `Δs` and `Δt` is `T Δs Δt / 4` from the patch at its middle, and a triangle is nowhere farther than on a side.

use std::ops::{Add, Mul};

use glam::{DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

use crate::scene::{Mesh, Topology};

/// Differences of single-precision coordinates below this part of their size are rounding.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;
/// Colours need be true to a quarter of what normals do.
const COLOR_WEIGHT: f64 = 4.0;

pub(super) const CORNERS: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

pub(crate) fn bilinear<T: Copy + Add<Output = T> + Mul<f64, Output = T>>([a, b, c, d]: [T; 4], place: DVec2) -> T {
    let (s, t) = (place.x, place.y);
    (a * (1.0 - s) + b * s) * (1.0 - t) + (d * (1.0 - s) + c * s) * t
}

pub(super) fn mix<const N: usize>(corners: [[f32; N]; 4], place: DVec2) -> [f32; N] {
    std::array::from_fn(|i| bilinear(corners.map(|corner| f64::from(corner[i])), place) as f32)
}

fn twist_of<T: Copy + Add<Output = T> + Mul<f64, Output = T>>([a, b, c, d]: [T; 4]) -> T {
    a + c + (b + d) * -1.0
}

/// The largest distance between two of the values.
fn spread_of([a, b, c, d]: [DVec4; 4]) -> f64 {
    [a - b, b - c, c - d, d - a, a - c, b - d].map(DVec4::length_squared).into_iter().fold(0.0, f64::max).sqrt()
}

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub vertices: [u32; 4],
    pub points: [DVec3; 4],
    pub size: f64,
    /// The finest distance that its coordinates hold.
    pub grain: f64,
    /// Each of these is for a line with `Δs Δt / 4 = 1`: its distance from the point that it stands for,
    pub twist: f64,
    /// how far the surface or its texture are out of place there, which is less where only the parameters slide,
    pub stray: f64,
    /// and how wrong its colour or normal is.
    pub tint: f64,
    /// Whether the mesh gives each corner a normal.
    pub has_normals: bool,
    /// If not, the radians through which its own turns.
    pub turn: f64,
    /// The side that is seen of a patch that lies folded almost in a plane.
    front: Option<DVec3>,
}

impl Shape {
    /// `None` if the quad cannot be a patch.
    pub fn of(mesh: &Mesh, vertices: [u32; 4]) -> Option<Self> {
        fn at_corners<T: Copy>(list: &[T], count: usize, vertices: [u32; 4]) -> Option<[T; 4]> {
            let has_all = list.len() == count && vertices.iter().all(|&vertex| (vertex as usize) < count);
            has_all.then(|| vertices.map(|vertex| list[vertex as usize]))
        }
        let count = mesh.positions.len();
        let is_rigid = mesh.joints.is_empty() && mesh.morph_targets.is_empty() && mesh.topology == Topology::Triangles;
        let points = at_corners(&mesh.positions, count, vertices)?.map(|point| Vec3::from(point).as_dvec3());
        if !is_rigid || !points.iter().all(|point| point.is_finite()) {
            return None;
        }
        let size = spread_of(points.map(|point| point.extend(0.0)));
        let grain = ROUNDING * points.iter().fold(0.0, |most, point| point.abs().max_element().max(most));
        let twist = Some(twist_of(points).length()).filter(|&twist| twist > grain).unwrap_or(0.0);
        let normals = at_corners(&mesh.normals, count, vertices).map(|all| all.map(|n| Vec3::from(n).try_normalize()));
        let normals = normals.and_then(|[a, b, c, d]| Some([a?, b?, c?, d?].map(|n| n.as_dvec3().extend(0.0))));
        let has_normals = normals.is_some();
        let mut shape =
            Self { vertices, points, size, grain, twist, stray: 0.0, tint: 0.0, has_normals, turn: 0.0, front: None };
        if twist > 0.0 {
            shape.measure_surface();
        }
        for uvs in mesh.uvs.iter().filter_map(|uvs| at_corners(uvs, count, vertices)) {
            shape.stray = shape.stray.max(shape.slip(uvs.map(|uv| Vec2::from(uv).as_dvec2())));
        }
        let tint = |values: [DVec4; 4]| twist_of(values).length() + spread_of(values) * twist / size.max(1e-300);
        let colors = at_corners(&mesh.colors, count, vertices).map(|all| all.map(|color| Vec4::from(color).as_dvec4()));
        // A flat parallelogram is lit as its two triangles are.
        let tints = [colors.map(|colors| tint(colors) * COLOR_WEIGHT), normals.filter(|_| twist > 0.0).map(tint)];
        shape.tint = tints.into_iter().flatten().filter(|tint| tint.is_finite()).fold(0.0, f64::max);
        Some(shape)
    }

    /// Not of unit length. It is linear in the place, so its extremes are at the corners.
    fn normal(&self, place: DVec2) -> DVec3 {
        let ([a, b, _, d], twist) = (self.points, twist_of(self.points));
        (b - a + twist * place.y).cross(d - a + twist * place.x)
    }

    fn measure_surface(&mut self) {
        let normals = CORNERS.map(|corner| self.normal(corner));
        let widest = normals.into_iter().max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        let (widest, middle) = (widest.unwrap_or_default(), self.normal(DVec2::splat(0.5)));
        // The wings of an even bow-tie cancel, and its first corner decides.
        let front = [middle, normals[0], widest].into_iter().find(|normal| normal.length() > widest.length() * 1e-3);
        let front = front.unwrap_or_default().normalize_or_zero();
        let least = normals.iter().fold(f64::INFINITY, |least, normal| normal.dot(front).min(least));
        // Along the normal, the twist is this volume over the normal's length.
        let volume = twist_of(self.points).dot(normals[0]).abs();
        let is_flat = volume <= self.grain * widest.length();
        let is_folded = least < -self.grain * self.size;
        self.stray = match (is_folded, is_flat) {
            (true, _) => self.twist,
            (false, true) => 0.0,
            (false, false) => self.twist.min(volume / least.max(1e-300)),
        };
        let is_low = volume < 0.1 * widest.length() * self.size;
        self.front = (is_folded && is_low).then(|| widest.normalize() * widest.dot(front).signum());
        if !self.has_normals && !is_flat {
            self.turn = spread_of(CORNERS.map(|corner| self.shading_normal(corner).extend(0.0)));
        }
    }

    /// How far a texture slides: the patch's twist, less the way on it that the coordinates' own twist stands for.
    fn slip(&self, uvs: [DVec2; 4]) -> f64 {
        let range = spread_of(uvs.map(|uv| uv.extend(0.0).extend(0.0)));
        let grain = ROUNDING * uvs.iter().fold(0.0, |most, uv| uv.abs().max_element().max(most));
        let (along, up, twist) = (uvs[1] - uvs[0], uvs[3] - uvs[0], twist_of(uvs));
        if !uvs.iter().all(|uv| uv.is_finite()) || range == 0.0 {
            return 0.0;
        } else if twist.length() <= grain {
            return self.twist;
        }
        // By Cramer's rule. Only the determinant changes over the patch.
        let (area, across, down) = (along.perp_dot(up), twist.perp_dot(up), along.perp_dot(twist));
        let areas = CORNERS.map(|corner| area + corner.x * down + corner.y * across);
        let (low, high) = areas.into_iter().fold((f64::MAX, f64::MIN), |(low, high), a| (low.min(a), high.max(a)));
        let most = high.max(-low);
        if most <= grain * range {
            return self.twist + 4.0 * self.size * twist.length() / range;
        }
        let [a, b, _, d] = self.points;
        let slip = twist_of(self.points) * area - (b - a) * across - (d - a) * down;
        // Where the coordinates stand still, as at a pole, no cut would hold them to a distance.
        slip.length() / low.max(-high).max(most / 16.0)
    }

    pub fn shading_normal(&self, place: DVec2) -> DVec3 {
        self.front
            .unwrap_or_else(|| self.normal(place).normalize_or(self.normal(DVec2::splat(0.5)).normalize_or_zero()))
    }

    /// The distance between two places if a fold lies between them, and otherwise 0.
    pub fn length_across_fold(&self, from: DVec2, to: DVec2) -> f64 {
        let crosses = |front: &DVec3| self.normal(from).dot(*front) * self.normal(to).dot(*front) < 0.0;
        self.front.filter(crosses).map_or(0.0, |_| bilinear(self.points, from).distance(bilinear(self.points, to)))
    }

    /// Beyond a fold the patch turns its back. A triangle there is wound the other way, or culling would leave a hole.
    pub fn is_turned(&self, places: [DVec2; 3]) -> bool {
        self.front.is_some_and(|front| {
            let [a, b, c] = places.map(|place| bilinear(self.points, place));
            (b - a).cross(c - a).dot(front) < 0.0
        })
    }
}
