//! Polygons that cannot be drawn.

use glam::{DVec3, Vec3};

use super::{Mesh, Topology};

/// Why a polygon is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// It has no area or length in any pose. Exporters write many, and nothing is lost.
    Degenerate,
    /// A corner is infinite or not a number, so something may be missing.
    NotFinite,
}

impl Mesh {
    /// `corners` are the indices of one polygon.
    pub(crate) fn flaw(&self, corners: &[u32]) -> Option<Flaw> {
        let point = |i: usize| Vec3::from(self.positions[corners[i] as usize]).as_dvec3();
        if !(0..corners.len()).all(|i| point(i).is_finite()) {
            return Some(Flaw::NotFinite);
        }
        let may_open = !self.morph_targets.is_empty() || !self.joints.is_empty();
        let shows = match self.topology {
            Topology::Triangles => may_open || (point(1) - point(0)).cross(point(2) - point(0)) != DVec3::ZERO,
            Topology::Lines => corners[0] != corners[1] && (may_open || point(0) != point(1)),
            Topology::Points => true,
        };
        (!shows).then_some(Flaw::Degenerate)
    }

    pub(crate) fn count(&self, flaw: Flaw) -> usize {
        let is_whole = |corners: &&[u32]| corners.iter().all(|&index| (index as usize) < self.positions.len());
        let polygons = self.indices.chunks_exact(self.topology.corners()).filter(is_whole);
        polygons.filter(|corners| self.flaw(corners) == Some(flaw)).count()
    }

    /// How many of its triangles have no area, or of its lines no length. They are left out with no warning.
    pub fn degenerate_count(&self) -> usize {
        self.count(Flaw::Degenerate)
    }
}
