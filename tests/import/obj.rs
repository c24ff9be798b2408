//! OBJ geometry.

use subline::glam::{DVec3, Vec3};
use subline::{Scene, Topology};

use crate::support::*;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

pub const CUBE: &str = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n\
    f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

fn vertices(scale: f64, offset: f64) -> String {
    OUTLINE.map(|[x, y, z]| format!("v {:.6} {:.6} {z:.6}\n", x * scale + offset, y * scale)).concat()
}

#[test]
fn every_spelling_gives_the_same_outline() {
    let (vertices, face) = (vertices(0.75, 0.0), "f 1 2 3 4 5 6\n");
    let plain = format!("{vertices}{face}");
    let spellings: [(&str, Vec<u8>); 16] = [
        ("plain", plain.clone().into()),
        ("mark and CR LF", format!("\u{feff}{}", plain.replace('\n', "\r\n")).into()),
        ("CR", plain.replace('\n', "\r").into()),
        ("UTF-16 LE", utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&format!("\u{feff}{plain}"), u16::to_be_bytes)),
        ("UTF-16 unmarked", utf16(&plain, u16::to_le_bytes)),
        ("Latin-1", [b"# St\xfcck\no Geh\xe4use\n", plain.as_bytes()].concat()),
        ("capitals", plain.to_uppercase().into()),
        ("tabs", plain.replace(' ', " \t").replace('\n', " \n\n").trim_end().into()),
        ("decimal commas", plain.replace('.', ",").into()),
        ("continued", format!("{vertices}f -6 -5 -4 \\\r\n -3 -2\\\n-1").into()),
        ("comments", format!("# from C:\\models\\\n{}", plain.replace('\n', " # note\n")).into()),
        ("face first", format!("{face}{vertices}").into()),
        ("empty indices", format!("{vertices}f 1// 2// 3/0/0 4/ 5 6\n").into()),
        ("weights", format!("{}{face}", vertices.replace('\n', " 1.0\n")).into()),
        ("padding", format!("{plain}\x1a\0\0\0").into()),
    ];
    for (name, content) in spellings {
        assert_outline(&load("a.OBJ", content), 0.75, name);
    }
}

#[test]
fn format_is_told_from_the_content() {
    for name in ["a.stl", "a.glb", "a"] {
        assert_outline(&load(name, vertices(1.0, 0.0) + "f 1 2 3 4 5 6\n"), 1.0, name);
    }
    assert_refused("a.obj", "", &["empty"]);
    assert_refused("a.obj", "just some words\n", &["no faces"]);
    assert_refused("a.glb", "<!DOCTYPE html><title>Not found</title>", &["web page"]);
    assert_refused("a.stl", "version https://git-lfs.github.com/spec/v1\n", &["git lfs pull"]);
    assert_refused("a.gltf", r#"{"name": "package"}"#, &["not glTF"]);
}

#[test]
fn far_coordinates_keep_their_detail_even_beside_a_near_object() {
    let far = format!("o far\n{}f -6 -5 -4 -3 -2 -1\n", vertices(0.01, 3e7));
    let scene = load("a.obj", &far);
    assert_outline(&scene, 0.01, "far");
    let both = load("a.obj", format!("o near\n{CUBE}{far}"));
    let corners = triangles(&both).concat();
    assert!(corners.contains(&DVec3::ONE));
    assert!(corners.iter().any(|corner| corner.distance(DVec3::new(3e7 + 0.01, -0.01, 0.0)) < 1e-7));
}

#[test]
fn objects_and_groups_become_named_nodes() {
    let names = b"o Geh\xe4use\nf 1 2 3\ng lid\nf 1 2 3\no a\x1b[2J\nf 1 2 3\no Geh\xe4use\nf 1 2 3\n";
    let scene = load("a.obj", [TRIANGLE.as_bytes(), names].concat());
    let nodes: Vec<_> =
        scene.nodes.iter().map(|n| (n.name.as_str(), scene.meshes[n.meshes[0]].indices.len())).collect();
    assert_eq!(nodes, [("Gehäuse", 6), ("Gehäuse/lid", 3), ("a\u{fffd}[2J", 3)]);
}

#[test]
fn corners_have_their_own_coordinates_and_normals_with_v_flipped() {
    let scene = load("a.obj", format!("{TRIANGLE}vt 0.25 0.75\nvt 1\nvn 1 0 0\nvn 0 1 0\nf 1/2/1 2/1/2 3/-1/-1\n"));
    assert_eq!(at_corners(&scene, |mesh| &mesh.uvs[0]), [[1.0, 1.0], [0.25, 0.25], [1.0, 1.0]]);
    assert_eq!(at_corners(&scene, |mesh| &mesh.normals), [[1., 0., 0.], [0., 1., 0.], [0., 1., 0.]]);
}

#[test]
fn vertex_colours_are_srgb_to_1_or_to_255() {
    for (full, part) in [("1", "0.50196"), ("255", "128")] {
        let scene = load("a.obj", format!("v 0 0 0\nv 1 0 0 {full} {part} 0\nv 0 1 0\nf 1 2 3\n"));
        let colors = at_corners(&scene, |mesh| &mesh.colors);
        assert_near(colors[1], [1.0, 0.2159, 0.0, 1.0]);
        assert_eq!([colors[0], colors[2], scene.materials[0].base_color], [[1.0; 4]; 3]);
    }
}

fn assert_normals(scene: &Scene, expected: impl Fn(Vec3, Vec3) -> Vec3) {
    let (positions, normals) = (at_corners(scene, |mesh| &mesh.positions), at_corners(scene, |mesh| &mesh.normals));
    assert!(!positions.is_empty());
    for (corners, normals) in positions.chunks(3).zip(normals.chunks(3)) {
        let [a, b, c] = [0, 1, 2].map(|i| Vec3::from(corners[i]));
        for (corner, &normal) in [a, b, c].into_iter().zip(normals) {
            assert_near(normal, expected(corner, (b - a).cross(c - a).normalize()).into());
        }
    }
}

#[test]
fn cube_without_normals_stays_sharp() {
    assert_normals(&load("a.obj", CUBE), |_, face| face);
}

#[test]
fn cylinder_without_normals_is_round_with_a_sharp_rim() {
    let ring = |z: i32| {
        (0..12).map(move |i| f64::from(i * 30).to_radians().sin_cos()).map(move |(y, x)| format!("v {x} {y} {z}\n"))
    };
    let sides =
        (1..=12).map(|a| (a, a % 12 + 1)).map(|(a, b)| format!("f {a} {b} {}\nf {a} {} {}\n", b + 12, b + 12, a + 12));
    let lid = format!("f {}\n", (13..=24).map(|i| i.to_string()).collect::<Vec<_>>().join(" "));
    let text: String = ring(0).chain(ring(3)).chain(sides).chain([lid]).collect();
    assert_normals(&load("a.obj", text), |corner, face| if face.z > 0.5 { face } else { corner.with_z(0.0) });
}

#[test]
fn smoothing_groups_decide_where_the_file_has_them() {
    assert_normals(&load("a.obj", format!("s 1\n{CUBE}")), |corner, _| corner.normalize());
    let sides_apart = CUBE.replace("f 4 3", "s 2\nf 4 3").replace("f 1 2", "s 1\nf 1 2");
    let round_sides = |corner: Vec3, face: Vec3| if face.z == 0.0 { corner.with_z(0.0).normalize() } else { face };
    assert_normals(&load("a.obj", sides_apart), round_sides);
    assert!(load("a.obj", format!("s off\n{CUBE}")).meshes[0].normals.is_empty());
}

#[test]
fn zero_and_nan_normals_are_replaced() {
    for normal in ["0 0 0", "nan nan nan", "-1.#IND00 1.#QNAN 0"] {
        assert_normals(&load("a.obj", format!("{TRIANGLE}vn {normal}\nf 1//1 2//1 3//1\n")), |_, _| Vec3::Z);
    }
}

#[test]
fn lines_and_points_are_kept() {
    let scene = load("a.obj", format!("{TRIANGLE}l 1 2 3\np 3 1\n"));
    let kinds: Vec<_> = scene.meshes.iter().map(|mesh| (mesh.topology, mesh.indices.clone())).collect();
    assert_eq!(kinds, [(Topology::Points, vec![0, 1]), (Topology::Lines, vec![0, 1, 1, 2])]);
    let cloud = load("a.obj", TRIANGLE);
    assert_eq!((cloud.meshes[0].topology, cloud.meshes[0].indices.len()), (Topology::Points, 3));
    assert_warns(&cloud, "no faces");
}

#[test]
fn quads_become_patches_on_request() {
    let twisted = "v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 0\nf 1 2 3 4\n";
    let patch = load_with("a.obj", twisted, |options| options.bilinear_quads = true).unwrap();
    assert!(patch.triangle_count() > 100 && patch.warnings.is_empty());
    assert!(triangles(&patch).concat().iter().all(|point| (point.z - point.x * point.y).abs() < 1e-6));
    assert_eq!(load_with("a.obj", CUBE, |options| options.bilinear_quads = true).unwrap().triangle_count(), 12);
    let none = load_with("a.obj", format!("{TRIANGLE}f 1 2 3\n"), |options| options.bilinear_quads = true);
    assert_warns(&none.unwrap(), "no quads");
}

#[test]
fn what_is_left_out_is_named() {
    let scene = load("a.obj", format!("{TRIANGLE}f 1 2\nsurf 0 1 0 1 1 2 3\nwobble 3\nf 1/1 2/2 3/3\n"));
    assert_eq!(scene.triangle_count(), 1);
    for words in ["too few corners", "free-form", "line 6: the unknown statement `wobble`", "the file has none"] {
        assert_warns(&scene, words);
    }
}

#[test]
fn geometry_that_cannot_be_trusted_is_refused_with_its_line() {
    for (end, words) in [
        ("f 1 2 99\n", ["line 4", "vertex 99"]),
        ("f 1 2 0\n", ["line 4", "vertex 0"]),
        ("f 1 2 -4\n", ["line 4", "vertex -4"]),
        ("vt 0 0\nf 1/1 2/1 3/2\n", ["line 5", "texture coordinate 2"]),
        ("v 1,234.5 0 0\n", ["line 4", "`1,234.5` is not a number"]),
        ("v 1 2", ["line 4", "cut off"]),
        ("vn 1 2", ["line 4", "cut off"]),
        ("f 1 2 3\nf 1 2", ["line 5", "cut off"]),
        ("vt 0 0\nf 1/1 2/1 3", ["line 5", "cut off"]),
    ] {
        assert_refused("a.obj", format!("{TRIANGLE}{end}"), &words);
    }
}
