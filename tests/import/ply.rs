//! PLY in its three encodings.

use subline::{AlphaMode, Topology};

use crate::support::*;

pub const ENCODINGS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];

/// An element's name, its properties as the header has them, and its records with each list's length in place.
pub type Element<'a> = (&'a str, &'a [&'a str], Vec<Vec<f64>>);

const XYZ: &[&str] = &["float x", "float y", "float z"];
const INDICES: &[&str] = &["list uchar int vertex_indices"];

pub fn file(encoding: &str, comment: &str, elements: &[Element]) -> Vec<u8> {
    let (mut header, mut body) = (format!("ply\nformat {encoding} 1.0\ncomment {comment}\n"), Vec::new());
    for (name, properties, records) in elements {
        header += &format!("element {name} {}\n", records.len());
        header.extend(properties.iter().map(|property| format!("property {property}\n")));
        for record in records {
            let mut values = record.iter().copied();
            for property in *properties {
                let (first, words) = (values.next().unwrap(), property.split(' ').collect::<Vec<_>>());
                body.extend(number(encoding, words[usize::from(words[0] == "list")], first));
                if words[0] == "list" {
                    body.extend(
                        values.by_ref().take(first as usize).flat_map(|value| number(encoding, words[2], value)),
                    );
                }
            }
            body.extend((encoding == "ascii").then_some(b'\n'));
        }
    }
    [header.as_bytes(), b"end_header\n", &body].concat()
}

fn number(encoding: &str, kind: &str, value: f64) -> Vec<u8> {
    let mut bytes = match kind {
        _ if encoding == "ascii" => return format!("{value} ").into(),
        "uchar" | "uint8" => vec![value as u8],
        "ushort" => (value as u16).to_le_bytes().into(),
        "int" => (value as i32).to_le_bytes().into(),
        "float" => (value as f32).to_le_bytes().into(),
        _ => value.to_le_bytes().into(),
    };
    if encoding.contains("big") {
        bytes.reverse();
    }
    bytes
}

fn outline() -> [Element<'static>; 2] {
    [("vertex", XYZ, OUTLINE.map(Vec::from).into()), ("face", INDICES, vec![vec![6., 0., 1., 2., 3., 4., 5.]])]
}

/// Three vertices with these further properties, all of the same values.
pub fn triangle<'a>(properties: &'a [&'a str], values: &[f64]) -> Element<'a> {
    ("vertex", properties, [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]].map(|xyz| [&xyz, values].concat()).into())
}

#[test]
fn elements_come_in_any_encoding_and_order() {
    for encoding in ENCODINGS {
        let [vertices, faces] = outline();
        let other = ("camera", &["list ushort double view", "uint8 flag"][..], vec![vec![2., 0.5, 0.5, 1.]]);
        assert_outline(&load("a.ply", file(encoding, "", &outline())), 1.0, encoding);
        assert_outline(&load("a.txt", file(encoding, "", &[faces, other, vertices])), 1.0, encoding);
    }
    let text = String::from_utf8(file("ascii", "", &outline())).unwrap();
    for spelling in [text.to_uppercase(), text.replace('\n', "\r\n\r\n"), format!("\u{feff}{}", text.trim_end())] {
        assert_outline(&load("a.ply", &spelling), 1.0, &spelling);
    }
}

#[test]
fn far_doubles_keep_their_detail() {
    let [_, faces] = outline();
    let far = OUTLINE.map(|point| point.map(|value| 3e7 + value / 64.0).to_vec()).into();
    let vertices = ("vertex", &["double x", "double y", "double z"][..], far);
    assert_outline(&load("a.ply", file(ENCODINGS[2], "", &[vertices, faces])), 1.0 / 64.0, "far");
}

#[test]
fn vertices_alone_are_a_point_cloud_with_colours_of_any_usual_name_and_range() {
    for (channels, values) in [
        (["uchar red", "uchar green", "uchar blue"], [255.0, 128.0, 0.0]),
        (["float r", "float g", "float b"], [1.0, 0.50196, 0.0]),
        (["ushort diffuse_red", "ushort diffuse_green", "ushort diffuse_blue"], [65535.0, 32896.0, 0.0]),
        (["float f_dc_0", "float f_dc_1", "float f_dc_2"], [2.0, 0.007, -2.0]),
    ] {
        let scene = load(
            "a.ply",
            file(ENCODINGS[1], "", &[triangle(&[XYZ, &channels].concat(), &values), ("face", &[], vec![])]),
        );
        assert_eq!((scene.meshes[0].topology, scene.meshes[0].indices.len()), (Topology::Points, 3));
        assert_near(scene.meshes[0].colors[2], [1.0, 0.2159, 0.0, 1.0]);
    }
}

#[test]
fn face_colours_go_before_vertex_colours_and_alpha_blends_unless_it_is_all_zero() {
    let rgba = ["uchar red", "uchar green", "uchar blue", "uchar alpha"];
    let (vertex, face) = ([XYZ, &rgba].concat(), [INDICES, &rgba].concat());
    for (alpha, expected, mode) in [(51.0, 0.2, AlphaMode::Blend), (0.0, 1.0, AlphaMode::Opaque)] {
        let faces = ("face", &face[..], vec![vec![3., 0., 1., 2., 0., 255., 0., alpha]]);
        let scene = load("a.ply", file("ascii", "", &[faces, triangle(&vertex, &[255., 0., 0., 255.])]));
        assert_eq!((scene.meshes[0].colors[1], scene.materials[0].alpha_mode), ([0.0, 1.0, 0.0, expected], mode));
    }
}

#[test]
fn texture_coordinates_belong_to_vertices_or_to_corners() {
    let folder = Folder::new();
    folder.write("skin 1.png", png(&[[1, 2, 3, 255]]));
    let load = |elements: &[Element]| folder.load("a.ply", file(ENCODINGS[1], "TextureFile skin 1.png", elements));
    for names in [["float s", "float t"], ["float u", "float v"], ["float texture_u", "float texture_v"]] {
        let scene =
            load(&[triangle(&[XYZ, &names].concat(), &[0.5, 0.25]), ("face", INDICES, vec![vec![3., 0., 1., 2.]])]);
        assert_eq!((scene.meshes[0].uvs[0][0], base_map(&scene)), ([0.5, 0.75], vec![[1, 2, 3, 255]]));
    }
    let corners = vec![vec![3., 0., 1., 2., 6., 0., 0., 1., 0., 0., 1.]];
    let scene = load(&[triangle(XYZ, &[]), ("face", &[INDICES[0], "list uchar float texcoord"], corners)]);
    assert_eq!(at_corners(&scene, |mesh| &mesh.uvs[0]), [[0., 1.], [1., 1.], [0., 0.]]);
}

#[test]
fn normals_are_kept_unless_they_are_zero() {
    let properties = [XYZ, &["float nx", "float ny", "float nz"]].concat();
    for (given, expected) in [([0., 1., 0.], [0., 1., 0.]), ([0.; 3], [0., 0., 1.])] {
        let elements = [triangle(&properties, &given), ("face", INDICES, vec![vec![3., 0., 1., 2.]])];
        assert_eq!(load("a.ply", file("ascii", "", &elements)).meshes[0].normals, [expected; 3]);
    }
}

#[test]
fn strips_and_edges_are_drawn() {
    let [vertices, _] = outline();
    let strips =
        ("tristrips", &["list int int vertex_indices"][..], vec![vec![9., 0., 1., 5., 4., -1., 2., 3., 1., 4.]]);
    let edges = ("edge", &["int vertex1", "int vertex2"][..], vec![vec![3., 5.]]);
    let scene = load("a.ply", file(ENCODINGS[2], "", &[vertices, strips, edges]));
    assert_outline(&scene, 1.0, "strips");
    assert_eq!(
        (scene.meshes[0].topology, &scene.meshes[0].positions),
        (Topology::Lines, &vec![[-1., 1., 0.], [1., -1., 0.]])
    );
}

#[test]
fn geometry_that_cannot_be_trusted_is_refused() {
    for encoding in ENCODINGS {
        let whole = file(encoding, "", &outline());
        (1..whole.len() - 2).for_each(|length| assert_refused("a.ply", &whole[..length], &[]));
        let stray = file(encoding, "", &[triangle(XYZ, &[]), ("face", INDICES, vec![vec![3., 0., 1., 3.]])]);
        assert_refused("a.ply", stray, &["face 0", "vertex 3"]);
    }
    let text = String::from_utf8(file("ascii", "", &outline())).unwrap();
    assert_refused("a.ply", text.replace("vertex 6", "vertex 4000000000"), &["4000000000", "cut off"]);
    assert_refused("a.ply", text.replace("float y", "real y"), &["line 6", "`real`"]);
}
