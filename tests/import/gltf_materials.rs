//! glTF's materials and textures.

use image::ImageFormat;
use serde_json::{Value, json};
use subline::glam::Vec2;
use subline::{AlphaMode, Filter, Material, Reflectance, Wrap};

use crate::builder::*;
use crate::support::*;

const TEAL: [u8; 4] = [10, 130, 140, 255];

fn with_material(material: Value) -> Gltf {
    let mut file =
        Gltf::triangle().with("materials", json!([material])).with("meshes/0/primitives/0/material", json!(0));
    file.attribute("TEXCOORD_0", |file| file.floats("VEC2", &[0.0; 6]));
    file
}

fn material(source: Value) -> Material {
    with_material(source).load().materials.remove(0)
}

pub fn textured(picture: &[u8]) -> Gltf {
    let mut file = with_material(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}));
    file.texture(picture);
    file
}

/// A KTX2 file of one UASTC block in its mode for a single colour.
pub fn ktx2(color: [u8; 4]) -> Vec<u8> {
    let header = [0u32, 1, 4, 4, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 0, 0];
    let level = [160u32, 0, 16, 0, 16, 0];
    let format = [44u32, 0, 0x0028_0002, 0x0002_01a6, 0x0303, 16, 0, 0x037f_0000, 0, 0, u32::MAX, 0, 0, 0];
    let block = 0x17 | (u128::from(u32::from_le_bytes(color)) << 5);
    let words = [&header[..], &level, &format].concat();
    [b"\xabKTX 20\xbb\r\n\x1a\n", bytemuck::cast_slice(&words), &block.to_le_bytes()].concat()
}

#[test]
fn empty_material_has_the_specifications_defaults() {
    let m = material(json!({}));
    assert_eq!((m.base_color, m.metallic, m.roughness, m.emissive), ([1.0; 4], 1.0, 1.0, [0.0; 3]));
    assert_eq!((m.double_sided, m.alpha_mode, m.alpha_cutoff), (false, AlphaMode::Opaque, 0.5));
}

#[test]
fn material_extensions_are_read() {
    let m = material(json!({"alphaMode": "MASK", "alphaCutoff": 0.25, "emissiveFactor": [1, 0.5, 0], "extensions": {
        "KHR_materials_emissive_strength": {"emissiveStrength": 4},
        "KHR_materials_transmission": {"transmissionFactor": 0.75},
        "KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0, 1, 0, 0.5], "glossinessFactor": 0.25},
    }}));
    assert_eq!((m.alpha_mode, m.alpha_cutoff, m.emissive, m.transmission), (AlphaMode::Mask, 0.25, [4., 2., 0.], 0.75));
    assert_eq!((m.reflectance, m.base_color), (Reflectance::SpecularGlossiness, [0., 1., 0., 0.5]));
    assert_eq!((m.specular, m.glossiness), ([1.0; 3], 0.25));
    assert_eq!(material(json!({"extensions": {"KHR_materials_unlit": {}}})).reflectance, Reflectance::Unlit);
}

#[test]
fn extras_hold_settings_beside_what_other_programs_keep_there() {
    let extras = json!({
        "color_key": "#ff00ff", "edge_fade": [40, 10], "tile_blend": true, "border_alpha": 0.5, "alpha_mode": "nested",
        "modulation_table": [[1, 0, 0], [0, 0, 1]], "stripes": "many", "author": {"tool": 3},
    });
    let scene = with_material(json!({"extras": extras})).load();
    let m = &scene.materials[0];
    assert_eq!((m.color_key, m.edge_fade, m.tile_blend), (Some([255, 0, 255]), Some([40.0, 10.0]), true));
    assert_eq!((m.border_alpha, m.alpha_mode, m.stripes), (Some(0.5), AlphaMode::Nested, None));
    assert_eq!((&m.modulation_table[..], scene.warnings.len()), (&[[1., 0., 0.], [0., 0., 1.]][..], 1));
    assert_warns(&scene, "material 0: in its extras, the setting \"stripes\"");
}

#[test]
fn pictures_of_each_format_are_decoded() {
    let formats = [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP].map(|format| encoded(&[TEAL; 4], format));
    for picture in formats.into_iter().chain([ktx2(TEAL)]) {
        let cells = base_map(&textured(&picture).load());
        assert!(cells[3].iter().zip(TEAL).all(|(a, b)| a.abs_diff(b) <= 2), "{cells:?}");
    }
    let inline = textured(b"").with("images/0", json!({"uri": data_uri(&png(&[TEAL]))}));
    assert_eq!(base_map(&inline.load()), [TEAL]);
}

#[test]
fn extensions_picture_goes_first_and_the_plain_one_stands_in_for_it() {
    for (extension, picture, expected) in
        [("KHR_texture_basisu", ktx2(TEAL), TEAL), ("EXT_texture_webp", b"RIFF".into(), [255; 4])]
    {
        let mut file = textured(&png(&[[255; 4]]));
        file.json["textures"][0]["extensions"][extension]["source"] = json!(file.texture(&picture));
        assert_eq!(base_map(&file.load())[0], expected);
    }
}

#[test]
fn only_used_pictures_are_decoded_and_a_lost_one_costs_a_warning() {
    let mut file = textured(&png(&[TEAL]));
    let broken = file.texture(b"not a picture");
    file.add("materials", json!({"normalTexture": {"index": broken}}));
    let scene = file.clone().with("materials/0/emissiveTexture", json!({"index": 0})).load();
    assert_eq!((scene.pictures.len(), scene.materials.len(), scene.warnings.len()), (1, 2, 0));

    let scene = file.with("materials/0/normalTexture", json!({"index": broken})).load();
    assert_warns(&scene, "image 1: it is not PNG");
    assert_eq!((base_map(&scene), &scene.materials[0].normal_map), (vec![TEAL], &None));
}

#[test]
fn ktx2_level_that_claims_more_than_its_size_is_not_unpacked() {
    let mut picture = ktx2(TEAL);
    // Zstandard, and a terabyte once unpacked.
    (picture[44], picture[101]) = (2, 1);
    assert_warns(&textured(&picture).load(), "too long for its size");
}

#[test]
fn sampler_and_transform_are_read() {
    let moved =
        json!({"KHR_texture_transform": {"offset": [0, 1], "rotation": std::f32::consts::FRAC_PI_2, "scale": [2, 3]}});
    let file = textured(&png(&[TEAL]))
        .with("samplers", json!([{"wrapS": 33071, "wrapT": 33648, "magFilter": 9728, "minFilter": 9985}]))
        .with("textures/0/sampler", json!(0))
        .with("materials/0/pbrMetallicRoughness/baseColorTexture/extensions", moved);
    let map = file.load().materials.remove(0).base_color_map.unwrap();
    assert_eq!((map.wrap, map.magnify), ([Wrap::Clamp, Wrap::Mirror], Filter::Nearest));
    assert_eq!((map.minify, map.levels), (Filter::Linear, Some(Filter::Nearest)));
    // A quarter turn takes u to the picture's top, and v to its right.
    assert_near(map.transform.transform_point2(Vec2::ONE).into(), [3.0, -1.0]);
}

#[test]
fn any_two_sets_of_texture_coordinates_are_kept() {
    for (color, normal) in [(0, 1), (1, 0), (3, 0), (1, 2), (3, 2), (2, 2)] {
        let mut file = textured(&png(&[TEAL]))
            .with("materials/0/pbrMetallicRoughness/baseColorTexture/texCoord", json!(color))
            .with("materials/0/normalTexture", json!({"index": 0, "texCoord": normal}))
            .with("materials/0/occlusionTexture", json!({"index": 0, "texCoord": 4}));
        for set in 1..5u8 {
            file.attribute(&format!("TEXCOORD_{set}"), |file| file.floats("VEC2", &[set.into(); 6]));
        }
        let scene = file.load();
        let seen: Vec<_> =
            scene.materials[0].textures().map(|map| scene.meshes[0].uvs[map.uv_set][0][0] as i32).collect();
        if color == normal {
            assert_eq!(seen, [color, normal, 4]);
        } else {
            assert_eq!(seen, [color, normal]);
            assert_warns(&scene, "TEXCOORD_4");
        }
    }
}
