//! Colours and textures are shown wherever exporters put them, and once.

use subline::glam::Vec2;
use subline::{AlphaMode, Scene, Wrap};

use crate::support::*;
use crate::{ply, stl};

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n";
const FACE: &str = "f 1/1 2/1 3/1\n";
const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
const BROWN: [u8; 4] = [120, 70, 20, 255];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.png", png(&[BROWN]));
    folder
}

fn card(folder: &Folder, statements: &str) -> Scene {
    folder.load("a.obj", format!("newmtl m\n{statements}\n{CORNERS}usemtl m\n{FACE}"))
}

fn scan(comment: &str, names: [&str; 2]) -> Vec<u8> {
    let [u, v] = names.map(|name| format!("float {name}"));
    let properties = ["float x", "float y", "float z", &u, &v, "uchar red", "uchar green", "uchar blue"];
    let face = ("face", &["list uchar int vertex_indices"][..], vec![vec![3., 0., 1., 2.]]);
    ply::file("ascii", comment, &[ply::triangle(&properties, &[0.25, 0.25, 255., 0., 0.]), face])
}

#[test]
fn scans_texture_is_drawn_alone_unless_both_are_asked_for_or_it_is_lost() {
    let folder = folder();
    let obj = |map| format!("newmtl m\nmap_Kd {map}\n{}usemtl m\n{FACE}", CORNERS.replace(" 0\nv", " 0 1 0 0\nv"));
    let files = |map: &str| [obj(map.to_owned()).into_bytes(), scan(&format!("TextureFile {map}"), ["s", "t"])];
    for file in files("a.png") {
        let scene = folder.load("model", &file);
        assert_eq!((base_map(&scene), scene.meshes[0].colors.len()), (vec![BROWN], 0));
        let both = options(|options| options.multiply_vertex_colors = true);
        assert_eq!(Scene::load_with(folder.write("model", file), &both).unwrap().meshes[0].colors, [RED; 3]);
    }
    for scene in files("gone.png").map(|file| folder.load("model", file)) {
        assert_eq!((scene.meshes[0].colors[0], scene.materials[0].base_color), (RED, [1.0; 4]));
    }
}

#[test]
fn colour_maps_alpha_is_a_cut_out_where_it_is_nearly_all_clear_or_solid() {
    let folder = Folder::new();
    for (alphas, mode, warns) in [
        (&[0, 0, 0, 128, 255, 255, 255, 255][..], AlphaMode::Mask, false),
        (&[255; 2], AlphaMode::Opaque, false),
        (&[0; 2], AlphaMode::Opaque, false),
        (&[0, 60, 120, 180, 255], AlphaMode::Opaque, true),
    ] {
        folder.write("a.png", png(&alphas.iter().map(|&alpha| [9, 99, 9, alpha]).collect::<Vec<_>>()));
        for scene in [card(&folder, "map_Kd a.png"), folder.load("a.ply", scan("TextureFile a.png", ["u", "v"]))] {
            assert_eq!((scene.materials[0].alpha_mode, !scene.warnings.is_empty()), (mode, warns), "{alphas:?}");
        }
    }
}

#[test]
fn faces_without_coordinates_are_not_cut_away_by_their_texture() {
    let folder = Folder::new();
    folder.write("a.png", png(&[[0; 4], BROWN]));
    let scene = folder.load("a.obj", format!("newmtl m\nmap_Kd a.png\n{CORNERS}f 1 2 3\n"));
    let material = &scene.materials[scene.meshes[0].material];
    assert_eq!((material.alpha_mode, material.textures().count()), (AlphaMode::Opaque, 0));
}

#[test]
fn lost_map_leaves_grey_for_black_and_no_glow() {
    let material = |statements| card(&folder(), statements).materials.remove(0);
    assert_eq!(material("Kd 0 0 0\nmap_Kd gone.png").base_color, [0.5, 0.5, 0.5, 1.0]);
    assert_eq!(material("Kd 1 0 0\nmap_Kd gone.png").base_color, RED);
    assert_eq!(material("Kd 0 0 0\nmap_d a.png").base_color, [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(material("Ke 1 1 1\nmap_Ke gone.png").emissive, [0.0; 3]);
}

#[test]
fn map_is_found_before_options_and_comments() {
    let folder = folder();
    for name in ["Map #3.png", "a -s 2 b.png"] {
        folder.write(name, png(&[BROWN]));
    }
    for line in ["a.png -s 2 3 1 -clamp on", "-clamp on \"a.png\" -s 2 3 # b.png", "-s 2 3 Map #3.png -clamp on #x"] {
        let scene = card(&folder, &format!("map_Kd {line}"));
        let map = scene.materials[0].base_color_map.as_ref().expect(line);
        assert_eq!((map.transform.transform_vector2(Vec2::ONE), map.wrap), (Vec2::new(2., 3.), [Wrap::Clamp; 2]));
    }
    assert_eq!(base_map(&card(&folder, "map_Kd a -s 2 b.png")), [BROWN]);
}

#[test]
fn material_is_found_before_a_comment_and_max_numbers_stay() {
    let other = "newmtl Material #24\nKd 0 1 0\n";
    for (defined, used, name) in [
        ("m", "m # the lid", "m"),
        ("m #lid", "m", "m"),
        ("m # one", "m # another", "m"),
        ("old m", "\"old m\" #1", "old m"),
        ("Material #25 # red", "Material #25", "Material #25"),
    ] {
        let scene =
            load("a.obj", format!("{other}newmtl {defined}\nKd 1 0 0\n{CORNERS}o a # b\nusemtl {used}\n{FACE}"));
        assert_eq!((scene.materials[0].base_color, scene.materials[0].name.as_str()), (RED, name));
        assert_eq!((scene.nodes[0].name.as_str(), scene.warnings.len()), ("a", 0));
    }
    assert_warns(&load("a.obj", format!("{other}{CORNERS}usemtl Material #25\n{FACE}")), "in no material library");
}

#[test]
fn several_libraries_are_found_with_quotes_spaces_and_comments() {
    let folder = Folder::new();
    folder.write("my one.mtl", "newmtl m\nKd 1 0 0\n");
    folder.write("more/my two.mtl", "newmtl n\nKd 0 0 1\n");
    for line in
        ["\"my one.mtl\" \"more/my two.mtl\"", "my one.mtl more/my two.mtl # both", "'more/my two.mtl', my one.mtl"]
    {
        let scene = folder.load("a.obj", format!("mtllib {line}\n{CORNERS}usemtl m\n{FACE}usemtl n\n{FACE}"));
        assert_eq!([0, 1].map(|i| scene.materials[i].base_color), [RED, [0., 0., 1., 1.]], "{line}");
        assert!(scene.warnings.is_empty(), "{:?}", scene.warnings);
    }
}

#[test]
fn zbrush_colours_go_to_the_vertices_before_them() {
    let painted = format!("{CORNERS}#MRGB ffff0000ff00ff00\n#MRGB 00808080\nf -3 -2 -1\n");
    let scene = load("a.obj", format!("{CORNERS}f 1 2 3\n{painted}"));
    let colors = at_corners(&scene, |mesh| &mesh.colors);
    assert_eq!(colors[2..5], [[1.0; 4], RED, [0., 1., 0., 1.]]);
    assert_near(colors[5], [0.2159, 0.2159, 0.2159, 1.0]);
}

#[test]
fn stl_is_of_its_headers_or_its_solids_colour() {
    let text = stl::text("a", 0..4).replacen(" facet", "color 1 0 0\n facet", 1);
    for file in [stl::binary(b"COLOR=\xff\0\0\xff", 4, 0), stl::binary(b"x MATERIAL=\xff\0\0\xff", 4, 0), text.into()] {
        assert_eq!(at_corners(&load("a.stl", file), |mesh| &mesh.colors), [RED; 12]);
    }
    assert!(load("a.stl", stl::binary(b"COLOR=", 4, 0)).meshes[0].colors.is_empty());
}

#[test]
fn ply_has_coordinates_and_colours_under_other_names() {
    let folder = folder();
    let scene = folder.load("a.ply", scan("TextureFile a.png # the skin", ["tx", "ty"]));
    assert_eq!((base_map(&scene), scene.meshes[0].uvs[0][0]), (vec![BROWN], [0.25, 0.75]));
    assert_warns(&folder.load("a.ply", scan("TextureFile a.png", ["p", "q"])), "no texture coordinates");
    for (encoding, kind, value) in [
        ("ascii", "float rgb", f64::from(0xff_0000)),
        ("binary_big_endian", "float rgb", f32::from_bits(0xff_0000).into()),
    ] {
        let file = ply::file(encoding, "", &[ply::triangle(&["float x", "float y", "float z", kind], &[value])]);
        assert_eq!(load("a.ply", file).meshes[0].colors[0], RED);
    }
}

#[test]
fn each_udim_tile_has_its_own_picture() {
    let folder = Folder::new();
    for (names, level) in [(["1001", "u1_v1"], 1), (["1002", "u2_v1"], 2), (["1011", "u1_v2"], 3)] {
        names.iter().for_each(|name| drop(folder.write(&format!("t.{name}.png"), png(&[[level, 0, 0, 255]]))));
    }
    let face = |[u, v]: [i32; 2]| format!("vt {u} {v}\nvt {} {v}\nvt {u} {}\nf 1/-3 2/-2 3/-1\n", u + 1, v + 1);
    let model = |name: &str, tiles: &[[i32; 2]]| {
        let faces: String = tiles.iter().copied().map(face).collect();
        folder.load("a.obj", format!("newmtl m\nmap_Kd t.{name}.png\n{CORNERS}usemtl m\n{faces}"))
    };
    for name in ["<UDIM>", "<uvtile>", "1001"] {
        let scene = model(name, &[[0, 0], [1, 0], [0, 1]]);
        assert_eq!((scene.meshes.len(), scene.warnings.len()), (3, 0));
        for (mesh, level) in scene.meshes.iter().zip(1..) {
            let map = scene.materials[mesh.material].base_color_map.as_ref().unwrap();
            assert_eq!(scene.pictures[map.picture].srgb8_at(0, 0)[0], level);
            let uvs: Vec<_> = mesh.uvs[0].iter().map(|&uv| map.transform.transform_point2(uv.into())).collect();
            assert_eq!(uvs, [Vec2::Y, Vec2::ONE, Vec2::ZERO]);
        }
    }
    assert_warns(&model("<UDIM>", &[[2, 0]]), "`t.1003.png`");
    let repeated = model("1001", &[[0, 0], [2, 0]]);
    assert_eq!((repeated.materials.len(), repeated.warnings.len()), (1, 0));
}
