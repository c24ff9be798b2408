use std::collections::HashMap;

use glam::{DVec3, Vec3};

use super::*;

fn patch(corners: [[f32; 3]; 4], uvs: &[[f32; 2]]) -> Mesh {
    let mut mesh = Mesh::new(corners.into(), Vec::new(), 0);
    mesh.uvs[0] = uvs.into();
    mesh.push_patch([0, 1, 2, 3]);
    mesh
}

fn cut(mesh: &Mesh, tolerance: f64) -> Option<Mesh> {
    Patched::new(mesh).cut(|_| tolerance, &Allowed(usize::MAX.into())).unwrap()
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [DVec3; 3]> {
    mesh.indices
        .as_chunks()
        .0
        .iter()
        .map(|triangle| triangle.map(|i| Vec3::from(mesh.positions[i as usize]).as_dvec3()))
}

const SQUARE: [[f32; 2]; 4] = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]];
/// `z = x y`.
const SADDLE: [[f32; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [1., 1., 1.], [0., 1., 0.]];
const TRAPEZOID: [[f32; 3]; 4] = [[0., 0., 0.], [4., 0., 0.], [3., 1., 0.], [1., 1., 0.]];

#[test]
fn a_flat_quad_is_two_triangles_unless_its_texture_would_bend() {
    let parallelogram = [[0.1, 0.2, 0.3], [1.1, 0.5, 0.4], [1.4, 1.8, 1.1], [0.4, 1.5, 1.0]];
    let projected = TRAPEZOID.map(|[x, y, _]| [x / 4.0, y]);
    for mesh in [patch(parallelogram, &SQUARE), patch(TRAPEZOID, &[]), patch(TRAPEZOID, &projected)] {
        assert!(mesh.indices.len() == 6 && cut(&mesh, 1e-9).is_none(), "{mesh:?}");
    }
    for mesh in [patch(TRAPEZOID, &SQUARE), patch(parallelogram, &projected)] {
        assert!(mesh.indices.len() > 300);
    }
}

#[test]
fn a_cut_keeps_its_tolerance_with_few_triangles_and_no_crack() {
    for tolerance in [0.1, 0.01, 1e-3, 1e-4] {
        let mesh = cut(&patch(SADDLE, &SQUARE), tolerance).unwrap();
        let middles =
            triangles(&mesh).flat_map(|[a, b, c]| [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0]);
        assert!(middles.into_iter().all(|point| (point.z - point.x * point.y).abs() <= tolerance + 1e-7));
        // A grid would need 1 / (2 tolerance), and halving may double that twice.
        assert!(((mesh.indices.len() / 3) as f64) < 2.0 / tolerance + 300.0, "{}", mesh.indices.len() / 3);

        let mut sides = HashMap::new();
        for &[a, b, c] in mesh.indices.as_chunks().0 {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *sides.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
            }
        }
        let open = sides.into_iter().filter(|(_, count)| *count != 0).flat_map(|((from, to), _)| [from, to]);
        let open: Vec<_> = open.map(|vertex| mesh.positions[vertex as usize]).collect();
        assert!(open.len() == 8 && open.iter().all(|end| SADDLE.contains(end)), "{open:?}");
    }
}

#[test]
fn a_bow_tie_fills_both_wings_facing_one_way() {
    let mesh = patch([[0., 0., 0.], [2., 0., 0.], [0., 2., 0.], [2., 2., 0.]], &[]);
    let areas: Vec<f64> = triangles(&mesh).map(|[a, b, c]| (b - a).cross(c - a).z / 2.0).collect();
    assert!(areas.iter().all(|&area| area >= 0.0));
    // Along the two edges that cross, each √8 long, triangles may stray by their tolerance.
    assert!((areas.iter().sum::<f64>() - 2.0).abs() < 2.0 * 8.0 * OWN_TOLERANCE);
}

#[test]
fn triangles_that_the_caller_changed_are_drawn_as_they_are() {
    let changed = |change: fn(&mut Mesh)| {
        let mut mesh = patch(SADDLE, &SQUARE);
        change(&mut mesh);
        cut(&mesh, 0.1)
    };
    assert!(changed(|mesh| mesh.positions.iter_mut().for_each(|p| *p = p.map(|v| v * 3.0 + 1.0))).is_some());
    assert!(changed(|mesh| mesh.positions.iter_mut().for_each(|p| p[2] += p[0] * p[0])).is_none());
    assert!(changed(|mesh| mesh.indices.reverse()).is_none());
    assert!(changed(|mesh| mesh.indices.truncate(30)).is_none());
    assert!(changed(|mesh| mesh.morph_targets.push(Default::default())).is_none());
    let again = changed(|mesh| {
        mesh.indices.clear();
        mesh.push_patch([0, 1, 2, 3]);
    });
    assert_eq!(again.map(|mesh| mesh.indices.len()), changed(|_| {}).map(|mesh| mesh.indices.len()));
}

#[test]
fn a_cut_stops_at_its_allowance() {
    assert!(Patched::new(&patch(SADDLE, &[])).cut(|_| 0.0, &Allowed(10_000.into())).is_err());
}

#[test]
fn corners_that_coincide_or_are_not_finite_give_finite_triangles_or_a_plain_quad() {
    let points = [[0., 0., 0.], [1., 0., 0.], [1., 1., 1.], [3e38, -3e38, 0.]];
    let uvs = [[0., 0.], [1., 0.], [1., 1.], [f32::NAN, 0.]];
    for choice in 0..256 {
        let pick = [0, 2, 4, 6].map(|shift| choice >> shift & 3);
        for uvs in [SQUARE, pick.map(|i| uvs[3 - i]), pick.map(|i| uvs[i * 3 % 2])] {
            let mesh = patch(pick.map(|i| points[i]), &uvs);
            assert!(mesh.indices.len() < 100_000 && triangles(&mesh).flatten().all(|point| point.is_finite()));
        }
    }
    assert_eq!(patch([points[0], points[1], points[2], [f32::NAN; 3]], &[]).indices.len(), 6);
}
