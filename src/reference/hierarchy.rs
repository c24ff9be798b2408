//! A tree of boxes, which only spares rays the triangles that they cannot hit.

use std::ops::Range;

use glam::DVec3;

const LEAF: usize = 4;

/// The points `origin + t * direction`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

/// The lowest and the highest corner.
pub(super) type Bounds = [DVec3; 2];

fn union(boxes: impl Iterator<Item = Bounds>) -> Bounds {
    boxes.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], other| [low.min(other[0]), high.max(other[1])])
}

enum Content {
    Items(Vec<usize>),
    /// Split along this axis, the lower half first.
    Halves(usize, Box<[Hierarchy; 2]>),
}

pub(super) struct Hierarchy {
    bounds: Bounds,
    content: Content,
}

impl Hierarchy {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        // A flat box must not lose a ray to rounding.
        let padded = boxes.map(|[low, high]| {
            let margin = low.abs().max(high.abs()).max_element() * 1e-12;
            [low - margin, high + margin]
        });
        Self::of(&mut padded.enumerate().collect::<Vec<_>>())
    }

    fn of(items: &mut [(usize, Bounds)]) -> Self {
        let bounds = union(items.iter().map(|item| item.1));
        if items.len() <= LEAF {
            return Self { bounds, content: Content::Items(items.iter().map(|item| item.0).collect()) };
        }
        let center = |(_, [low, high]): &(usize, Bounds)| low.midpoint(*high);
        let [low, high] = union(items.iter().map(|item| [center(item); 2]));
        let axis = (high - low).max_position();
        items.sort_unstable_by(|a, b| center(a)[axis].total_cmp(&center(b)[axis]));
        // Halving the space keeps boxes tighter than halving the list; the clamp bounds the depth.
        let below = items.partition_point(|item| center(item)[axis] < low.midpoint(high)[axis]);
        let least = items.len().div_ceil(8);
        let (lower, upper) = items.split_at_mut(below.clamp(least, items.len() - least));
        let halves = rayon::join(|| Self::of(lower), || Self::of(upper));
        Self { bounds, content: Content::Halves(axis, Box::new(halves.into())) }
    }

    /// Shows `visit` every item whose box the ray meets within `reach`, roughly from near to far. It may shorten that.
    pub fn search(&self, ray: &Ray, reach: &mut Range<f64>, visit: &mut impl FnMut(usize, &mut Range<f64>)) {
        let inverse = ray.direction.recip().clamp(DVec3::splat(-1e200), DVec3::splat(1e200));
        self.descend(ray.origin, inverse, reach, visit);
    }

    fn descend(
        &self,
        origin: DVec3,
        inverse: DVec3,
        reach: &mut Range<f64>,
        visit: &mut impl FnMut(usize, &mut Range<f64>),
    ) {
        let (a, b) = ((self.bounds[0] - origin) * inverse, (self.bounds[1] - origin) * inverse);
        if a.min(b).max_element().max(reach.start) > a.max(b).min_element().min(reach.end) {
            return;
        }
        match &self.content {
            Content::Items(items) => items.iter().for_each(|&item| visit(item, reach)),
            Content::Halves(axis, halves) => {
                let nearer = usize::from(inverse[*axis] < 0.0);
                halves[nearer].descend(origin, inverse, reach, visit);
                halves[1 - nearer].descend(origin, inverse, reach, visit);
            }
        }
    }
}
