//! glTF's containers, accessors, primitives and compression.

use meshoptimizer_rs::{Workspace, codec};
use serde_json::json;
use subline::Topology;

use crate::builder::*;
use crate::support::*;

fn corners(scene: &subline::Scene) -> Vec<f32> {
    at_corners(scene, |mesh| &mesh.positions).concat()
}

#[test]
fn buffer_is_in_the_glb_in_a_data_uri_or_in_a_file_of_any_name() {
    let (file, folder) = (Gltf::triangle(), Folder::new());
    folder.write("dätä 1.bin", &file.binary);
    folder.write("100%25.bin", &file.binary);
    assert_eq!(corners(&folder.load("misnamed.gltf", file.glb())), CORNERS);
    for uri in [&data_uri(&file.binary), "d%C3%A4t%C3%A4%201.bin", "dätä 1.bin", "100%25.bin"] {
        assert_eq!(corners(&folder.load("a.gltf", format!("\u{feff}{}", file.text(uri)))), CORNERS, "{uri}");
    }
}

#[test]
fn primitive_without_material_or_normals_is_light_grey_double_sided_and_flat() {
    let scene = Gltf::triangle().with("accessors/0/count", json!(3.0)).load();
    let (mesh, material) = (&scene.meshes[0], &scene.materials[0]);
    assert!(mesh.normals.is_empty() && material.double_sided && material.metallic == 0.0);
    assert!((0.5..0.8).contains(&material.base_color[0]) && scene.warnings.is_empty());
}

#[test]
fn every_mode_becomes_a_plain_list_with_the_specifications_winding() {
    let expected: [(Topology, &[u32]); 7] = [
        (Topology::Points, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 0]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3]),
        (Topology::Triangles, &[0, 1, 2]),
        (Topology::Triangles, &[0, 1, 2, 1, 3, 2]),
        (Topology::Triangles, &[1, 2, 0, 2, 3, 0]),
    ];
    for (mode, expected) in expected.into_iter().enumerate() {
        let mut file = Gltf::triangle().with("meshes/0/primitives/0/mode", json!(mode));
        file.attribute("POSITION", |file| file.floats("VEC3", &[0.0; 12]));
        let scene = file.load();
        assert_eq!((scene.meshes[0].topology, &scene.meshes[0].indices[..]), expected);
        assert_eq!(scene.warnings.len(), usize::from(mode == 4));
    }
}

#[test]
fn quantised_and_interleaved_attributes_are_converted() {
    let mut file = Gltf::triangle();
    let position =
        file.attribute("POSITION", |file| file.accessor("VEC4", 5122, &[0i16, 0, 0, 9, -300, 0, 0, 9, 0, 7, 0, 9]));
    let normal = file.attribute("NORMAL", |file| file.accessor("VEC3", 5120, &[-128i8, 127, 0].repeat(3)));
    file.attribute("COLOR_0", |file| file.accessor("VEC3", 5123, &[65535u16, 13107, 0].repeat(3)));
    file.json["accessors"][position]["type"] = json!("VEC3");
    file.json["bufferViews"][position]["byteStride"] = json!(8);
    file.json["accessors"][normal]["normalized"] = json!(true);
    let scene = file.load();
    assert_eq!(corners(&scene), [0., 0., 0., -300., 0., 0., 0., 7., 0.]);
    assert_eq!((scene.meshes[0].normals[2], scene.meshes[0].colors[2]), ([-1., 1., 0.], [1., 0.2, 0., 1.]));
}

pub fn sparse() -> Gltf {
    let mut file = Gltf::triangle();
    let (places, values) = (file.view(&[2]), file.view(bytemuck::cast_slice(&[4f32, 5., 6.])));
    let sparse =
        json!({"count": 1, "indices": {"bufferView": places, "componentType": 5121}, "values": {"bufferView": values}});
    file.with("accessors/0/sparse", sparse)
}

#[test]
fn sparse_values_replace_a_views_or_zeros() {
    assert_eq!(corners(&sparse().load()), [0., 0., 0., 1., 0., 0., 4., 5., 6.]);
    assert_eq!(
        corners(&sparse().with("accessors/0/bufferView", json!(null)).load()),
        [0., 0., 0., 0., 0., 0., 4., 5., 6.]
    );
    assert_refused("a.glb", sparse().with("accessors/0/count", json!(2)).glb(), &["accessor 0", "element 2"]);
}

#[test]
fn primitive_takes_only_its_own_of_many_shared_vertices() {
    let mut file = Gltf::triangle();
    file.attribute("POSITION", |file| file.floats("VEC3", &(0..300u16).map(f32::from).collect::<Vec<_>>()));
    file.primitive()["indices"] = json!(file.accessor("SCALAR", 5121, &[90u8, 2, 30]));
    let scene = file.load();
    assert_eq!(scene.meshes[0].positions.len(), 3);
    assert_eq!(corners(&scene), [270., 271., 272., 6., 7., 8., 90., 91., 92.]);
}

pub fn meshopt() -> Gltf {
    let (mut file, space) = (Gltf::triangle(), &mut Workspace::default());
    // The exponential filter keeps a number as 24 bits of mantissa and 8 of exponent: here 8 or 0, times 2⁻³.
    let filtered = CORNERS.map(|value| (value as u32 * 8) | (0xfd << 24));
    let vertices = codec::encode_vertex_buffer(bytemuck::cast_slice(&filtered), 3, 12, Default::default(), space);
    let indices = codec::encode_index_buffer(&[0, 1, 2], Default::default(), space);
    for (packed, stride, mode, filter) in
        [(vertices, 12, "ATTRIBUTES", "EXPONENTIAL"), (indices, 2, "TRIANGLES", "NONE")]
    {
        let view = file.view(&packed.unwrap());
        let mut source = file.json["bufferViews"][view].take();
        for (key, value) in
            [("byteStride", json!(stride)), ("count", json!(3)), ("mode", json!(mode)), ("filter", json!(filter))]
        {
            source[key] = value;
        }
        file.json["bufferViews"][view] =
            json!({"buffer": 1, "byteLength": 3 * stride, "extensions": {"EXT_meshopt_compression": source}});
    }
    file.add("buffers", json!({"byteLength": 44}));
    file.primitive()["indices"] =
        json!(file.add("accessors", json!({"bufferView": 2, "componentType": 5123, "type": "SCALAR", "count": 3})));
    file.with("accessors/0/bufferView", json!(1)).with("extensionsRequired", json!(["EXT_meshopt_compression"]))
}

#[test]
fn meshopt_views_are_decoded_and_filtered() {
    assert_eq!(corners(&meshopt().load()), CORNERS);
    let cut = meshopt().with("bufferViews/1/extensions/EXT_meshopt_compression/byteLength", json!(9));
    assert_refused("a.glb", cut.glb(), &["buffer view 1", "meshopt data is damaged"]);
}

pub fn draco() -> Gltf {
    let header = *b"DRACO\x02\x02\x01\0\0\0";
    // One face on three points, with plain indices; then one decoder of one attribute: three floats, of id 7.
    let (connectivity, attributes) = ([1, 3, 1, 1, 2, 0], [1, 1, 0, 9, 3, 0, 7, 0]);
    let mut file = Gltf::triangle();
    let view = file.view(&[&header[..], &connectivity, &attributes, bytemuck::cast_slice(&CORNERS)].concat());
    file.primitive()["indices"] =
        json!(file.add("accessors", json!({"componentType": 5123, "type": "SCALAR", "count": 3})));
    file.primitive()["extensions"] =
        json!({"KHR_draco_mesh_compression": {"bufferView": view, "attributes": {"POSITION": 7}}});
    file.with("accessors/0/bufferView", json!(null))
}

#[test]
fn draco_primitives_are_decoded() {
    assert_eq!(corners(&draco().load()), [1., 0., 0., 0., 1., 0., 0., 0., 0.]);
    assert_refused(
        "a.glb",
        draco().with("bufferViews/1/byteLength", json!(30)).glb(),
        &["mesh 0", "Draco data is damaged"],
    );
}

#[test]
fn extension_that_we_lack_is_a_warning_or_if_required_an_error() {
    let file = Gltf::triangle().with("extensionsUsed", json!(["EXT_unheard_of", "KHR_materials_unlit"]));
    assert_eq!(file.load().warnings, ["the optional extension `EXT_unheard_of` is not supported, and was ignored"]);
    assert_refused(
        "a.glb",
        file.with("extensionsRequired", json!(["EXT_unheard_of"])).glb(),
        &["requires `EXT_unheard_of`"],
    );
}

#[test]
fn geometry_that_cannot_be_trusted_is_refused_with_its_place() {
    let mut file = Gltf::triangle();
    let (stray, short) = (file.accessor("SCALAR", 5125, &[0u32, 1, 3]), file.floats("VEC3", &[0.0; 6]));
    for (path, value, words) in [
        ("meshes/0/primitives/0/indices", json!(stray), ["mesh 0, primitive 0", "vertex 3"]),
        ("meshes/0/primitives/0/attributes/NORMAL", json!(short), ["NORMAL", "2 elements for 3 vertices"]),
        ("meshes/0/primitives/0/mode", json!(7), ["primitive 0", "7 is not a primitive mode"]),
        ("accessors/0/count", json!(4), ["accessor 0", "do not fit"]),
        ("accessors/0/type", json!("VEC2"), ["POSITION", "3 are needed"]),
        ("accessors/0/byteOffset", json!(-4), ["JSON line 1", "-4 is not an index"]),
        ("bufferViews/0/byteLength", json!(1000), ["buffer view 0", "do not fit"]),
        ("bufferViews/0/byteStride", json!(4), ["accessor 0", "overlap"]),
        ("buffers/0/byteLength", json!(1000), ["buffer 0", "cut off"]),
        ("buffers/0/uri", json!("gone.bin"), ["`gone.bin`", "no such file"]),
        ("nodes/0/mesh", json!(1), ["node 0", "mesh 1"]),
        ("asset/version", json!("1.0"), ["version `1.0`", "convert"]),
    ] {
        assert_refused("a.glb", file.clone().with(path, value).glb(), &words);
    }
}

#[test]
fn file_cut_anywhere_is_refused() {
    let file = Gltf::triangle();
    for whole in [file.glb(), file.text(&data_uri(&file.binary)).into()] {
        (4..whole.len()).for_each(|length| assert_refused("a.glb", &whole[..length], &["cut off"]));
    }
}
