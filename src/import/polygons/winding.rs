//! Faces whose corners run against the file's own normals.

use glam::Vec3;

use super::{Attribute, NONE, Polygons};
use crate::Topology;
use crate::import::error::Result;
use crate::import::job::Job;

/// The cosine between a face and its normals below which it is turned. It is not 0, as the normals of a blade of
/// grass lie in its plane, and rounding would turn every other triangle.
const AGAINST: f32 = -0.02;

/// The cosine below which one corner's normal points into its face, and is no mere sign of a sharp edge.
const INWARD: f32 = -0.5;

impl Polygons {
    /// The renderer turns a normal round where it sees a face's back, so the front must be where the normals are.
    pub(super) fn wind_by_normals(&mut self, job: &Job) -> Result<()> {
        if self.normals.values.is_empty() {
            return Ok(());
        }
        for stretch in 0..self.stretches.len() {
            let (style, mut faces) = self.stretches[stretch].clone();
            if style.topology == Topology::Triangles {
                faces.try_for_each(|face| self.wind(face, job))?;
            }
        }
        Ok(())
    }

    fn wind(&mut self, face: usize, job: &Job) -> Result<()> {
        let (corners, mut front) = (self.face(face), self.face_normal(face));
        if corners.clone().all(|corner| self.given_normal(corner).dot(front) >= 0.0) || self.lacks_normals(face) {
            return Ok(());
        }
        let direction = |polygons: &Self, corner| polygons.given_normal(corner).normalize_or_zero();
        let mean = corners.clone().map(|corner| direction(self, corner)).sum::<Vec3>() / corners.len() as f32;
        if mean.dot(front) < AGAINST {
            // The first corner stays, so that a quad is cut along the same diagonal.
            let others = corners.start + 1..corners.end;
            self.corners[others.clone()].reverse();
            self.normals.reverse(others.clone(), job)?;
            self.uvs.iter_mut().try_for_each(|uvs| uvs.reverse(others.clone(), job))?;
            self.colors.reverse(others, job)?;
            front = -front;
        }
        for corner in corners {
            let normal = direction(self, corner);
            if normal.dot(front) < INWARD {
                self.normals.add(corner..corner + 1, (-normal).into(), job)?;
            }
        }
        Ok(())
    }
}

impl<T: PartialEq> Attribute<T> {
    fn reverse(&mut self, corners: std::ops::Range<usize>, job: &Job) -> Result<()> {
        if corners.start < self.indices.len() {
            while self.indices.len() < corners.end {
                job.push(&mut self.indices, NONE)?;
            }
            self.indices[corners].reverse();
        }
        Ok(())
    }
}
