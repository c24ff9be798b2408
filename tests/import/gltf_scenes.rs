//! glTF's nodes, scenes, cameras, lights, skins and animation.

use serde_json::json;
use subline::glam::{DVec3, Mat4, Vec3};
use subline::{LightKind, Projection, Scene};

use crate::builder::*;
use crate::support::*;

fn bounds(scene: &Scene) -> [[f32; 3]; 2] {
    scene.extent().bounds().unwrap().map(|corner| corner.as_vec3().into())
}

#[test]
fn nodes_keep_their_indices_and_their_transforms_nest() {
    let scene = Gltf::triangle()
        .with("nodes", json!([
            {"name": "leaf\u{7}", "mesh": 0, "scale": [2, 2, 2], "rotation": [0, 0, 1, 1], "translation": [0, 0, 5]},
            {"children": [0], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 3e7, 0, 0, 1]},
        ]))
        .with("scenes/0/nodes", json!([1]))
        .load();
    assert_eq!((scene.nodes[0].name.as_str(), scene.nodes[0].parent), ("leaf\u{fffd}", Some(1)));
    assert!(triangles(&scene)[0][1].distance(DVec3::new(3e7, 2.0, 5.0)) < 1e-6);
}

pub fn two_scenes() -> Gltf {
    let light = |index: usize| json!({"KHR_lights_punctual": {"light": index}});
    let lights = json!([
        {"type": "spot", "intensity": 7, "range": 9, "color": [1, 0, 0], "spot": {"innerConeAngle": 0.25}},
        {"type": "directional"},
    ]);
    Gltf::triangle()
        .with("extensions/KHR_lights_punctual/lights", lights)
        .with(
            "cameras",
            json!([
                {"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.25}},
                {"type": "orthographic", "name": "plan", "orthographic": {"xmag": 9, "ymag": 2, "znear": 0, "zfar": 8}},
            ]),
        )
        .with(
            "nodes",
            json!([
                {"mesh": 0, "camera": 1, "extensions": light(0)},
                {"name": "eye", "camera": 0, "translation": [0, 0, 3]},
                {"mesh": 0, "camera": 1, "extensions": light(1), "translation": [10, 0, 0]},
            ]),
        )
        .with("scenes", json!([{"nodes": [2]}, {"nodes": [0, 1]}]))
        .with("scene", json!(1))
}

#[test]
fn only_the_chosen_scene_acts() {
    let named = two_scenes().load();
    assert_eq!((named.nodes.len(), named.lights.len(), bounds(&named)[1]), (3, 1, [1., 1., 0.]));
    assert_warns(&named, "2 scenes");

    let choose = |scene| load_with("a.glb", two_scenes().glb(), |options| options.scene = Some(scene));
    let other = choose(0).unwrap();
    assert_eq!((other.cameras.len(), other.lights.len(), bounds(&other)[0]), (1, 1, [10., 0., 0.]));
    assert_eq!((other.lights[0].kind, other.lights[0].node), (LightKind::Directional, Some(2)));
    assert!(choose(2).unwrap_err().to_string().contains("no scene 2: the file has 2"));
}

#[test]
fn cameras_keep_the_files_order_and_lights_their_terms() {
    let scene = two_scenes().load();
    let [eye, plan] = [0, 1].map(|index| scene.camera(index).unwrap());
    assert_eq!((eye.name.as_str(), eye.eye.z, eye.near, eye.far), ("eye", 3.0, 0.25, f64::INFINITY));
    assert_eq!(eye.projection, Projection::Perspective(0.5f64.to_degrees()));
    assert_eq!((plan.name.as_str(), plan.projection, plan.far), ("plan", Projection::Orthographic(2.0), 8.0));
    let spot = &scene.lights[0];
    assert_eq!(spot.kind, LightKind::Spot(0.25f32.to_degrees(), 45.0));
    assert_eq!((spot.color, spot.intensity, spot.range), ([1., 0., 0.], 7.0, Some(9.0)));
}

#[test]
fn hidden_node_hides_its_children_and_a_blank_scene_says_so() {
    let hidden = json!({"children": [1], "extensions": {"KHR_node_visibility": {"visible": false}}});
    let scene = Gltf::triangle().with("nodes", json!([hidden, {"mesh": 0}])).load();
    assert_eq!(scene.triangle_count(), 0);
    assert_warns(&scene, "nothing to draw");
}

#[test]
fn nodes_that_are_no_forest_are_refused() {
    let refused = |nodes, words| assert_refused("a.glb", Gltf::triangle().with("nodes", nodes).glb(), &[words]);
    refused(json!([{"mesh": 0, "children": [1]}, {"children": [0]}]), "circle");
    refused(json!([{"children": [2]}, {"children": [2]}, {}]), "node 2: it has two parents");
    refused(json!([{"children": [5]}]), "node 5");
}

pub fn instanced() -> Gltf {
    let mut file = Gltf::triangle().with("nodes/0/translation", json!([0, 0, 1]));
    let attributes = json!({
        "TRANSLATION": file.floats("VEC3", &[0., 0., 0., 10., 0., 0.]),
        "ROTATION": file.floats("VEC4", &[0., 0., 0., 1., 0., 0., 1., 0.]),
        "SCALE": file.floats("VEC3", &[1., 1., 1., 3., 3., 3.]),
    });
    file.with("nodes/0/extensions/EXT_mesh_gpu_instancing/attributes", attributes)
}

#[test]
fn instances_are_moved_within_their_node() {
    let seconds: Vec<_> = triangles(&instanced().load()).iter().map(|triangle| triangle[1].to_array()).collect();
    assert_eq!(seconds, [[1., 0., 1.], [7., 0., 1.]]);
}

/// A triangle that half follows a joint, with a morph target, and one clip that moves both.
pub fn animated() -> Gltf {
    let mut file = Gltf::triangle();
    file.attribute("JOINTS_0", |file| file.accessor("VEC4", 5121, &[0u8, 1, 0, 0].repeat(3)));
    file.attribute("WEIGHTS_0", |file| file.accessor("VEC4", 5121, &[127u8, 127, 0, 0].repeat(3)));
    file.primitive()["targets"] = json!([{"POSITION": file.floats("VEC3", &[0., 0., 8.].repeat(3))}]);
    let bind = [Mat4::IDENTITY, Mat4::from_translation(Vec3::NEG_X)].map(|matrix| matrix.to_cols_array()).concat();
    let skin = json!({"joints": [1, 2], "inverseBindMatrices": file.floats("MAT4", &bind)});
    let times = file.floats("SCALAR", &[0., 2.]);
    let samplers = json!([
        {"input": times, "output": file.floats("VEC3", &[1., 0., 0., 13., 0., 0.])},
        {"input": times, "output": file.floats("SCALAR", &[0.5, 1.]), "interpolation": "STEP"},
    ]);
    let channels = json!([
        {"sampler": 0, "target": {"node": 2, "path": "translation"}},
        {"sampler": 1, "target": {"node": 0, "path": "weights"}},
    ]);
    let moved = Mat4::from_translation(Vec3::X).to_cols_array();
    file.with("nodes", json!([{"mesh": 0, "skin": 0}, {}, {"matrix": moved}]))
        .with("meshes/0/weights", json!([0.25]))
        .with("skins", json!([skin]))
        .with("animations", json!([{"name": "slide", "samplers": samplers, "channels": channels}]))
}

#[test]
fn skin_and_morph_target_follow_the_clip() {
    let mut scene = animated().load();
    assert_near(bounds(&scene)[0], [0., 0., 2.]);
    assert_eq!((scene.animations[0].name.as_str(), scene.animations[0].duration()), ("slide", 2.0));
    scene.animate(0, 1.0).unwrap();
    assert_near(bounds(&scene)[0], [3., 0., 4.]);
}

#[test]
fn bad_channel_costs_a_warning_but_a_bad_joint_the_file() {
    let scene = animated().with("animations/0/channels/0/target/path", json!("rotation")).load();
    assert_warns(&scene, "animation 0, channel 0");
    assert_eq!(scene.animations[0].channels.len(), 1);
    assert_refused("a.glb", animated().with("skins/0/joints", json!([1])).glb(), &["joint 1"]);
}
