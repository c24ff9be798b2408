//! MTL materials and the search for their textures.

use subline::glam::Vec2;
use subline::{AlphaMode, Material, Reflectance, Scene, Wrap};

use crate::support::*;

const BODY: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl Old wood\nf 1/1 2/1 3/1\n";
const BROWN: [u8; 4] = [120, 70, 20, 255];

fn with_library(folder: &Folder, statements: impl AsRef<[u8]>) -> Scene {
    folder.write("my wood.mtl", [b"newmtl Old wood\n", statements.as_ref()].concat());
    folder.load("a.obj", format!("mtllib my wood.mtl\n{BODY}"))
}

fn material(statements: &str) -> Material {
    with_library(&Folder::new(), statements).materials.remove(0)
}

#[test]
fn phong_terms_are_read() {
    let m = material("Ka 0.5\nKD 0.1 0.2 0.3\nKs 0,4 0,5 0,6\nKe 2 0 0 # glows\nNs 80\nillum 2");
    assert_eq!((m.name.as_str(), m.reflectance, m.alpha_mode), ("Old wood", Reflectance::Phong, AlphaMode::Opaque));
    assert_eq!((m.ambient, m.base_color), ([1.0; 3], [0.1, 0.2, 0.3, 1.0]));
    assert_eq!((m.specular, m.emissive, m.shininess), ([0.4, 0.5, 0.6], [2.0, 0.0, 0.0], 80.0));
    assert_eq!([material("Ks 1 1 1\nillum 1").specular, material("Ks 1 1 1\nNs 0").specular], [[0.0; 3]; 2]);
    let metal = material("Pr 0.25\nPm 1");
    assert_eq!((metal.reflectance, metal.roughness, metal.metallic), (Reflectance::MetallicRoughness, 0.25, 1.0));
}

#[test]
fn translucency_comes_from_d_tr_and_tf() {
    for (statements, alpha, filter) in [
        ("d 0.25", 0.25, [1.0; 3]),
        ("Tr 0.25", 0.75, [1.0; 3]),
        ("d 0.25\nTr 0.25", 0.25, [1.0; 3]),
        ("d 0.25\nTf 1 0.5 0", 0.25, [1.0, 0.5, 0.0]),
        ("d 0.25\nTr 0.75\nTf 0.25 0.25 0.25", 0.25, [1.0; 3]),
        ("Tf 0.8 0.4 0\nillum 4", 0.2, [1.0, 0.5, 0.0]),
        ("Tf 1 1 1\nillum 4", 1.0, [1.0; 3]),
        ("Tr 1", 1.0, [1.0; 3]),
    ] {
        let m = material(statements);
        assert_near([m.base_color[3]], [alpha]);
        assert_near(m.filter, filter);
        assert_eq!(m.alpha_mode == AlphaMode::Blend, alpha < 1.0, "{statements}");
    }
}

#[test]
fn texture_is_found_however_its_path_is_written() {
    let folder = Folder::new();
    for name in ["maps/old wood.png", "textures/Bär.png", "木表.png"] {
        folder.write(name, png(&[BROWN]));
    }
    let lines: [&[u8]; 9] = [
        b"map_Kd maps/old wood.png",
        b"map_Kd \"maps/old wood.png\"",
        b"map_Kd .\\maps\\\\old wood.png",
        b"map_kd MAPS/Old Wood.PNG",
        b"map_Kd -s 1 1 1 -bm 1 -blendu off maps/old wood.png",
        b"map_Kd C:\\Users\\someone\\maps\\old wood.png",
        b"map_Kd /home/someone/work/maps/old wood.png",
        b"map_Kd b\xe4r.png",
        b"map_Kd \x96\xd8\x95\x5c.png\n",
    ];
    for line in lines {
        let scene = with_library(&folder, [b"Kd 0 0 0\n", line].concat());
        assert_eq!((base_map(&scene), scene.materials[0].base_color), (vec![BROWN], [1.0; 4]));
    }
}

#[test]
fn map_options_move_and_clamp_the_texture() {
    let folder = Folder::new();
    folder.write("a.png", png(&[BROWN]));
    let scene = with_library(&folder, "map_Kd -o 0.5 0.25 -s 2 3 -clamp on a.png");
    let map = scene.materials[0].base_color_map.as_ref().unwrap();
    // The file's (1, 1) is our (1, 0), and goes to the file's (2.5, 3.25).
    assert_eq!((map.transform.transform_point2(Vec2::X), map.wrap), (Vec2::new(2.5, -2.25), [Wrap::Clamp; 2]));
}

#[test]
fn alpha_map_is_merged_into_the_base_colour_map() {
    let folder = Folder::new();
    folder.write("color.png", png(&[BROWN]));
    folder.write("grey.png", png(&[[0, 0, 0, 255], [255; 4]]));
    folder.write("veil.png", png(&[[9, 9, 9, 100]]));
    for (statements, cells, mode) in [
        ("map_Kd color.png\nmap_d grey.png", vec![[120, 70, 20, 0], BROWN], AlphaMode::Mask),
        ("map_Kd color.png\nmap_d veil.png", vec![[120, 70, 20, 100]], AlphaMode::Blend),
        ("map_Kd color.png\nmap_d color.png", vec![BROWN], AlphaMode::Opaque),
        ("map_d veil.png", vec![[255, 255, 255, 100]], AlphaMode::Blend),
    ] {
        let scene = with_library(&folder, statements);
        assert_eq!((base_map(&scene), scene.materials[0].alpha_mode, scene.pictures.len()), (cells, mode, 1));
    }
}

#[test]
fn bump_map_is_heights_if_grey_and_normals_if_blue() {
    let folder = Folder::new();
    folder.write("ramp.png", png(&(0..=255).map(|x| [x, x, x, 255]).collect::<Vec<_>>().repeat(16)));
    folder.write("blue.png", png(&[[100, 128, 250, 255]]));
    // The ramp rises by 16 heights of 1/256 over the width, so its normal leans left by 1/16.
    assert_eq!(with_library(&folder, "bump ramp.png").pictures[0].srgb8_at(100, 0), [120, 128, 255, 255]);
    let scene = with_library(&folder, "map_Bump blue.png -bm 0.5");
    assert_eq!((scene.pictures[0].srgb8_at(0, 0), scene.materials[0].normal_scale), ([100, 128, 250, 255], 0.5));
}

#[test]
fn libraries_are_found_in_lists_in_utf16_and_by_the_models_name() {
    let (folder, library) = (Folder::new(), "\u{feff}newmtl old WOOD\r\nKd 1 0 0\r\n");
    folder.write("one.mtl", "newmtl other\n");
    folder.write("two.mtl", utf16(library, u16::to_le_bytes));
    folder.write("renamed.mtl", library);
    for (name, line) in [("a.obj", "mtllib one.mtl TWO.MTL"), ("renamed.obj", "mtllib former.mtl")] {
        assert_eq!(folder.load(name, format!("{line}\n{BODY}")).materials[0].base_color, [1.0, 0.0, 0.0, 1.0]);
    }
}

#[test]
fn missing_and_damaged_files_cost_a_warning() {
    let lost = load("a.obj", format!("mtllib gone.mtl\n{BODY}"));
    assert_warns(&lost, "`gone.mtl`");
    assert!(lost.materials[0].double_sided && lost.materials[0].base_color[0] >= 0.5);

    let (folder, jpeg) = (Folder::new(), encoded(&[BROWN; 64], image::ImageFormat::Jpeg));
    folder.write("cut.jpg", &jpeg[..jpeg.len() - 8]);
    let scene = with_library(&folder, "map_Kd gone.png\nmap_Ks cut.jpg\nNs much\n");
    assert_eq!((scene.materials[0].textures().count(), scene.pictures.len()), (0, 0));
    for words in ["`gone.png`", "`cut.jpg`: the file is cut off", "line 4: `much` is not a number"] {
        assert_warns(&scene, words);
    }
}

#[test]
fn side_files_are_those_read_and_those_looked_for() {
    let folder = Folder::new();
    folder.write("textures/A.png", png(&[BROWN]));
    let scene = with_library(&folder, "map_Kd a.png\nmap_Ks gone.png");
    let names = ["a.png", "gone.png", "my wood.mtl", "textures/A.png", "textures/a.png", "textures/gone.png"];
    assert_eq!(scene.side_files, names.map(|name| folder.0.path().join(name)));

    let error = Scene::load(folder.write("a.gltf", crate::builder::Gltf::triangle().text("gone.bin"))).unwrap_err();
    assert!(error.side_files.contains(&folder.0.path().join("gone.bin")));
}
