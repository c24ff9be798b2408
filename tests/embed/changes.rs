//! What changes from frame to frame: meshes, nodes, lights, pictures, the need for memory, and the device.

use subline::{Error, Exposure, FrameStatus, Light, Material, Mesh, Picture, Reflectance, Target, ToneMap, Transform};
use wgpu::TextureFormat::{Rgba8Unorm, Rgba32Float};

use crate::host::*;

fn red() -> Material {
    Material::unlit([1.0, 0.0, 0.0])
}

#[test]
fn replaced_meshes_and_moved_nodes_show_in_the_next_frame() {
    let (mut host, view, mut scene) = (Host::new(), front_view(), scene_of(square(16.0), red()));
    let mut uploaded = host.renderer.upload(&scene).unwrap();
    assert!(host.draw(&uploaded, &view) == red_box(16..48, 16..48));

    scene.meshes[0] = square(4.0);
    scene.add_mesh(Mesh::card([8.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0], 0));
    host.renderer.replace_meshes(&mut uploaded, &scene).unwrap();
    assert!(host.draw(&uploaded, &view) == red_box(28..44, 28..36));

    scene.nodes.iter_mut().for_each(|node| node.transform = Transform::at([-10.0, 20.0, 0.0]));
    host.renderer.update(&mut uploaded, &scene).unwrap();
    assert!(host.draw(&uploaded, &view) == red_box(18..34, 8..16));

    scene.nodes.clear();
    host.renderer.replace_meshes(&mut uploaded, &scene).unwrap();
    assert!(host.draw(&uploaded, &view) == red_box(0..0, 0..0));
}

/// The renderer is given a lie about the mesh that is not named, which would show if that one were sent.
#[test]
fn new_vertices_are_sent_only_for_the_meshes_that_are_named() {
    let (mut host, view, mut scene) = (Host::new(), front_view(), scene_of(square(4.0), red()));
    // So many that the second mesh lies across two rows of the tables.
    scene.meshes[0].positions.resize(8190, [0.0; 3]);
    (scene.meshes[0].normals, scene.meshes[0].uvs) = Default::default();
    let card = |x, half| Mesh::card([x, 0.0, 0.0], [half, 0.0, 0.0], [0.0, 4.0, 0.0], 0);
    scene.add_mesh(card(8.0, 4.0));
    let mut uploaded = host.renderer.upload(&scene).unwrap();
    assert!(host.draw(&uploaded, &view) == red_box(28..44, 28..36));

    scene.meshes[0].positions.iter_mut().for_each(|position| position[0] -= 8.0);
    scene.meshes[1] = card(12.0, 8.0);
    host.renderer.replace_vertices(&mut uploaded, &scene, &[1]).unwrap();
    assert!(host.draw(&uploaded, &view) == red_box(28..52, 28..36));

    // With no area it has fewer triangles, and everything moves up.
    scene.meshes[1] = card(12.0, 0.0);
    host.renderer.replace_vertices(&mut uploaded, &scene, &[1]).unwrap();
    assert!(host.draw(&uploaded, &view) == red_box(20..28, 28..36));
    assert!(matches!(host.renderer.replace_vertices(&mut uploaded, &scene, &[2]), Err(Error::Mismatch(_))));
}

#[test]
fn a_light_moved_twice_as_far_gives_a_quarter() {
    let mut matt = Material::lit([1.0; 3]);
    matt.reflectance = Reflectance::Phong;
    let (mut host, mut view, mut scene) = (Host::new(), front_view(), scene_of(square(16.0), matt));
    (view.settings.ambient, view.settings.exposure, view.settings.tone_map) =
        (0.0, Exposure::Fixed(1.0), ToneMap::Clip);
    scene.lights.push(Light::point([0.5, -0.5, 10.0], 80.0));
    let mut uploaded = host.renderer.upload(&scene).unwrap();
    let near = at(&host.try_draw::<[f32; 4]>(&uploaded, &view, Rgba32Float).1, 32, 32)[0];
    scene.lights[0].position.z = 20.0;
    host.renderer.update(&mut uploaded, &scene).unwrap();
    let far = at(&host.try_draw::<[f32; 4]>(&uploaded, &view, Rgba32Float).1, 32, 32)[0];
    assert!((near / far - 4.0).abs() < 0.15, "{near} and {far}");
}

#[test]
fn a_replaced_picture_shows_and_one_of_another_size_is_refused() {
    let (mut host, view, mut scene) = (Host::new(), front_view(), scene_of(square(16.0), Material::unlit([1.0; 3])));
    scene.materials[0].base_color_map = Some(scene.add_texture(Picture::from_fn([128; 2], |_, _| [0, 0, 255, 255])));
    let mut uploaded = host.renderer.upload(&scene).unwrap();
    assert_eq!(at(&host.draw(&uploaded, &view), 32, 32), [0, 0, 255, 255]);
    host.renderer.replace_picture(&mut uploaded, 0, &Picture::from_fn([128; 2], |_, _| RED)).unwrap();
    assert!(host.renderer.replace_picture(&mut uploaded, 0, &Picture::from_fn([8; 2], |_, _| BLACK)).is_err());
    assert!(host.draw(&uploaded, &view) == red_box(16..48, 16..48));
}

#[test]
fn an_overflowed_frame_says_so_and_later_ones_become_whole() {
    let (mut host, mut view, mut scene) = (Host::new(), front_view(), scene_of(square(32.0), red()));
    // Many layers, which the first frame does not see.
    let layer = |index: u8| subline::glam::DMat4::from_translation([0.0, 0.0, -f64::from(index)].into());
    scene.nodes[0].instances = (0..100).map(layer).collect();
    let uploaded = host.renderer.upload(&scene).unwrap();
    view.camera.eye.x = 1000.0;
    assert!(host.draw(&uploaded, &view) == red_box(0..0, 0..0));

    view.camera.eye.x = 0.0;
    let frames: Vec<_> = (0..8).map(|_| host.try_draw::<[u8; 4]>(&uploaded, &view, Rgba8Unorm)).collect();
    assert_eq!([frames[0].0, frames[7].0], [FrameStatus::Overflowed, FrameStatus::Whole]);
    for (status, pixels) in frames.into_iter().skip_while(|(status, _)| *status == FrameStatus::Overflowed) {
        assert!(status == FrameStatus::Whole && pixels == red_box(0..SIDE, 0..SIDE));
    }
}

#[test]
fn a_scene_of_another_device_is_refused() {
    let uploaded = Host::new().renderer.upload(&scene_of(square(8.0), red())).unwrap();
    assert!(matches!(Host::new().renderer.render_image(&uploaded, &front_view()), Err(Error::Mismatch(_))));
}

#[test]
fn a_destroyed_device_gives_errors() {
    let (mut host, view, scene) = (Host::new(), front_view(), scene_of(square(8.0), red()));
    let (mut uploaded, color) = (host.renderer.upload(&scene).unwrap(), host.texture(Rgba8Unorm, [SIDE; 2]));
    host.draw(&uploaded, &view);
    host.device.destroy();
    let renderer = &mut host.renderer;
    let results = [
        ("draw", renderer.draw(&uploaded, &view, Target::new(&color)).and_then(|frame| frame.wait()).map(drop)),
        ("render_image", renderer.render_image(&uploaded, &view).map(drop)),
        ("render_texture", renderer.render_texture(&uploaded, &view).map(drop)),
        ("render_data", renderer.render_data(&uploaded, &view).map(drop)),
        ("inspect", renderer.inspect(&uploaded, &view, [1, 1]).map(drop)),
        // These wait for nothing, so the loss may not show before the next frame.
        (
            "replace_meshes",
            renderer
                .replace_meshes(&mut uploaded, &scene)
                .and_then(|()| renderer.render_image(&uploaded, &view))
                .map(drop),
        ),
        ("upload", renderer.upload(&scene).and_then(|scene| renderer.render_image(&scene, &view)).map(drop)),
    ];
    for (call, result) in results {
        assert!(matches!(result, Err(Error::Gpu(_))), "{call} gave {result:?}");
    }
}

#[test]
fn a_region_of_frosted_glass_follows_what_moves_behind_it() {
    let (mut host, whole) = (Host::new(), front_view());
    let mut scene = scene_of(square(8.0), red());
    let mut frosted = Material::default();
    frosted.transmission = 1.0;
    let glass = scene.add_material(frosted);
    scene.add_mesh(Mesh::card([0.0, 0.0, 1.0], [30.0, 0.0, 0.0], [0.0, 30.0, 0.0], glass));
    let mut uploaded = host.renderer.upload(&scene).unwrap();
    let mut top = whole.clone();
    top.region = Some(subline::Region { origin: [0, 0], size: [64, 24] });
    // The later frames are not waited for.
    let frames = [0.0, 6.0, -6.0].map(|x| {
        scene.nodes[0].transform = Transform::at([x, 0.0, 0.0]);
        host.renderer.update(&mut uploaded, &scene).unwrap();
        let part = host.draw(&uploaded, &top);
        assert!(part == host.draw(&uploaded, &whole)[..part.len()], "at {x}");
        part
    });
    assert!(frames[0] != frames[1]);
}
