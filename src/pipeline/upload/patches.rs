//! The meshes of a scene with bilinear patches, cut for a view.
//!
//! A view from afar gets an even cut, in steps of √2, which the next views of a turntable keep. Where that would make
//! many triangles, as in a close-up, each part of a patch is cut as finely as that very view sees it.

use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec3;

use super::describe::Traits;
use super::geometry::Geometry;
use super::pose::Pose;
use super::sight::{Sight, stretch_of};
use super::space::Space;
use crate::gpu::{Gpu, Table};
use crate::pipeline::error::Error;
use crate::scene::{Allowed, Mesh, Patched, Placement, Scene, TooMany, View, box_corners};

/// The triangles that an even cut may add, beside a quarter of those that there are.
const EVEN_TRIANGLES: f64 = 32_768.0;
/// The tolerance out of sight, in parts of the diagonal of all patches.
const UNSEEN: f64 = 1.0 / 2048.0;
const MOST_TRIANGLES: usize = Table::MAX_LEN as usize / 2;

/// All that a cut depends on, but for the meshes.
#[derive(Clone, Debug, PartialEq)]
enum Fineness {
    /// Each mesh's tolerance, in its own units.
    Even(Vec<f64>),
    /// With the number of the pose.
    Seen(Sight, u64),
}

#[derive(Debug)]
struct Kept {
    fineness: Fineness,
    /// `None` if the scene's own triangles serve.
    geometry: Option<Arc<Geometry>>,
    /// With its number.
    pose: Option<(Arc<Pose>, u64)>,
}

struct Drawn {
    meshes: Vec<Mesh>,
    /// The one of each placement.
    placed: Vec<usize>,
}

/// Only a scene that has patches keeps its meshes on the host.
#[derive(Debug)]
pub(super) struct Patches {
    /// Each with the box around its patches, if it has any.
    meshes: Vec<(Patched, Option<[DVec3; 2]>)>,
    placements: Vec<Placement>,
    pose: u64,
    kept: Mutex<Option<Kept>>,
}

/// What a cut shares with the scene as it was uploaded.
pub(super) struct Uncut<'a> {
    pub geometry: &'a Geometry,
    pub pose: &'a Pose,
    pub traits: &'a [Traits],
    pub space: Space,
}

#[derive(Clone, Debug)]
pub(super) struct Cut {
    pub geometry: Arc<Geometry>,
    pub pose: Arc<Pose>,
}

impl Patches {
    /// `None` if every view can do with the scene's own triangles.
    pub fn of(scene: &Scene) -> Option<Self> {
        let with_bounds = |patched: Patched| (patched.bounds(), patched);
        let meshes = scene.meshes.iter().map(Patched::new).map(with_bounds).map(|(bounds, mesh)| (mesh, bounds));
        let patches = || Self { meshes: meshes.collect(), placements: Vec::new(), pose: 0, kept: Mutex::default() };
        scene.meshes.iter().any(Patched::is_needed_for).then(patches)
    }

    pub fn place(&mut self, placements: Vec<Placement>) {
        (self.placements, self.pose) = (placements, self.pose + 1);
    }

    /// For a change of the materials, whose flags triangles carry, and for a cut that the device failed to take.
    pub fn forget(&self) {
        *self.kept.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }

    /// The middle and the radius of a ball around all patches.
    fn ball(&self) -> (DVec3, f64) {
        let corners = self.placements.iter().flat_map(|placement| {
            let corners = self.meshes[placement.mesh].1.into_iter().flat_map(box_corners);
            corners.map(|corner| placement.transform.transform_point3(corner))
        });
        let bounds = corners.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        bounds.map_or((DVec3::ZERO, 0.0), |[low, high]| (low.midpoint(high), low.distance(high) / 2.0))
    }

    fn fineness(&self, view: &View, last: Option<&Fineness>, triangles: u32) -> Fineness {
        let (sight, (center, radius)) = (Sight::of(view), self.ball());
        let tolerance = sight.even_tolerance(center, radius);
        let (mut tolerances, mut copies) = (vec![f64::INFINITY; self.meshes.len()], vec![0.0; self.meshes.len()]);
        for placement in self.placements.iter().filter(|placement| self.meshes[placement.mesh].1.is_some()) {
            let stepped = ((tolerance / stretch_of(placement.transform)).log2() * 2.0).floor() / 2.0;
            tolerances[placement.mesh] = tolerances[placement.mesh].min(stepped.exp2());
            copies[placement.mesh] += 1.0;
        }
        let each = self.meshes.iter().zip(&tolerances).zip(copies);
        let added = each.map(|(((mesh, _), &tolerance), copies)| mesh.estimate(tolerance) * copies);
        let is_known = matches!(last, Some(Fineness::Even(known)) if *known == tolerances);
        match is_known || added.sum::<f64>() <= EVEN_TRIANGLES + f64::from(triangles) / 4.0 {
            true => Fineness::Even(tolerances),
            false => Fineness::Seen(sight, self.pose),
        }
    }

    /// `None` if they are the scene's own.
    fn meshes(&self, fineness: &Fineness) -> Result<Option<Drawn>, TooMany> {
        let (allowed, unseen) = (Allowed(MOST_TRIANGLES.into()), self.ball().1 * 2.0 * UNSEEN);
        // Each is a cut, or else the index of a mesh as it is.
        let (mut drawn, mut placed) = (Vec::new(), Vec::new());
        let mut shared = vec![None; self.meshes.len()];
        for Placement { mesh: index, transform, .. } in &self.placements {
            let (mesh, known) = (&self.meshes[*index].0, &mut shared[*index]);
            let mut add = |cut: Option<Mesh>| {
                drawn.push(cut.ok_or(*index));
                drawn.len() - 1
            };
            placed.push(match (fineness, *known) {
                (Fineness::Even(_), Some(known)) => known,
                (Fineness::Even(tolerances), None) => *known.insert(add(mesh.cut(|_| tolerances[*index], &allowed)?)),
                (Fineness::Seen(sight, _), _) => match mesh.cut(sight.gauges(*transform, unseen), &allowed)? {
                    None => *known.get_or_insert_with(|| add(None)),
                    cut => add(cut),
                },
            });
        }
        let is_cut = drawn.iter().any(Result::is_ok);
        let meshes = drawn.into_iter().map(|cut| cut.unwrap_or_else(|index| self.meshes[index].0.mesh.clone()));
        Ok(is_cut.then(|| Drawn { meshes: meshes.collect(), placed }))
    }

    fn placed(&self, meshes: &[usize]) -> Vec<Placement> {
        self.placements.iter().zip(meshes).map(|(placement, &mesh)| Placement { mesh, ..placement.clone() }).collect()
    }

    fn geometry(&self, gpu: &Gpu, fineness: &Fineness, uncut: &Uncut<'_>) -> Result<Option<Geometry>, Error> {
        let refusal = |TooMany| {
            Error::TooLarge(format!("its bilinear quads need more than {MOST_TRIANGLES} triangles in this view"))
        };
        let Some(Drawn { meshes, placed }) = self.meshes(fineness).map_err(refusal)? else { return Ok(None) };
        let mut geometry =
            Geometry::new(gpu, &Scene { meshes, ..Scene::default() }, &self.placed(&placed), uncut.traits)?;
        geometry.starts_surface.clone_from(&uncut.geometry.starts_surface);
        Ok(Some(geometry))
    }

    /// `None` if the scene's own triangles serve. `pose` is called for a cut that is new or has moved.
    pub fn cut_for(
        &self,
        gpu: &Gpu,
        view: &View,
        uncut: &Uncut<'_>,
        pose: impl FnOnce(Cut),
    ) -> Result<Option<Cut>, Error> {
        let mut guard = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let fineness = self.fineness(view, guard.as_ref().map(|kept| &kept.fineness), uncut.geometry.triangle_count);
        let kept = match guard.take().filter(|kept| kept.fineness == fineness) {
            Some(kept) => kept,
            None => Kept { geometry: self.geometry(gpu, &fineness, uncut)?.map(Arc::new), fineness, pose: None },
        };
        let kept = guard.insert(kept);
        let Some(geometry) = kept.geometry.clone() else { return Ok(None) };
        if kept.pose.as_ref().is_none_or(|(_, number)| *number != self.pose) {
            let mut moved = Pose::new(gpu);
            moved.reserve(gpu, &geometry);
            moved.set(gpu, uncut.pose.subtrees.clone(), &self.placed(&geometry.placed), &geometry, uncut.space)?;
            let (moved, _) = kept.pose.insert((Arc::new(moved), self.pose));
            pose(Cut { geometry: geometry.clone(), pose: moved.clone() });
        }
        Ok(kept.pose.clone().map(|(pose, _)| Cut { geometry, pose }))
    }
}
