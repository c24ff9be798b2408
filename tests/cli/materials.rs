//! Variants, animated materials and backgrounds.

use serde_json::json;
use subline::Picture;

use crate::Desk;

/// `two.gltf`: a red square like the card, which is blue in the variant `navy`. In a second, its clip fades it from red
/// to nothing.
fn with_two_materials() -> Desk {
    let desk = Desk::new();
    let corners = [-1., -1., 0., 1., -1., 0., -1., 1., 0., 1., 1., 0.];
    let numbers: Vec<f32> = [&corners[..], &[0., 1.], &[1., 0., 0., 1., 1., 0., 0., 0.]].concat();
    desk.write("two.bin", bytemuck::cast_slice(&numbers));
    let floats = |offset: u32, kind: &str, count: u32| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "type": kind, "count": count});
    let material = |color: [u8; 4]| json!({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": color}});
    let mappings = json!({"KHR_materials_variants": {"mappings": [{"material": 1, "variants": [0]}]}});
    let pointer = json!({"KHR_animation_pointer": {"pointer": "/materials/0/pbrMetallicRoughness/baseColorFactor"}});
    let file = json!({
        "asset": {"version": "2.0"},
        "extensionsRequired": ["KHR_materials_variants", "KHR_animation_pointer"],
        "extensions": {"KHR_materials_variants": {"variants": [{"name": "navy"}]}},
        "buffers": [{"uri": "two.bin", "byteLength": 88}],
        "bufferViews": [{"buffer": 0, "byteLength": 88}],
        "accessors": [floats(0, "VEC3", 4), floats(48, "SCALAR", 2), floats(56, "VEC4", 2)],
        "materials": [material([1, 0, 0, 1]), material([0, 0, 1, 1])],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5, "material": 0, "extensions": mappings}]}],
        "nodes": [{"mesh": 0}],
        "animations": [{
            "samplers": [{"input": 1, "output": 2}],
            "channels": [{"sampler": 0, "target": {"path": "pointer", "extensions": pointer}}],
        }],
    });
    desk.write("two.gltf", file.to_string());
    desk
}

#[test]
fn a_variant_is_listed_chosen_and_checked() {
    let desk = with_two_materials();
    let listed = desk.command("info two.gltf").output().unwrap().stdout;
    assert!(String::from_utf8(listed).unwrap().contains("\"navy\""));
    desk.run("render two.gltf FRONT --variant navy -o a.png", 0);
    assert_eq!(desk.picture("a.png").srgb8_at(8, 4), [0, 0, 255, 255]);
    assert!(desk.run("render two.gltf FRONT --variant teal -o a.png", 1).contains("navy"));
}

#[test]
fn a_clip_fades_a_material_that_was_solid_when_it_was_uploaded() {
    let desk = with_two_materials();
    desk.run("render two.gltf FRONT --fps 4 --frames 0..4 -o f%d.png", 0);
    for (frame, light) in [1.0, 0.75, 0.5, 0.25].into_iter().enumerate() {
        let red = desk.picture(&format!("f{frame}.png")).linear_at(8, 4)[0];
        assert!((red - light).abs() < 0.01, "frame {frame}: {red}");
    }
}

#[test]
fn the_background_may_be_a_picture_or_the_environment() {
    let desk = Desk::new();
    Picture::from_fn([4, 2], |_, _| [10, 120, 200, 255]).save(desk.path("sky.png")).unwrap();
    let view = "render card.obj --size 16x8 --eye 0,0,5 --ortho-height 2 -o a.png";
    for background in ["sky.png", "environment --environment sky.png --exposure 1 --tone-map none --background-blur 1"]
    {
        desk.run(&format!("{view} --background {background}"), 0);
        assert_eq!(desk.picture("a.png").srgb8_at(0, 0), [10, 120, 200, 255], "{background}");
    }
    assert!(desk.run(&format!("{view} --background gone.png"), 1).contains("gone.png"));
    assert!(desk.run(&format!("{view} --background teal"), 2).contains("environment"));
    assert!(desk.run(&format!("{view} --background-blur 0.5"), 2).contains("no effect"));
}
