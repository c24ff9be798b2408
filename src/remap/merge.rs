//! Fewer terms for a pixel.

use glam::{Mat2, Vec2, Vec3};

use crate::pipeline::LiveFragment;

/// Joins those of a pixel's fragments that are one smooth surface cut by triangle edges.
pub(super) fn merge(fragments: &[LiveFragment], merged: &mut Vec<LiveFragment>) {
    merged.clear();
    let shows = |fragment: &&LiveFragment| Vec3::from(fragment.weight).max_element() > 0.0;
    for fragment in fragments.iter().filter(shows) {
        match merged.iter_mut().find(|earlier| are_alike(earlier, fragment)) {
            Some(earlier) => *earlier = joined(earlier, fragment),
            None => merged.push(*fragment),
        }
    }
}

/// The change of the address over a whole pixel, in x and in y.
fn per_pixel(fragment: &LiveFragment) -> Mat2 {
    Mat2::from_cols_array_2d(&fragment.footprint) * fragment.sides.inverse()
}

/// Alike fragments lie in one sheet of the source, and so close on the tone curve that it is straight between them.
fn are_alike(a: &LiveFragment, b: &LiveFragment) -> bool {
    let [first, second] = [a, b].map(per_pixel);
    let [reach, other] = [first, second].map(|change| change.abs() * Vec2::ONE);
    let expected = Vec2::from(a.uv) + (first + second) * (b.center - a.center) / 2.0;
    let same_spot = (expected - Vec2::from(b.uv)).abs().cmple(reach.min(other) / 2.0).all();
    // Towards an outline, the footprint grows fast from one triangle to the next.
    let same_level = reach.max(other).max_element() <= reach.min(other).max_element() * 2.0;
    let apart = |a: [f32; 3], b: [f32; 3]| (Vec3::from(a) - Vec3::from(b)).abs().max_element();
    let same_light = !a.lit || apart(a.gain, b.gain) < 0.1 && apart(a.offset, b.offset) < 0.03;
    (a.source, a.lit) == (b.source, b.lit) && same_spot && same_level && same_light
}

fn joined(a: &LiveFragment, b: &LiveFragment) -> LiveFragment {
    let weight = Vec3::from(a.weight) + Vec3::from(b.weight);
    let shares = Vec3::from(b.weight) / weight.max(Vec3::splat(f32::MIN_POSITIVE));
    let share = Vec3::from(b.weight).element_sum() / weight.element_sum();
    let mean = |a: [f32; 3], b: [f32; 3]| (Vec3::from(a) + (Vec3::from(b) - Vec3::from(a)) * shares).to_array();
    // The parallelogram that spreads as both together do. Twelve times a variance is the square of a side.
    let step = Mat2::from_cols(b.center - a.center, Vec2::ZERO);
    let [own, other, between] = [a.sides, b.sides, step].map(|sides| sides * sides.transpose());
    let spread = own * (1.0 - share) + other * share + between * (12.0 * share * (1.0 - share));
    let first = spread.x_axis / spread.x_axis.x.sqrt();
    let sides = Mat2::from_cols(first, Vec2::Y * (spread.y_axis.y - first.y * first.y).max(1e-4).sqrt());
    LiveFragment {
        center: a.center.lerp(b.center, share),
        sides,
        uv: Vec2::from(a.uv).lerp(b.uv.into(), share).into(),
        footprint: (per_pixel(if share > 0.5 { b } else { a }) * sides).to_cols_array_2d(),
        weight: weight.into(),
        gain: mean(a.gain, b.gain),
        offset: mean(a.offset, b.offset),
        ..*a
    }
}
