//! The space that a scene takes up.

use glam::{DMat3, DVec3};

use super::{Axis, Placement, Reflectance, Scene};

/// Voxels along each side of the grid whose boxes stand for the vertices.
const GRID: usize = 12;

/// A few boxes that together hold every vertex. They frame a model far more tightly than one box would.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    boxes: Vec<[DVec3; 2]>,
}

const NO_BOX: [DVec3; 2] = [DVec3::INFINITY, DVec3::NEG_INFINITY];

fn grown([low, high]: [DVec3; 2], point: DVec3) -> [DVec3; 2] {
    [low.min(point), high.max(point)]
}

pub(crate) fn box_corners([low, high]: [DVec3; 2]) -> impl Iterator<Item = DVec3> + Clone {
    (0..8).map(move |i| DVec3::select(glam::BVec3::new(i & 1 > 0, i & 2 > 0, i & 4 > 0), high, low))
}

impl Extent {
    /// `visit` must show the same points both times it is called.
    fn of(visit: impl Fn(&mut dyn FnMut(DVec3))) -> Self {
        let mut whole = NO_BOX;
        visit(&mut |point| whole = grown(whole, point));
        let scale = GRID as f64 / (whole[1] - whole[0]).max(DVec3::splat(1e-300));
        let mut boxes = vec![NO_BOX; GRID.pow(3)];
        visit(&mut |point| {
            let [x, y, z] = ((point - whole[0]) * scale).to_array().map(|v| (v as usize).min(GRID - 1));
            let voxel = &mut boxes[(x * GRID + y) * GRID + z];
            *voxel = grown(*voxel, point);
        });
        boxes.retain(|[low, high]| low.x <= high.x);
        Self { boxes }
    }

    /// The lowest and highest corner of the box around everything, or `None` if there is nothing.
    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        (!self.boxes.is_empty()).then(|| self.boxes.iter().flatten().copied().fold(NO_BOX, grown))
    }

    /// The middle of [`Extent::bounds`], or the origin.
    pub fn center(&self) -> DVec3 {
        self.bounds().map_or(DVec3::ZERO, |[low, high]| low.midpoint(high))
    }

    /// Half the diagonal of [`Extent::bounds`], or 1 if that is nothing.
    pub fn radius(&self) -> f64 {
        self.bounds().map(|[low, high]| low.distance(high) / 2.0).filter(|&radius| radius > 0.0).unwrap_or(1.0)
    }

    /// Takes in another extent, such as that of another moment of an animation.
    pub fn include(&mut self, other: &Self) {
        self.boxes.extend(&other.boxes);
    }

    /// The space that this extent sweeps in a full turn about the upright line through its centre.
    #[must_use]
    pub fn swept(&self, up: Axis) -> Self {
        const STEPS: u32 = 72;
        let (center, up) = (self.center(), up.vector());
        let step = std::f64::consts::TAU / f64::from(STEPS);
        let coarse = Self::of(|visit| self.corners().for_each(visit));
        Self::of(|visit| {
            for turn in (0..STEPS).map(|i| DMat3::from_axis_angle(up, f64::from(i) * step)) {
                for offset in coarse.corners().map(|corner| corner - center) {
                    // The polygon of the steps must lie around the circle, not in it.
                    let along = up * offset.dot(up);
                    visit(center + along + turn * (offset - along) / (step / 2.0).cos());
                }
            }
        })
    }

    pub(crate) fn corners(&self) -> impl Iterator<Item = DVec3> + Clone {
        self.boxes.iter().copied().flat_map(box_corners)
    }

    pub(crate) fn box_centers(&self) -> impl Iterator<Item = DVec3> {
        self.boxes.iter().map(|[low, high]| low.midpoint(*high))
    }
}

impl Scene {
    /// The space that the meshes take up as they are now posed. The ground and non-finite vertices do not count.
    pub fn extent(&self) -> Extent {
        self.extent_of(&self.placements(), |_| true)
    }

    /// That of the vertices of those placements that are to be kept.
    pub(crate) fn extent_of(&self, placements: &[Placement], keep: impl Fn(DVec3) -> bool) -> Extent {
        Extent::of(|visit| {
            for placement in placements {
                let mesh = &self.meshes[placement.mesh];
                if self.materials.get(mesh.material).is_some_and(|m| m.reflectance == Reflectance::ShadowCatcher) {
                    continue;
                }
                let mut used = vec![false; mesh.positions.len()];
                for &index in &mesh.indices {
                    if let Some(used) = used.get_mut(index as usize) {
                        *used = true;
                    }
                }
                let points = (0..used.len()).filter(|&i| used[i]).map(|i| placement.position(mesh, i));
                points.filter(|&point| point.is_finite() && keep(point)).for_each(&mut *visit);
            }
        })
    }
}
