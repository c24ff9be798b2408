//! Whether a mesh has no border. Light from outside then crosses a side that faces it before any that does not, so
//! half of the triangles cast the whole shadow.

use glam::DVec3;

use crate::pipeline::layout::{TRIANGLE_CLOSED, TRIANGLE_INWARD};
use crate::scene::{Mesh, Topology};

fn scrambled(word: u64) -> u64 {
    let once = (word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let twice = (once ^ once >> 29).wrapping_mul(0xd6e8_feb8_6659_fd93);
    twice ^ twice >> 32
}

/// `TRIANGLE_CLOSED` and `TRIANGLE_INWARD`, as far as they hold in every pose.
pub(super) fn closed_flags(mesh: &Mesh) -> u32 {
    if mesh.topology != Topology::Triangles || !mesh.joints.is_empty() || !mesh.morph_targets.is_empty() {
        return 0;
    }
    // Corners are known by their places, since a seam or a crease splits its vertices. Adding 0 makes -0 the same.
    let name = |place: &[f32; 3]| place.iter().fold(1, |name, at| scrambled(name ^ u64::from((at + 0.0).to_bits())));
    let names: Vec<_> = mesh.positions.iter().map(name).map(|name| [name, scrambled(name)]).collect();
    let place = |index: u32| glam::Vec3::from(mesh.positions[index as usize]).as_dvec3();
    let origin = mesh.indices.first().map_or(DVec3::ZERO, |&index| place(index));

    // Each edge adds a number that the same edge takes away when it is walked the other way.
    let (mut border, mut volume) = (0u64, 0.0);
    for &[a, b, c] in mesh.indices.as_chunks().0 {
        for [from, to] in [[a, b], [b, c], [c, a]].map(|ends| ends.map(|index| names[index as usize])) {
            border = border.wrapping_add(from[0].wrapping_mul(to[1])).wrapping_sub(to[0].wrapping_mul(from[1]));
        }
        volume += (place(a) - origin).dot((place(b) - origin).cross(place(c) - origin));
    }
    match border {
        0 if volume.is_finite() => TRIANGLE_CLOSED | if volume < 0.0 { TRIANGLE_INWARD } else { 0 },
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builtin::cuboid;

    #[test]
    fn a_box_is_closed_until_a_triangle_is_lost_or_turned() {
        let changed = |change: fn(&mut Mesh)| {
            let mut mesh = cuboid([1.0, 2.0, 3.0], 0);
            change(&mut mesh);
            closed_flags(&mesh)
        };
        assert_eq!(changed(|_| {}), TRIANGLE_CLOSED);
        assert_eq!(changed(|mesh| mesh.indices.reverse()), TRIANGLE_CLOSED | TRIANGLE_INWARD);
        assert_eq!(changed(|mesh| mesh.indices.truncate(33)), 0);
        assert_eq!(changed(|mesh| mesh.indices.swap(0, 1)), 0);
        assert_eq!(changed(|mesh| mesh.positions[0][1] += 1e-6), 0);
        assert_eq!(changed(|mesh| mesh.morph_targets.push(Default::default())), 0);
    }
}
