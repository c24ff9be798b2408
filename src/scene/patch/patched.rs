//! A mesh whose patches are ready to be cut anew.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DVec3;
use rayon::prelude::*;

use super::cut::{Cut, Gauge};
use super::shape::Shape;
use crate::scene::Mesh;

/// The triangles that cuts may still add.
#[derive(Debug)]
pub(crate) struct Allowed(pub AtomicUsize);

/// More were needed.
#[derive(Debug)]
pub(crate) struct TooMany;

#[derive(Debug)]
pub(crate) struct Patched {
    pub mesh: Mesh,
    /// The patches that some view may need cut, each with the triangles that stand in for it.
    shapes: Vec<(Shape, Range<usize>)>,
}

impl Patched {
    /// Whether any view may need other triangles than the mesh has.
    pub fn is_needed_for(mesh: &Mesh) -> bool {
        mesh.patches.iter().any(|patch| curved(mesh, patch).is_some())
    }

    /// The mesh must be valid.
    pub fn new(mesh: &Mesh) -> Self {
        let mut shapes: Vec<_> = mesh.patches.par_iter().filter_map(|patch| curved(mesh, patch)).collect();
        // A caller who shortened the indices and pushed more has left patches that share their triangles.
        let mut end = usize::MAX;
        shapes.reverse();
        shapes.retain(|(_, triangles)| (triangles.end <= end).then(|| end = triangles.start).is_some());
        shapes.reverse();
        Self { mesh: Mesh { patches: Vec::new(), ..mesh.clone() }, shapes }
    }

    /// The box around its patches.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        let points = self.shapes.iter().flat_map(|(shape, _)| shape.points);
        points.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// About the triangles that an even tolerance adds.
    pub fn estimate(&self, tolerance: f64) -> f64 {
        self.shapes.iter().map(|(shape, _)| shape.estimate(tolerance)).sum()
    }

    /// The mesh with each patch cut to the gauge for its corners, or `None` if it is that already.
    pub fn cut<G: Gauge>(
        &self,
        gauge: impl Fn([DVec3; 4]) -> G + Sync,
        allowed: &Allowed,
    ) -> Result<Option<Mesh>, TooMany> {
        let take = |count| allowed.0.try_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(count));
        let cut = |(shape, _): &(Shape, _)| Cut::of(shape, &gauge(shape.points), &|count| take(count).is_ok());
        let cuts = self.shapes.par_iter().map(cut).collect::<Option<Vec<_>>>().ok_or(TooMany)?;
        let changes =
            |((_, old), cut): &(&(Shape, Range<usize>), &Cut)| cut.is_split() || cut.shows_turn || old.len() > 2;
        let mut changed = self.shapes.iter().zip(&cuts).filter(changes).peekable();
        if changed.peek().is_none() {
            return Ok(None);
        }
        let mut mesh = self.mesh.clone();
        mesh.indices.clear();
        mesh.joined.clear();
        let mut kept = 0;
        for ((shape, old), cut) in changed {
            self.keep(kept..old.start, &mut mesh);
            mesh.push_cut(shape, cut, cut.shows_turn);
            kept = old.end;
        }
        self.keep(kept..self.mesh.indices.len() / 3, &mut mesh);
        Ok(Some(mesh))
    }

    fn keep(&self, triangles: Range<usize>, mesh: &mut Mesh) {
        mesh.joined.resize(mesh.indices.len() / 3, false);
        mesh.joined.extend(self.mesh.joined.iter().take(triangles.end).skip(triangles.start));
        mesh.indices.extend(&self.mesh.indices[triangles.start * 3..triangles.end * 3]);
    }
}

fn curved(mesh: &Mesh, patch: &super::Patch) -> Option<(Shape, Range<usize>)> {
    let shape = Shape::of(mesh, patch.corners).filter(|shape| shape.stray + shape.tint + shape.turn > 0.0)?;
    patch.is_intact(mesh).then(|| (shape, patch.triangles.clone()))
}
