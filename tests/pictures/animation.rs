//! Nodes, skins and morph targets, posed on the device.

use subline::glam::{DMat4, DVec3, Quat, Vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn clip(channels: impl IntoIterator<Item = Channel>) -> Animation {
    Animation::default().with(|animation| animation.channels.extend(channels))
}

fn turning(node: usize, end: Quat) -> Channel {
    Channel::new(node, Property::Rotation, vec![0.0, 1.0], [Quat::IDENTITY.to_array(), end.to_array()].concat())
}

fn studio_view() -> View {
    view_from([1.0, 1.5, 4.5], [0.0; 3], [72, 64])
        .with(|view| (view.settings.ambient, view.settings.background) = (1.0, Some([0.1; 3])))
}

/// Uploads once, then takes each moment to the device as an update.
#[track_caller]
fn assert_moves_like_reference(mut scene: Scene, view: &View, limit: Limit) {
    let mut uploaded = renderer().upload(&scene).unwrap();
    let mut before = None;
    for time in [0.0, 0.4, 1.0] {
        scene.animate(0, time).unwrap();
        let expected = reference::render(&scene, view);
        assert_ne!(before.replace(expected.clone()).as_ref(), Some(&expected), "nothing moves");
        let mut renderer = renderer();
        renderer.update(&mut uploaded, &scene).unwrap();
        assert_alike(&format!("at {time} s"), &expected, &renderer.render_image(&uploaded, view).unwrap(), limit);
    }
}

/// A ball whose upper half follows one joint and whose lower half another, in two sets of joints.
fn skinned() -> Scene {
    let mut mesh = ball([0.0; 3], 0.8, 24);
    let upper = |position: &[f32; 3]| (position[1] + 0.5).clamp(0.0, 1.0);
    mesh.joints = vec![vec![[0, 1, 0, 0]; mesh.positions.len()], vec![[0, 0, 0, 1]; mesh.positions.len()]];
    mesh.weights = vec![
        mesh.positions.iter().map(upper).map(|upper| [1.0 - upper, upper / 2.0, 0.0, 0.0]).collect(),
        mesh.positions.iter().map(upper).map(|upper| [0.0, 0.0, 0.0, upper / 2.0]).collect(),
    ];
    let mut scene = scene_of([(mesh, plastic([0.8, 0.4, 0.2], 0.6))]);
    let hip = scene.add_node(Node::default());
    let knee = scene
        .add_node(Node::default().with(|n| (n.parent, n.transform) = (Some(hip), Transform::at([0.0, -0.2, 0.0]))));
    let joints = vec![(hip, DMat4::IDENTITY), (knee, DMat4::from_translation(DVec3::Y * 0.5))];
    scene.skins.push(Skin::default().with(|skin| skin.joints = joints));
    // A skinned mesh ignores its own node's transform.
    (scene.nodes[0].skin, scene.nodes[0].transform) = (Some(0), Transform::at([9.0, 0.0, 0.0]));
    let stride = Channel::new(hip, Property::Translation, vec![0.0, 1.0], vec![0.0, 0.0, 0.0, 0.9, 0.0, 0.0]);
    scene.animations.push(clip([stride, turning(knee, Quat::from_rotation_z(0.7))]));
    scene
}

fn add_morphs(scene: &mut Scene) {
    let mesh = &mut scene.meshes[0];
    let scaled = |list: &[[f32; 3]], by: Vec3| list.iter().map(|&item| (Vec3::from(item) * by).into()).collect();
    let stretch = MorphTarget::default().with(|target| {
        (target.positions, target.normals) = (scaled(&mesh.positions, Vec3::X), scaled(&mesh.normals, Vec3::X * -0.5));
    });
    let squash = MorphTarget::default().with(|target| target.positions = scaled(&mesh.positions, Vec3::Y * -0.4));
    mesh.morph_targets = vec![stretch, squash];
    scene.animations[0].channels.push(Channel::new(0, Property::Weights, vec![0.0, 1.0], vec![0.0, 1.0, 0.8, -0.5]));
}

#[test]
fn a_hierarchy_of_nodes_moves_and_may_turn_into_its_mirror_image() {
    let one_sided = plastic([0.3, 0.6, 0.8], 0.6).with(|material| material.double_sided = false);
    let mut scene =
        scene_of([(builtin::cuboid([1.0; 3], 0), one_sided.clone()), (ball([1.0, 0.5, 0.0], 0.4, 16), one_sided)]);
    scene.nodes[1].parent = Some(0);
    let mirroring = Channel::new(0, Property::Scale, vec![0.0, 1.0], vec![1.0, 1.0, 1.0, -0.8, 1.3, 1.0]);
    scene.animations.push(clip([turning(0, Quat::from_rotation_y(1.0)), mirroring]));
    assert_moves_like_reference(scene, &studio_view(), SHADED);
}

#[test]
fn a_skin_follows_its_joints() {
    assert_moves_like_reference(skinned(), &studio_view(), SHADED);
}

#[test]
fn morph_targets_move_positions_and_normals() {
    let mut scene = scene_of([(ball([0.0; 3], 0.8, 24), plastic([0.8, 0.4, 0.2], 0.6))]);
    scene.animations.push(clip([]));
    // The same mesh again, with weights of its own.
    scene.add_node(
        scene.nodes[0].clone().with(|n| (n.transform, n.weights) = (Transform::at([0.0, 1.0, -1.0]), vec![-0.5])),
    );
    assert_moves_like_reference(scene.with(add_morphs), &studio_view(), SHADED);
}

#[test]
fn a_morphed_skin_takes_its_shadow_along_and_a_light_can_move() {
    let mut scene = skinned().with(add_morphs);
    let below = add(&mut scene, floor(5.0), plastic([0.7; 3], 0.8));
    scene.nodes[below].transform = Transform::at([0.0, -1.0, 0.0]);
    let lamp = scene.add_node(Node::default());
    scene.lights.push(Light::point([0.5, 4.0, 2.0], 40.0).with(|light| light.node = Some(lamp)));
    scene.animations[0].channels.push(turning(lamp, Quat::from_rotation_z(0.4)));
    let view = studio_view().with(|view| view.settings.shadows = Shadows::Fine);
    assert_moves_like_reference(scene, &view, Limit { rms: 2.5, most: (96.0, 5.0) });
}

#[test]
fn replaced_meshes_show_whether_they_are_more_or_fewer() {
    let mut scene = scene_of([(square(0.0), Material::unlit(WHITE))]);
    let (mut uploaded, view) = (renderer().upload(&scene).unwrap(), flat_view([48, 48]));
    for segments in [20, 4] {
        scene.meshes[0] = motley(&ball([0.0; 3], 0.9, segments), &mut Dice(1));
        let mut renderer = renderer();
        renderer.replace_meshes(&mut uploaded, &scene).unwrap();
        let actual = renderer.render_image(&uploaded, &view).unwrap();
        assert_alike(&format!("{segments}"), &reference::render(&scene, &view), &actual, SHADED);
    }
}
