//! Finding the specks, stray points and spikes that lie far from a model.
//!
//! Polygons are sorted into shells about the model's middle. Strays are what lies beyond an empty gap, if it is very
//! little beside what lies within: the wider the gap, the more it may be. So a mast, which leaves no gap, and a second
//! object, which is not little, are never strays.

use glam::DVec3;

use crate::scene::box_corners;
use crate::{Placement, Scene, Topology};

/// The narrowest gap, as the ratio of its outer radius to its inner.
const LEAST_GAP: f64 = 3.0;
/// Strays have at most this share of the area, and at most the square of a hundredth of the gap.
const MOST_SHARE: f64 = 0.1;
/// A triangle this many times as long as wide is a needle.
const NEEDLE: f64 = 200.0;
/// A needle that reaches this many times as far as the model is a spike, which one stray vertex has drawn out.
const SPIKE: f64 = 30.0;
/// About this many polygons are looked at to find the middle.
const SAMPLES: usize = 512;
const SHELLS_IN_AN_OCTAVE: f64 = 4.0;
/// From far within the model's radius outwards. The last takes all that is farther.
const SHELLS: usize = 256;

/// The ball that holds all but the strays.
#[derive(Clone, Copy, Debug)]
pub(super) struct Core {
    pub center: DVec3,
    pub radius: f64,
    /// The polygons that are drawn outside it.
    pub strays: u64,
}

/// A triangle, line or point in world coordinates. Its last corner is repeated to make three.
struct Polygon {
    corners: [DVec3; 3],
    topology: Topology,
    /// How many of its mesh's polygons it stands for.
    count: f64,
}

impl Polygon {
    /// Its longest side and its area.
    fn measure(&self) -> (f64, f64) {
        let [a, b, c] = self.corners;
        let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
        (longest.sqrt(), (b - a).cross(c - a).length() / 2.0)
    }

    /// Its area, or a needle's as if it were as short as it is wide.
    fn bulk(&self) -> f64 {
        let (length, area) = self.measure();
        if length * length > 2.0 * area * NEEDLE { (2.0 * area / length).powi(2) } else { area }
    }
}

/// Evenly picked ones, at most about `most` of each placement.
fn polygons<'a>(scene: &'a Scene, placements: &'a [Placement], most: usize) -> impl Iterator<Item = Polygon> + 'a {
    let of_placement = move |placement: &'a Placement| {
        let mesh = &scene.meshes[placement.mesh];
        let all = mesh.indices.chunks_exact(mesh.topology.corners());
        let stride = all.len().div_ceil(most).max(1);
        all.step_by(stride).map(move |indices| Polygon {
            corners: [0, 1, 2].map(|i| placement.position(mesh, indices[i.min(indices.len() - 1)] as usize)),
            topology: mesh.topology,
            count: stride as f64,
        })
    };
    placements.iter().flat_map(of_placement).filter(|polygon| polygon.corners.iter().all(|corner| corner.is_finite()))
}

/// The value below which that part of the weight lies.
fn quantile(weighted: impl Iterator<Item = (f64, f64)>, part: f64) -> Option<f64> {
    let mut weighted: Vec<_> = weighted.filter(|(_, weight)| *weight > 0.0).collect();
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = part * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = weighted.into_iter().find(|(_, weight)| {
        rest -= weight;
        rest <= 0.0
    });
    reached.map(|(value, _)| value)
}

/// `None` if nothing strays. `bounds` hold all of the placements.
pub(super) fn find(scene: &Scene, placements: &[Placement], bounds: [DVec3; 2]) -> Option<Core> {
    let sample: Vec<_> = polygons(scene, placements, (SAMPLES / placements.len().max(1)).max(8)).collect();
    let is_stroke = |polygon: &&Polygon| polygon.topology != Topology::Triangles;
    let strokes: f64 = sample.iter().filter(is_stroke).map(|polygon| polygon.count).sum();
    // By number, a speck of many triangles passes for the model. So the middle of the area is tried too, and that of
    // the points and lines.
    let weights: [&dyn Fn(&Polygon) -> f64; 3] =
        [&|polygon| polygon.count, &|polygon| polygon.count * polygon.bulk(), &|polygon| {
            if is_stroke(&polygon) { polygon.count } else { 0.0 }
        }];
    weights.into_iter().find_map(|weight| {
        let spread = |of: &dyn Fn(DVec3) -> f64, part| {
            quantile(sample.iter().flat_map(|polygon| polygon.corners.map(|at| (of(at), weight(polygon)))), part)
        };
        let center = DVec3::new(spread(&|at| at.x, 0.5)?, spread(&|at| at.y, 0.5)?, spread(&|at| at.z, 0.5)?);
        let size = spread(&|at| at.distance(center), 0.75).filter(|&size| size > 0.0)?;
        // Most models leave no room for a gap, and are spared the pass over every polygon.
        let has_room = box_corners(bounds).any(|corner| corner.distance(center) >= LEAST_GAP * size);
        has_room.then(|| core(&shells(polygons(scene, placements, usize::MAX), center, size, strokes), center))?
    })
}

/// The polygons that come about equally near to the middle.
#[derive(Clone, Copy, Default)]
struct Shell {
    /// The distances of their nearest and farthest corner.
    span: Option<[f64; 2]>,
    area: f64,
    drawn: u64,
    spikes: u64,
}

/// `strokes` is the number of lines and points.
fn shells(polygons: impl Iterator<Item = Polygon>, center: DVec3, size: f64, strokes: f64) -> Vec<Shell> {
    let mut shells = vec![Shell::default(); SHELLS];
    // Lines and points are a few pixels wide at any distance, so they count for more than their size. But however many
    // there are, they cover no more than a ball of the model's size.
    let stroke = size * (4.0 * std::f64::consts::PI / strokes).sqrt().min(0.1);
    for polygon in polygons {
        let [a, b, c] = polygon.corners.map(|corner| corner.distance_squared(center));
        let (near, far, (length, area)) = (a.min(b).min(c).sqrt(), a.max(b).max(c).sqrt(), polygon.measure());
        let is_spike = area > 0.0 && far > SPIKE * size && near < far / LEAST_GAP && polygon.bulk() < area;
        let area = match polygon.topology {
            Topology::Triangles if is_spike => 0.0,
            Topology::Triangles => area,
            Topology::Lines => stroke * length,
            Topology::Points => stroke * stroke,
        };
        // What has no area bridges no gap.
        let near = if area > 0.0 { near } else { far };
        let shell = &mut shells[((((near / size).log2() + 8.0) * SHELLS_IN_AN_OCTAVE) as usize).min(SHELLS - 1)];
        shell.span = Some(shell.span.map_or([near, far], |[least, most]| [least.min(near), most.max(far)]));
        shell.area += area;
        shell.drawn += u64::from(area > 0.0 || is_spike);
        shell.spikes += u64::from(is_spike);
    }
    // A spike's area says nothing, so it counts as ten of the other polygons. The sides of a long cone are too many.
    let mean = shells.iter().map(|shell| shell.area).sum::<f64>()
        / shells.iter().map(|shell| shell.drawn).sum::<u64>().max(1) as f64;
    shells.iter_mut().for_each(|shell| shell.area += 10.0 * mean * shell.spikes as f64);
    shells
}

fn core(shells: &[Shell], center: DVec3) -> Option<Core> {
    let area = |shells: &[Shell]| shells.iter().map(|shell| shell.area).sum::<f64>();
    let (whole, mut radius) = (area(shells), 0.0);
    for (index, [near, far]) in shells.iter().enumerate().filter_map(|(index, shell)| Some((index, shell.span?))) {
        let (gap, beyond) = (near / radius, &shells[index..]);
        if radius > 0.0 && gap >= LEAST_GAP && area(beyond) / whole <= (gap / 100.0).powi(2).min(MOST_SHARE) {
            return Some(Core { center, radius, strays: beyond.iter().map(|shell| shell.drawn).sum() });
        }
        radius = far.max(radius);
    }
    None
}
