//! OFF in all its forms.

use subline::{AlphaMode, Topology};

use crate::support::*;

const FACE: &str = "6 0 1 2 3 4 5";

/// The outline under that header, with something after each vertex and after the face.
pub fn file(header: &str, vertex: &str, face: &str) -> String {
    let vertices = OUTLINE.map(|[x, y, z]| format!("{x:.1} {y:.1} {z:.1} {vertex}\n")).concat();
    format!("{header}\n{vertices}{FACE} {face}\n")
}

pub fn binary() -> Vec<u8> {
    let reals = OUTLINE.as_flattened().iter().map(|&value| (value as f32).to_bits());
    let words = [6, 1, 0].into_iter().chain(reals).chain([6, 0, 1, 2, 3, 4, 5, 3, 1f32.to_bits(), 0, 0]);
    b"OFF BINARY\n".iter().copied().chain(words.flat_map(u32::to_be_bytes)).collect()
}

#[test]
fn every_spelling_gives_the_same_outline() {
    let plain = file("OFF\n6 1 0", "", "");
    let spellings: [(&str, Vec<u8>); 15] = [
        ("plain", plain.clone().into()),
        ("joined", file("OFF6 1 0", "", "").into()),
        ("counts on the first line", file("OFF 6 1 0", "", "").into()),
        ("counts on lines of their own", file("OFF\n6\n1\n0", "", "").into()),
        ("no edges", file("off\n6 1", "", "").into()),
        ("no keyword", file("6 1 0", "", "").into()),
        ("comments", file("# a\n\nOFF # b\n# c\n6 1 0", "# d\n", "#e").into()),
        ("mark and CR", format!("\u{feff}{}", plain.replace('\n', "\r")).into()),
        ("UTF-16", utf16(&plain, u16::to_le_bytes)),
        ("decimal commas", plain.replace('.', ",").into()),
        ("one line", plain.replace('\n', " ").into()),
        ("no last line ending", plain.trim_end().into()),
        ("homogeneous", file("4OFF\n6 1 0", "2", "").replace("1.0", "2.0").into()),
        ("two dimensions", file("nOFF\n2\n6 1 0", "", "").replace(" 0.0 \n", "\n").into()),
        ("binary", binary()),
    ];
    for (name, content) in spellings {
        assert_outline(&load("a.OFF", content), 1.0, name);
    }
    assert_outline(&load("a.txt", plain), 1.0, "misnamed");
}

#[test]
fn colours_are_of_vertices_or_faces_to_1_or_to_255() {
    for (header, vertex, face) in [
        ("COFF", "255 128 0 255", ""),
        ("COFF", "1 0.50196 0", ""),
        ("OFF", "255 128 0", ""),
        ("CNOFF", "0 0 1 255 128 0 255", ""),
        ("OFF", "", "255 128 0"),
        ("COFF", "0 0 0 1", "1.0 0.50196 0.0 1.0"),
    ] {
        let scene = load("a.off", file(&format!("{header} 6 1 0"), vertex, face));
        assert_near(scene.meshes[0].colors[5], [1.0, 0.2159, 0.0, 1.0]);
        assert_eq!((scene.materials[0].base_color, scene.warnings.len()), ([1.0; 4], 0));
    }
    assert_eq!(load("a.off", binary()).meshes[0].colors[0], [1., 0., 0., 1.]);
    let sheer = load("a.off", file("OFF 6 1 0", "", "1 0 0 0.5"));
    assert_eq!((sheer.meshes[0].colors[0][3], sheer.materials[0].alpha_mode), (0.5, AlphaMode::Opaque));
    assert_warns(&sheer, "`alpha_mode` to `blend`");
    assert_warns(&load("a.off", file("OFF 6 1 0", "", "7")), "colour map");
}

#[test]
fn normal_colour_and_coordinates_come_in_that_order() {
    let mesh = load("a.off", file("STCNOFF 6 1 0", "0.6 0 0.8 0 1 0 1 0.25 0.75", "")).meshes.remove(0);
    assert_eq!((mesh.normals[0], mesh.colors[0], mesh.uvs[0][0]), ([0.6, 0., 0.8], [0., 1., 0., 1.], [0.25, 0.25]));
}

#[test]
fn faces_of_one_and_two_corners_are_points_and_lines() {
    let topologies = |text: &str| load("a.off", text).meshes.iter().map(|mesh| mesh.topology).collect::<Vec<_>>();
    assert_eq!(topologies("OFF 2 2 0\n0 0 0\n1 0 0\n2 0 1\n1 0\n"), [Topology::Points, Topology::Lines]);
    assert_eq!(topologies("OFF 2 0 0\n0 0 0\n1 0 0\n"), [Topology::Points]);
}

#[test]
fn geometry_that_cannot_be_trusted_is_refused() {
    let plain = file("OFF\n6 1 0", "", "");
    for whole in [plain.trim_end().into(), binary()] {
        (3..whole.len()).for_each(|length| assert_refused("a.off", &whole[..length], &[]));
    }
    assert_refused("a.off", plain.replace("4 5", "4 6"), &["line 9, face 0", "vertex 6"]);
    assert_refused("a.off", plain.replace("6 1 0", "4000000000 1 0"), &["4000000000", "cut off"]);
    let error = load_with("a.off", &plain, |options| options.limits.triangles = 3).unwrap_err();
    assert!(error.to_string().contains("limit `triangles`"));
    assert_warns(&load("a.off", plain + FACE), "more data follows");
}
