//! A blemish that leaves the geometry whole costs a warning at most.

use serde_json::json;
use subline::Topology;

use crate::builder::*;
use crate::support::*;
use crate::{gltf_scenes, ply, stl};

const POINTS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

#[test]
fn point_cloud_obj_is_drawn_whatever_else_it_has() {
    for text in [format!("{POINTS}vt 0 0\n"), format!("mtllib gone.mtl\n{POINTS}"), POINTS.trim_end().into()] {
        let scene = load("a.obj", text);
        assert_eq!((scene.meshes[0].topology, scene.meshes[0].positions.len()), (Topology::Points, 3));
    }
    let lit = load("a.obj", POINTS.replace('\n', "\nvn 0 0 1\n"));
    assert_eq!(lit.meshes[0].normals, [[0., 0., 1.]; 3]);
}

#[test]
fn point_cloud_obj_whose_last_line_is_shorter_than_all_others_is_cut_off() {
    let whole = "v 0.250000 0.500000 0.750000\n".repeat(100);
    assert_eq!(load("a.obj", whole.trim_end()).meshes[0].positions.len(), 100);
    assert_refused("a.obj", &whole[..whole.len() - 3], &["line 100", "cut off"]);
}

#[test]
fn obj_may_have_no_numbers_where_none_are_needed() {
    let scene = load("a.obj", format!("{POINTS}v nan null None\nvt\nvt nan nan\nvn 1\nf 1/1/1 2/2/1 3/1/1\n"));
    assert_eq!(at_corners(&scene, |mesh| &mesh.normals), [[0., 0., 1.]; 3]);
}

#[test]
fn stl_keywords_may_be_joined_to_what_follows() {
    let joined = stl::text("Name", 0..4).replace("solid ", "solid").replace("facet normal", "facetnormal");
    let scene = load("a.stl", joined);
    assert_outline(&scene, 1.0, "joined");
    assert_eq!(scene.nodes[0].name, "Name");
}

#[test]
fn ply_line_may_have_surplus_numbers_but_not_too_few() {
    let vertices = ply::triangle(&["float x", "float y", "float z"], &[]);
    let face = ("face", &["list uchar int vertex_indices"][..], vec![vec![3., 0., 1., 2.]]);
    let text = String::from_utf8(ply::file("ascii", "", &[vertices, face])).unwrap();
    let scene = load("a.ply", text.replace(" \n", " 6 0.5\n"));
    assert_eq!(scene.meshes[0].positions.as_flattened(), CORNERS);
    assert_warns(&scene, "line 11: numbers beyond");
    assert_refused("a.ply", text.replace("0 0 0 \n", "0 0\n"), &["line 12", "fewer numbers"]);
}

#[test]
fn empty_gltf_primitive_is_skipped() {
    let mut file = Gltf::triangle();
    let (positions, indices) = (file.floats("VEC3", &[]), file.accessor::<u16>("SCALAR", 5123, &[]));
    file.json["accessors"][positions]["byteOffset"] = json!(12);
    let parts = json!([
        {"attributes": {"POSITION": positions}},
        {"attributes": {"POSITION": 0}, "indices": indices},
        {"attributes": {"POSITION": 0, "NORMAL": positions}},
    ]);
    let scene = file.with("meshes/0/primitives", parts).load();
    assert_eq!((scene.meshes.len(), scene.triangle_count()), (1, 1));
    assert_warns(&scene, "primitive 1: it is empty");
}

/// As JSON, with these words in place of the number 777.
fn with_word(file: &Gltf, word: &str) -> String {
    file.text(&data_uri(&file.binary)).replace("777", word)
}

#[test]
fn gltf_may_have_nan_or_null_where_nothing_drawn_depends_on_it() {
    let file = Gltf::triangle()
        .with("accessors/0/min", json!([777, 0, 0]))
        .with(
            "nodes",
            json!([{"mesh": 0, "name": "\"NaN\\", "children": null, "skin": -1}, {"scale": [1, 777, 1], "camera": 0}]),
        )
        .with("scenes/0/nodes", json!([0, 1]))
        .with("cameras", json!([{"perspective": {"yfov": 1, "znear": 1, "zfar": 777}}]))
        .with("materials", json!([null, {"emissiveFactor": [777, 0, 0], "extensions": null, "extras": {"a": 777}}]));
    for word in ["null", "NaN", "-Infinity", "1e999", "-nan(ind)"] {
        let scene = load("a.gltf", with_word(&file, word));
        assert_eq!((scene.triangle_count(), scene.cameras.len(), scene.nodes[0].name.as_str()), (1, 0, "\"NaN\\"));
        assert_warns(&scene, "node 1: its transform is not finite");
        let moved = file.clone().with("nodes/1/children", json!([0]));
        assert_refused("a.gltf", with_word(&moved, word), &["node 1", "not finite"]);
        assert_refused("a.gltf", with_word(&file.clone().with("accessors/0/count", json!(777)), word), &["JSON"]);
    }
}

#[test]
fn joint_that_moves_nothing_may_have_no_matrix() {
    let mut file = gltf_scenes::animated();
    let bind = [subline::glam::Mat4::IDENTITY.to_cols_array(); 2].concat();
    let matrices = file.floats("MAT4", &[&bind[..], &[f32::NAN; 16]].concat());
    let scene = file.with("skins/0", json!({"joints": [1, 2, 0], "inverseBindMatrices": matrices})).load();
    assert!(scene.placements()[0].joints.iter().all(|joint| joint.is_finite()));
}

#[test]
fn broken_channel_and_unused_skin_leave_the_model_whole() {
    for (path, value) in [("channels/0/sampler", 9), ("channels/0/target/node", 9), ("samplers/0/input", 99)] {
        let scene = gltf_scenes::animated().with(&format!("animations/0/{path}"), json!(value)).load();
        assert_warns(&scene, "animation 0, channel 0");
        assert_eq!(scene.animations[0].channels.len(), 1);
    }
    assert_eq!(Gltf::triangle().with("skins", json!([{"joints": [7]}])).load().triangle_count(), 1);
}

#[test]
fn sparse_morph_targets_take_memory_only_where_they_move_something() {
    let mut file = Gltf::triangle();
    let positions = file.floats("VEC3", &CORNERS.repeat(10_000));
    let indices = file.accessor("SCALAR", 5125, &[6u32, 7, 8]);
    let values = file.view(bytemuck::cast_slice(&[4f32, 5., 6.]));
    let target = |place: u32| {
        let places = json!({"bufferView": file.view(&place.to_le_bytes()), "componentType": 5125});
        let sparse = json!({"count": 1, "indices": places, "values": {"bufferView": values}});
        json!({"POSITION": file.add("accessors", json!({"type": "VEC3", "componentType": 5126, "count": 30_000, "sparse": sparse}))})
    };
    let targets: Vec<_> = (0..350).map(target).collect();
    let file = file.with(
        "meshes/0/primitives/0",
        json!({"attributes": {"POSITION": positions}, "indices": indices, "targets": targets}),
    );
    let scene = load_with("a.glb", file.glb(), |options| options.limits.decoded_bytes = 4 << 20).unwrap();
    let targets = &scene.meshes[0].morph_targets;
    assert_eq!((targets.len(), targets[9].positions.len()), (350, 0));
    assert_eq!(targets[7].positions, [[0.; 3], [4., 5., 6.], [0.; 3]]);
}

#[test]
fn settings_are_in_extras_subline_and_others_warn_where_they_hide_a_surface() {
    let with_extras = |extras| {
        let file = Gltf::triangle().with("materials", json!([{"extras": extras}]));
        file.with("meshes/0/primitives/0/material", json!(0)).load()
    };
    let own = with_extras(json!({"alpha": 0, "subline": {"roughness": 0.25}}));
    assert_eq!((own.materials[0].base_color[3], own.materials[0].roughness, own.warnings.len()), (1.0, 0.25, 0));
    let meant = with_extras(json!({"subline": {"alpha": 0}}));
    assert_eq!((meant.materials[0].base_color[3], meant.warnings.len()), (0.0, 0));
    let bare = with_extras(json!({"alpha": 0, "roughness": 0}));
    assert_eq!(bare.materials[0].base_color[3], 0.0);
    assert_warns(&bare, "`alpha` in its extras hides it");
    assert!(with_extras(json!({"alpha": 0.5})).warnings.is_empty());
    assert_warns(&with_extras(json!({"subline": {"rough": 1}})), "`rough` is not a setting");
}
