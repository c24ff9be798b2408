//! STL, binary and text.

use subline::Axis;

use crate::support::*;

const FACETS: [[usize; 3]; 4] = [[0, 1, 5], [1, 4, 5], [1, 2, 3], [1, 3, 4]];

pub fn text(name: &str, facets: std::ops::Range<usize>) -> String {
    let vertex = |corner: usize| format!("   vertex {:e} {:.1} 0\n", OUTLINE[corner][0], OUTLINE[corner][1]);
    let facet = |facet: &[usize; 3]| {
        format!(" facet normal 0 0 1\n  outer loop\n{}  endloop\n endfacet\n", facet.map(vertex).concat())
    };
    format!("solid {name}\n{}endsolid {name}\n", FACETS[facets].iter().map(facet).collect::<String>())
}

pub fn binary(header: &[u8], count: u32, spare: u16) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(count.to_le_bytes());
    for facet in FACETS {
        let numbers = [f64::NAN; 3].into_iter().chain(facet.into_iter().flat_map(|corner| OUTLINE[corner]));
        bytes.extend(numbers.flat_map(|number| (number as f32).to_le_bytes()).chain(spare.to_le_bytes()));
    }
    bytes
}

#[test]
fn every_spelling_gives_the_same_flat_outline_with_z_up() {
    let plain = text("part", 0..4);
    let spellings: [(&str, Vec<u8>); 11] = [
        ("text", plain.clone().into()),
        ("capitals", plain.to_uppercase().replace('\n', "\r\n").into()),
        ("one line", plain.replace('\n', " ").into()),
        ("decimal commas", plain.replace('.', ",").into()),
        ("UTF-16", utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes)),
        ("no normals", plain.replace("0 0 1", "-nan(ind) 1.#QNAN").into()),
        ("keywords in the name", text("vertex facet 3", 0..4).into()),
        ("binary", binary(b"", 4, 0)),
        ("starts with solid", [binary(b"solid part", 4, 0), b"\n".into()].concat()),
        ("starts like another format", binary(b"ply format", 4, 0x2020)),
        ("count left at 0", binary(b"", 0, 0)),
    ];
    for (name, content) in spellings {
        let scene = load("a.stl", content);
        assert_outline(&scene, 1.0, name);
        let mesh = &scene.meshes[0];
        assert!(scene.up == Axis::PlusZ && mesh.normals.is_empty() && mesh.colors.is_empty(), "{name}");
        assert!(mesh.positions.len() < 12, "{name}: facets share their vertices");
    }
    assert_outline(&load("a.obj", binary(b"", 4, 0)), 1.0, "misnamed");
}

#[test]
fn each_solid_is_a_node() {
    let scene = load("a.stl", text("left wing", 0..1) + &text("", 1..4));
    assert_outline(&scene, 1.0, "two solids");
    assert_eq!(scene.nodes.iter().map(|node| node.name.as_str()).collect::<Vec<_>>(), ["left wing", ""]);
}

#[test]
fn facet_colours_are_read_in_both_conventions() {
    let color = |header: &[u8], spare| load("a.stl", binary(header, 4, spare)).meshes[0].colors[0];
    assert_eq!(color(b"", 0x8000 | 31), [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(color(b"COLOR=\0\xff\0\xff", 31), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(color(b"COLOR=\0\xff\0\xff", 0x8000), [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn file_cut_anywhere_is_refused() {
    let (text, binary) = (text("", 0..4), binary(b"solid", 4, 0));
    for length in 1..text.len() - 2 {
        assert_refused("a.stl", &text[..length], &[]);
    }
    for length in 1..binary.len() {
        assert_refused("a.stl", &binary[..length], &[if length > 84 { "cut off" } else { "" }]);
    }
}

#[test]
fn wrong_counts_and_numbers_are_named() {
    assert_refused("a.stl", binary(b"", 4_000_000_000, 0), &["4000000000 facets", "holds 4"]);
    assert_refused("a.stl", text("", 0..4).replacen("1e0", "one", 1), &["line 4", "`one`"]);
    assert_warns(&load("a.stl", binary(b"", 3, 0)), "50 bytes follow");
}
