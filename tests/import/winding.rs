//! However faces are wound, and however often they are stored, they are lit as those of a clean file.

use subline::Scene;
use subline::glam::Vec3;

use crate::support::*;

const SIDES: usize = 12;

/// The faces of a tube about the z axis, counter-clockwise from outside.
fn faces() -> Vec<Vec<usize>> {
    let sides = (0..SIDES).map(|a| (a, (a + 1) % SIDES));
    sides.flat_map(|(a, b)| [vec![a, b, b + SIDES], vec![a, b + SIDES, a + SIDES]]).collect()
}

fn turned(pick: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let turn = |(index, face): (usize, Vec<usize>)| if pick(index) { face.into_iter().rev().collect() } else { face };
    faces().into_iter().enumerate().map(turn).collect()
}

fn windings() -> [Vec<Vec<usize>>; 4] {
    [turned(|_| true), turned(|i| i % 2 == 0), turned(|i| i * i % 7 < 2), [faces(), turned(|_| true)].concat()]
}

/// Each vertex's position, and its normal times what `sign` gives for it.
fn vertices(sign: impl Fn(usize) -> f32) -> Vec<[String; 2]> {
    let vertex = |index: usize| {
        let (y, x) = ((index * 30) as f32).to_radians().sin_cos();
        [format!("{x} {y} {}", index / SIDES), format!("{} {} 0", x * sign(index), y * sign(index))]
    };
    (0..2 * SIDES).map(vertex).collect()
}

fn obj(start: &str, faces: &[Vec<usize>], sign: Option<fn(usize) -> f32>) -> String {
    let vertices = vertices(sign.unwrap_or(|_| 0.0)).into_iter().map(|[v, vn]| format!("v {v}\nvn {vn}\n"));
    let corner = |index: &usize| format!(" {0}//{0}", index + 1);
    let faces = faces.iter().map(|face| format!("f{}\n", face.iter().map(corner).collect::<String>()));
    std::iter::once(start.to_owned()).chain(vertices).chain(faces).collect()
}

/// PLY and OFF have the same body.
fn body(faces: &[Vec<usize>], sign: f32) -> String {
    let faces = faces.iter().map(|face| format!("3 {} {} {}\n", face[0], face[1], face[2]));
    vertices(|_| sign).into_iter().map(|[v, vn]| format!("{v} {vn}\n")).chain(faces).collect()
}

/// Seen from outside, where the renderer turns the normals of a face's back round, each points away from the axis.
#[track_caller]
fn assert_round(scene: &Scene) {
    let (positions, normals) = (at_corners(scene, |mesh| &mesh.positions), at_corners(scene, |mesh| &mesh.normals));
    assert!(positions.len() >= 6 * SIDES);
    for (corners, normals) in positions.chunks(3).zip(normals.chunks(3)) {
        let [a, b, c] = [0, 1, 2].map(|i| Vec3::from(corners[i]));
        let side = (b - a).cross(c - a).dot(a.with_z(0.0)).signum();
        for (corner, &normal) in [a, b, c].into_iter().zip(normals) {
            assert_near((Vec3::from(normal) * side).into(), corner.with_z(0.0).into());
        }
    }
}

#[test]
fn given_normals_light_faces_of_any_winding() {
    let signs: [fn(usize) -> f32; 3] = [|_| 1.0, |_| -1.0, |vertex| if vertex % 5 == 0 { -1.0 } else { 1.0 }];
    for faces in windings() {
        signs.into_iter().for_each(|sign| assert_round(&load("a.obj", obj("", &faces, Some(sign)))));
    }
}

#[test]
fn new_normals_are_smooth_across_faces_of_any_winding() {
    for faces in windings() {
        ["", "s 1\n"].into_iter().for_each(|start| assert_round(&load("a.obj", obj(start, &faces, None))));
    }
}

#[test]
fn ply_and_off_are_mended_alike() {
    for (faces, sign) in windings().iter().flat_map(|faces| [(faces, 1.0), (faces, 0.0)]) {
        let properties = ["x", "y", "z", "nx", "ny", "nz"].map(|name| format!("property float {name}\n")).concat();
        let (count, body) = (faces.len(), body(faces, sign));
        let list = "property list uchar int vertex_indices";
        let header = format!("ply\nformat ascii 1.0\nelement vertex 24\n{properties}element face {count}\n{list}");
        assert_round(&load("a.ply", format!("{header}\nend_header\n{body}")));
        #[cfg(feature = "off")]
        assert_round(&load("a.off", format!("NOFF\n24 {count} 0\n{body}")));
    }
}

#[test]
fn turned_face_keeps_each_corners_coordinates() {
    let scene = load("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 1\nvt 1 1\nvt 0 0\nvn 0 0 -1\nf 1/1/1 2/2/1 3/3/1\n");
    assert_eq!(at_corners(&scene, |mesh| &mesh.positions), [[0., 0., 0.], [0., 1., 0.], [1., 0., 0.]]);
    assert_eq!(at_corners(&scene, |mesh| &mesh.uvs[0]), [[0., 0.], [0., 1.], [1., 0.]]);
}

#[test]
fn normals_in_a_faces_plane_leave_it_as_it_is() {
    let scene = load("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 1 -0.001\nf 1//1 2//1 3//1\n");
    assert_eq!(at_corners(&scene, |mesh| &mesh.positions), [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]]);
}
