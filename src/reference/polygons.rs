//! Triangles in world coordinates, and the points where rays meet them.

use std::ops::{Add, Mul, Range};

use glam::{DVec2, DVec3, DVec4};

use super::hierarchy::{Hierarchy, Ray};

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub position: DVec3,
    pub normal: Option<DVec3>,
    pub tangent: Option<DVec4>,
    pub uvs: [DVec2; 2],
    pub color: DVec4,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    /// Indices of vertices, counter-clockwise from the front.
    pub corners: [usize; 3],
    pub node: usize,
    pub material: usize,
    /// The index of its placement, and its own within that: the order that settles equal depths.
    pub order: (usize, usize),
    /// The world's units in one of its mesh's.
    pub scale: f64,
    /// Whether it is half of a line or a point.
    pub stroke: bool,
}

pub(super) struct Polygons {
    vertices: Vec<Vertex>,
    triangles: Vec<Triangle>,
    hierarchy: Hierarchy,
}

/// Where a ray meets a triangle.
#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    pub triangle: &'a Triangle,
    /// In lengths of the ray's direction.
    pub distance: f64,
    pub front: bool,
    corners: [&'a Vertex; 3],
    weights: [f64; 3],
}

/// A hit, with all that the vertices say about that place.
pub(super) struct Point<'a> {
    pub triangle: &'a Triangle,
    pub corners: [&'a Vertex; 3],
    pub weights: [f64; 3],
    pub distance: f64,
    pub front: bool,
    pub position: DVec3,
    /// The polygon's own unit normal, on its front.
    pub plane: DVec3,
    /// The interpolated unit normal, on the front.
    pub normal: DVec3,
    pub tangent: Option<DVec4>,
    pub uvs: [DVec2; 2],
    pub color: DVec4,
}

impl Polygons {
    /// Triangles that have no area or are not finite are left out.
    pub fn new(vertices: Vec<Vertex>, mut triangles: Vec<Triangle>) -> Self {
        let positions = |triangle: &Triangle| triangle.corners.map(|corner| vertices[corner].position);
        triangles.retain(|triangle| plane(positions(triangle)).is_some());
        let boxes = triangles.iter().map(positions).map(|[a, b, c]| [a.min(b).min(c), a.max(b).max(c)]);
        Self { hierarchy: Hierarchy::new(boxes), vertices, triangles }
    }

    /// Shows `visit` every hit within `reach`, in no set order. It may shorten that.
    pub fn cast<'a>(&'a self, ray: &Ray, reach: &mut Range<f64>, mut visit: impl FnMut(Hit<'a>, &mut Range<f64>)) {
        self.hierarchy.search(ray, reach, &mut |index, reach| {
            if let Some(hit) = self.meet(ray, &self.triangles[index]).filter(|hit| reach.contains(&hit.distance)) {
                visit(hit, reach);
            }
        });
    }

    fn meet<'a>(&'a self, ray: &Ray, triangle: &'a Triangle) -> Option<Hit<'a>> {
        let [i, j, k] = triangle.corners;
        let corners = [&self.vertices[i], &self.vertices[j], &self.vertices[k]];
        let (a, b, c) =
            (corners[0].position - ray.origin, corners[1].position - ray.origin, corners[2].position - ray.origin);
        // The volume that the ray spans with each edge. A neighbour gets exactly the negative, so no ray slips between.
        let volumes = [b.cross(c).dot(ray.direction), c.cross(a).dot(ray.direction), a.cross(b).dot(ray.direction)];
        let sum = volumes[0] + volumes[1] + volumes[2];
        if sum == 0.0 || volumes.iter().any(|volume| volume * sum < 0.0) {
            return None;
        }
        let normal = (b - a).cross(c - a);
        let distance = a.dot(normal) / ray.direction.dot(normal);
        Some(Hit { triangle, distance, front: sum < 0.0, corners, weights: volumes.map(|volume| volume / sum) })
    }
}

fn plane([a, b, c]: [DVec3; 3]) -> Option<DVec3> {
    (b - a).cross(c - a).try_normalize()
}

impl<'a> Hit<'a> {
    fn mix<T: Add<Output = T> + Mul<f64, Output = T>>(&self, value: impl Fn(&Vertex) -> T) -> T {
        let part = |corner: usize| value(self.corners[corner]) * self.weights[corner];
        part(0) + part(1) + part(2)
    }

    pub fn point(&self) -> Point<'a> {
        let plane = plane(self.corners.map(|corner| corner.position)).unwrap_or(DVec3::Z);
        let smooth = self.corners.iter().all(|corner| corner.normal.is_some());
        let has_tangents = self.corners.iter().all(|corner| corner.tangent.is_some());
        Point {
            triangle: self.triangle,
            corners: self.corners,
            weights: self.weights,
            distance: self.distance,
            front: self.front,
            position: self.mix(|corner| corner.position),
            plane,
            normal: if smooth { self.mix(|c| c.normal.unwrap_or_default()).normalize_or(plane) } else { plane },
            tangent: has_tangents.then(|| self.mix(|corner| corner.tangent.unwrap_or_default())),
            uvs: [self.mix(|corner| corner.uvs[0]), self.mix(|corner| corner.uvs[1])],
            color: self.mix(|corner| corner.color),
        }
    }
}

impl Point<'_> {
    /// 1 on the front and -1 on the back.
    pub fn side(&self) -> f64 {
        if self.front { 1.0 } else { -1.0 }
    }
}
