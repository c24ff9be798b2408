//! glTF's material extensions, variants and animation pointers.

use std::f32::consts::FRAC_PI_2;

use serde_json::{Value, json};
use subline::glam::Vec2;
use subline::{LightKind, Material, Projection};

use crate::builder::*;
use crate::support::*;

fn with_materials(materials: Value) -> Gltf {
    let mut file = Gltf::triangle().with("materials", materials).with("meshes/0/primitives/0/material", json!(0));
    file.attribute("TEXCOORD_0", |file| file.floats("VEC2", &[0.0; 6]));
    file
}

#[test]
fn empty_extensions_change_nothing_and_may_be_required() {
    let names = "ior specular clearcoat sheen anisotropy iridescence volume dispersion diffuse_transmission";
    let names: Vec<_> = names.split(' ').map(|name| format!("KHR_materials_{name}")).collect();
    let extensions: Value = names.iter().map(|name| (name.clone(), json!({}))).collect();
    let file = with_materials(json!([{"extensions": extensions}, {}]));
    let scene = file.with("extensionsUsed", json!(names)).with("extensionsRequired", json!(names)).load();
    let mut expected = Material::default();
    (expected.metallic, expected.roughness, expected.double_sided) = (1.0, 1.0, false);
    assert_eq!((scene.materials, scene.warnings), (vec![expected; 2], Vec::new()));
}

#[test]
fn every_factor_and_map_reaches_its_field() {
    let map = |index: usize| json!({"index": index, "scale": 0.5});
    let mut file = with_materials(json!([{"extensions": {
        "KHR_materials_ior": {"ior": 2.25},
        "KHR_materials_specular": {"specularFactor": 0.5, "specularColorFactor": [1, 2, 3],
            "specularTexture": map(0), "specularColorTexture": map(1)},
        "KHR_materials_clearcoat": {"clearcoatFactor": 0.75, "clearcoatRoughnessFactor": 7,
            "clearcoatTexture": map(2), "clearcoatRoughnessTexture": map(3), "clearcoatNormalTexture": map(4)},
        "KHR_materials_sheen": {"sheenColorFactor": [0, 0.5, 1], "sheenRoughnessFactor": 0.25,
            "sheenColorTexture": map(5), "sheenRoughnessTexture": map(6)},
        "KHR_materials_anisotropy": {"anisotropyStrength": 0.125, "anisotropyRotation": FRAC_PI_2,
            "anisotropyTexture": map(7)},
        "KHR_materials_iridescence": {"iridescenceFactor": 0.375, "iridescenceIor": 1.75,
            "iridescenceThicknessMinimum": 900, "iridescenceThicknessMaximum": 50,
            "iridescenceTexture": map(8), "iridescenceThicknessTexture": map(9)},
        "KHR_materials_volume": {"thicknessFactor": 3, "attenuationDistance": 4, "attenuationColor": [0.5, 1, 0],
            "thicknessTexture": map(10)},
        "KHR_materials_dispersion": {"dispersion": 5},
        "KHR_materials_diffuse_transmission": {"diffuseTransmissionFactor": 0.625,
            "diffuseTransmissionColorFactor": [1, 0, 0.5],
            "diffuseTransmissionTexture": map(11), "diffuseTransmissionColorTexture": map(12)},
    }}]));
    (0..13).for_each(|level| _ = file.texture(&png(&[[level; 4]])));
    let scene = file.load();
    let m = &scene.materials[0];
    assert_eq!((m.ior, m.specular_weight, m.specular_color), (2.25, 0.5, [1.0, 2.0, 3.0]));
    assert_eq!([m.clearcoat, m.clearcoat_roughness, m.clearcoat_normal_scale], [0.75, 1.0, 0.5]);
    assert_eq!((m.sheen_color, m.sheen_roughness), ([0.0, 0.5, 1.0], 0.25));
    assert_near([m.anisotropy, m.anisotropy_rotation], [0.125, 90.0]);
    assert_eq!((m.iridescence, m.iridescence_ior, m.iridescence_thickness), (0.375, 1.75, [900.0, 50.0]));
    assert_eq!((m.thickness, m.attenuation_distance, m.attenuation_color), (3.0, Some(4.0), [0.5, 1.0, 0.0]));
    assert_eq!((m.dispersion, m.diffuse_transmission, m.diffuse_transmission_color), (5.0, 0.625, [1.0, 0.0, 0.5]));
    let maps = [
        &m.specular_weight_map,
        &m.specular_color_map,
        &m.clearcoat_map,
        &m.clearcoat_roughness_map,
        &m.clearcoat_normal_map,
        &m.sheen_color_map,
        &m.sheen_roughness_map,
        &m.anisotropy_map,
        &m.iridescence_map,
        &m.iridescence_thickness_map,
        &m.thickness_map,
        &m.diffuse_transmission_map,
        &m.diffuse_transmission_color_map,
    ];
    let levels = maps.map(|map| scene.pictures[map.as_ref().unwrap().picture].srgb8_at(0, 0)[0]);
    assert_eq!(levels, std::array::from_fn(|level| level as u8));
}

#[test]
fn a_variant_is_chosen_by_name_and_an_unknown_one_gets_the_list() {
    let mappings = json!({"mappings": [{"material": 1, "variants": [1]}]});
    let file = with_materials(json!([{}, {}]))
        .with("extensions/KHR_materials_variants/variants", json!([{"name": "plain"}, {"name": "Navy"}]))
        .with("meshes/0/primitives/0/extensions/KHR_materials_variants", mappings);
    let chosen = |name: &str| load_with("a.glb", file.glb(), |options| options.variant = Some(name.into()));
    assert_eq!((file.load().variants, file.load().meshes[0].material), (vec!["plain".into(), "Navy".into()], 0));
    assert_eq!(["plain", "Navy", "navy", "1"].map(|name| chosen(name).unwrap().meshes[0].material), [0, 1, 1, 1]);
    assert!(chosen("teal").unwrap_err().to_string().contains("plain, Navy"));
}

/// Adds a channel that goes through `values` from 0 to 2 seconds.
fn aim(file: &mut Gltf, pointer: &str, kind: &str, values: &[f32]) {
    let sampler = json!({"input": file.floats("SCALAR", &[0.0, 2.0]), "output": file.floats(kind, values)});
    if file.json["animations"].is_null() {
        file.json["animations"] = json!([{"channels": [], "samplers": []}]);
    }
    let clip = &mut file.json["animations"][0];
    let target = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
    let channel = json!({"sampler": clip["samplers"].as_array().unwrap().len(), "target": target});
    clip["samplers"].as_array_mut().unwrap().push(sampler);
    clip["channels"].as_array_mut().unwrap().push(channel);
}

#[test]
fn pointers_move_nodes_materials_maps_lights_and_cameras() {
    let transform = json!({"KHR_texture_transform": {"scale": [0, -2]}});
    let material = json!({"emissiveFactor": [1, 0.5, 0], "emissiveTexture": {"index": 0, "extensions": transform}});
    let mut file = with_materials(json!([material]))
        .with("cameras", json!([{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}]))
        .with("extensions/KHR_lights_punctual/lights", json!([{"type": "spot", "spot": {"innerConeAngle": 0.1}}]))
        .with("nodes/0/camera", json!(0))
        .with("nodes/0/extensions/KHR_lights_punctual/light", json!(0))
        .with("meshes/0/primitives/0/targets", json!([{"POSITION": 0}, {"POSITION": 0}]));
    file.texture(&png(&[[255; 4]]));
    let light = "/extensions/KHR_lights_punctual/lights/0";
    aim(&mut file, "/nodes/0/translation", "VEC3", &[0., 0., 0., 2., 4., 6.]);
    aim(&mut file, "/nodes/0/weights/1", "SCALAR", &[0., 1.]);
    aim(&mut file, "/materials/0/pbrMetallicRoughness/baseColorFactor", "VEC4", &[0., 0., 0., 0., 1., 0., 1., 1.]);
    aim(&mut file, "/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength", "SCALAR", &[0., 8.]);
    aim(&mut file, "/materials/0/extensions/KHR_materials_clearcoat/clearcoatFactor", "SCALAR", &[0., 0.5]);
    aim(&mut file, "/materials/0/emissiveTexture/extensions/KHR_texture_transform/offset", "VEC2", &[0., 0., 2., 6.]);
    aim(&mut file, &format!("{light}/intensity"), "SCALAR", &[0., 10.]);
    aim(&mut file, &format!("{light}/spot/outerConeAngle"), "SCALAR", &[0., FRAC_PI_2]);
    aim(&mut file, "/cameras/0/perspective/yfov", "SCALAR", &[0.0, FRAC_PI_2]);
    let mut scene = file.load();
    assert_eq!((scene.animations[0].duration(), scene.warnings.len()), (2.0, 0));
    // A moment at which everything is 0 must leave no trace.
    [0.0, 1.0].into_iter().for_each(|time| scene.animate(0, time).unwrap());

    let (node, m) = (&scene.nodes[0], &scene.materials[0]);
    assert_eq!((node.transform.translation.to_array(), &node.weights[..]), ([1.0, 2.0, 3.0], &[0.0, 0.5][..]));
    assert_eq!((m.base_color, m.emissive, m.clearcoat), ([0.5, 0.0, 0.5, 0.5], [4.0, 2.0, 0.0], 0.25));
    assert_near(m.emissive_map.as_ref().unwrap().transform.transform_point2(Vec2::ONE).into(), [1.0, 1.0]);
    let (LightKind::Spot(inner, outer), Projection::Perspective(fov)) =
        (scene.lights[0].kind, scene.cameras[0].projection)
    else {
        panic!("the light or the camera has changed its kind");
    };
    assert_near([scene.lights[0].intensity, inner, outer, fov as f32], [5.0, 0.1f32.to_degrees(), 45.0, 45.0]);
}

#[test]
fn a_pointer_to_nothing_or_with_the_wrong_width_costs_a_warning() {
    let mut file = with_materials(json!([{}]));
    aim(&mut file, "/materials/7/alphaCutoff", "SCALAR", &[0., 1.]);
    aim(&mut file, "/nodes/0/weights/4000000000", "SCALAR", &[0., 1.]);
    aim(&mut file, "/materials/0/emissiveFactor", "SCALAR", &[0., 1.]);
    let mut scene = file.load();
    for words in ["/materials/7/alphaCutoff", "4000000000", "channel 2: its keyframes"] {
        assert_warns(&scene, words);
    }
    scene.animate(0, 1.0).unwrap();
    assert_eq!(scene.materials[0].emissive, [0.0; 3]);
}
