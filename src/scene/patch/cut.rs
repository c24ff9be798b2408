//! A patch into triangles. From its two, each side that strays too far is halved, until none does.
//!
//! Whether a side is halved depends on that side alone, so the triangles beside it agree. The quad's own edges are
//! straight and are never halved, so it meets any neighbour without a crack, however each is cut.

use std::collections::HashMap;

use glam::DVec2;

use super::shape::{CORNERS, Shape};

/// What a normal may be off by, in radians.
const TINT: f64 = 0.01;
/// Shading need be true only over this many tolerances: about two pixels.
const SHADED: f64 = 10.0;
/// Triangles that are made between two reports of progress.
const BATCH: usize = 4096;

/// The part of a patch that a side of a triangle answers for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// The lowest and highest parameters.
    pub low: DVec2,
    pub high: DVec2,
    /// How far from the patch the side lies.
    pub margin: f64,
}

/// The distance that triangles may stray by, in a part of a patch.
pub(crate) trait Gauge {
    fn tolerance(&self, reach: Reach) -> f64;
}

/// The same everywhere.
impl Gauge for f64 {
    fn tolerance(&self, _: Reach) -> f64 {
        *self
    }
}

/// Empty for the quad's own two triangles.
#[derive(Debug, Default)]
pub(super) struct Cut {
    /// The corners come first, and then the middle.
    places: Vec<DVec2>,
    triangles: Vec<[u32; 3]>,
    /// Whether its own normals differ enough to show.
    pub shows_turn: bool,
}

const HALVES: [[u32; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

impl Shape {
    /// About the triangles that an even tolerance adds.
    pub fn estimate(&self, tolerance: f64) -> f64 {
        let tolerance = tolerance.max(self.grain);
        let for_tint = (self.tint.max(self.turn * self.turn * 8.0) / TINT).min(self.size / (SHADED * tolerance));
        Some((self.stray / tolerance).max(for_tint) / 4.0)
            .filter(|&squares| squares > 1.0)
            .map_or(0.0, |squares| squares * 3.0)
    }

    /// How urgent it is to halve a side; 0 if it may stay.
    fn urge(&self, from: DVec2, to: DVec2, gauge: &impl Gauge) -> f64 {
        let (step, middle) = ((to - from).abs(), from.midpoint(to));
        let error = step.x * step.y / 4.0;
        // Normals are joined by straight lines too, and cut the corner on a long side whatever its direction.
        let is_bent = self.turn * self.turn * step.length_squared() > 4.0 * TINT;
        // One that crosses a fold makes triangles overlap, which shows if they are translucent.
        let folded = self.length_across_fold(from, to);
        if error == 0.0 && !is_bent && folded == 0.0 {
            return 0.0;
        }
        // Each point of a triangle lies in the box of one of its sides, and is wrong by what those near it are.
        let [low, high] = [middle - step, middle + step].map(|place| place.clamp(DVec2::ZERO, DVec2::ONE));
        let tolerance = gauge.tolerance(Reach { low, high, margin: self.twist * error }).max(self.grain);
        let shows = |part: f64| part * self.size > SHADED * tolerance;
        let inwards = middle.min(1.0 - middle).min_element();
        if self.stray * error > tolerance || (self.tint * error > TINT && shows(error)) {
            // The longest goes first, which keeps slivers few.
            2.0 + step.length()
        } else if shows(inwards) && ((is_bent && shows(step.length() / 4.0)) || shows(folded / self.size / 2.0)) {
            step.length()
        } else {
            0.0
        }
    }
}

impl Cut {
    /// `take` is told of the triangles that are added. If it refuses them, there is no cut.
    pub fn of(shape: &Shape, gauge: &impl Gauge, take: &impl Fn(usize) -> bool) -> Option<Self> {
        if shape.stray + shape.tint + shape.turn == 0.0 {
            return Some(Self::default());
        } else if shape.urge(CORNERS[0], CORNERS[2], gauge) == 0.0 {
            let whole = Reach { low: DVec2::ZERO, high: DVec2::ONE, margin: 0.0 };
            let shows_turn = shape.turn > TINT && shape.size > 2.0 * SHADED * gauge.tolerance(whole);
            return Some(Self { shows_turn, ..Self::default() });
        }
        let mut cut = Self { places: CORNERS.into(), triangles: Vec::new(), shows_turn: shape.turn > 0.0 };
        // The middles that only one of a side's triangles has yet come to.
        let mut middles = HashMap::new();
        // Each triangle, with the urge of the side that leaves each of its corners.
        let mut open = vec![(HALVES[1], [1.0, 0.0, 0.0]), (HALVES[0], [0.0, 0.0, 1.0])];
        while let Some((mut corners, mut urges)) = open.pop() {
            let first = (0..3).max_by(|&a, &b| f64::total_cmp(&urges[a], &urges[b])).unwrap_or(0);
            if urges[first] == 0.0 {
                cut.triangles.push(corners);
                if cut.triangles.len().is_multiple_of(BATCH) && !take(BATCH) {
                    return None;
                }
                continue;
            }
            corners.rotate_left(first);
            urges.rotate_left(first);
            let ([a, b, c], places) = (corners, &mut cut.places);
            let middle = middles.remove(&[b, a]).unwrap_or_else(|| {
                places.push(places[a as usize].midpoint(places[b as usize]));
                middles.insert([a, b], places.len() as u32 - 1);
                places.len() as u32 - 1
            });
            let [to_a, to_b, to_c] =
                corners.map(|end| shape.urge(places[end as usize], places[middle as usize], gauge));
            open.extend([([middle, b, c], [to_b, urges[1], to_c]), ([a, middle, c], [to_a, to_c, urges[2]])]);
        }
        take(cut.triangles.len() % BATCH).then_some(cut)
    }

    pub fn is_split(&self) -> bool {
        !self.triangles.is_empty()
    }

    pub fn places(&self) -> &[DVec2] {
        if self.is_split() { &self.places } else { &CORNERS }
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        if self.is_split() { &self.triangles } else { &HALVES }
    }
}
