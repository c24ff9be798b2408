//! The reference against values worked out on paper.

use std::f32::consts::PI;

use glam::{DMat4, DVec3};

use super::*;
use crate::*;

/// An orthographic view down -Z from z = 5, of -1 to 1 in x and y, with light as it is and none around.
fn plain_view(side: u32) -> View {
    let camera = Camera::look_at([0.0, 0.0, 5.0], [0.0; 3], Axis::PlusY).with_projection(Projection::Orthographic(1.0));
    let settings = Settings {
        background: Some([0.0; 3]),
        ambient: 0.0,
        exposure: Exposure::Fixed(1.0),
        tone_map: ToneMap::Unbounded,
        precision: Precision::Linear,
        ..Settings::default()
    };
    View { settings, ..View::new(camera, [side; 2]) }
}

fn add_card(scene: &mut Scene, z: f32, material: Material) -> usize {
    let material = scene.add_material(material);
    scene.add_mesh(Mesh::card([0.0, 0.0, z], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], material))
}

fn cards(materials: impl IntoIterator<Item = Material>) -> Scene {
    let mut scene = Scene::default();
    for (index, material) in materials.into_iter().enumerate() {
        add_card(&mut scene, -(index as f32), material);
    }
    scene
}

fn middle(scene: &Scene, view: &View) -> [f32; 4] {
    let settings = Settings { samples: Samples::X1, ..view.settings.clone() };
    render(scene, &View { settings, size: [1, 1], ..view.clone() }).linear_at(0, 0)
}

fn mean_red(picture: &Picture) -> f32 {
    let pixels = picture.to_linear();
    pixels.iter().map(|pixel| pixel[0]).sum::<f32>() / pixels.len() as f32
}

#[track_caller]
fn assert_near<const N: usize>(actual: &[f32], expected: [f32; N], tolerance: f32) {
    assert!(actual.len() >= N, "{actual:?} is shorter than {expected:?}");
    assert!(actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= tolerance), "{actual:?} is not {expected:?}");
}

#[test]
fn a_triangle_covers_its_area() {
    let mut scene = Scene::default();
    let white = scene.add_material(Material::unlit([1.0; 3]));
    scene.add_mesh(Mesh::polygon(&[[-0.9, -0.7, 0.0], [0.8, -0.7, 1.0], [0.13, 0.5, -1.0]], white));
    let picture = Reference::new(&scene).unwrap().render_grid(&plain_view(16), 16).unwrap();
    assert_near(&[mean_red(&picture)], [1.7 * 1.2 / 2.0 / 4.0], 2e-4);
}

#[test]
fn perspective_shrinks_with_distance_and_near_and_far_cut() {
    let (scene, mut view) = (cards([Material::unlit([1.0; 3])]), plain_view(10));
    view.camera.projection = Projection::Perspective(90.0);
    assert_near(&[mean_red(&render(&scene, &view))], [1.0 / 25.0], 1e-6);
    for (near, far) in [(5.1, 9.0), (1.0, 4.9)] {
        (view.camera.near, view.camera.far) = (near, far);
        assert_eq!(mean_red(&render(&scene, &view)), 0.0);
    }
}

#[test]
fn layers_composite_front_to_back_and_count_once_on_a_shared_edge() {
    let tinted = Material { filter: [1.0, 1.0, 0.5], ..Material::unlit([0.0, 1.0, 0.0]).translucent(0.25) };
    let scene = cards([Material::unlit([1.0, 0.0, 0.0]).translucent(0.5), tinted, Material::unlit([0.0, 0.0, 1.0])]);
    assert_near(&middle(&scene, &plain_view(1)), [0.5, 0.125, 0.1875, 1.0], 1e-6);
}

#[test]
fn a_transparent_background_gives_straight_alpha() {
    let mut view = plain_view(1);
    view.settings.background = None;
    assert_near(&middle(&cards([Material::unlit([0.8; 3]).translucent(0.25)]), &view), [0.8, 0.8, 0.8, 0.25], 1e-6);
}

#[test]
fn a_mirrored_node_keeps_its_front_and_equal_depths_follow_the_rule() {
    let mut scene = Scene::default();
    let back = add_card(&mut scene, 0.0, Material::unlit([1.0, 0.0, 0.0]));
    scene.nodes[back].transform.scale = DVec3::new(-1.0, 1.0, -1.0);
    let mirrored = add_card(&mut scene, 0.0, Material { double_sided: false, ..Material::unlit([0.0, 1.0, 0.0]) });
    scene.nodes[mirrored].transform.scale.x = -1.0;
    add_card(&mut scene, 0.0, Material::unlit([0.0, 0.0, 1.0]));
    assert_near(&middle(&scene, &plain_view(1)), [0.0, 1.0, 0.0], 0.0);
}

fn row_of_cells(cells: &[[u8; 4]], wrap: Wrap, material: Material) -> Scene {
    let mut scene = Scene::default();
    let texture = scene.add_texture(Picture::from_srgb8([cells.len() as u32, 1], cells.into()).unwrap()).wrapped(wrap);
    add_card(&mut scene, 0.0, material.textured(texture));
    scene
}

fn reds(scene: &Scene, width: u32) -> Vec<f32> {
    let mut view = plain_view(width);
    view.settings.samples = Samples::X1;
    render(scene, &view).to_linear()[..width as usize].iter().map(|pixel| pixel[0]).collect()
}

#[test]
fn smoothing_is_bilinear_in_linear_light_with_each_wrap() {
    let row = |wrap| reds(&row_of_cells(&[[0, 0, 0, 255], [255; 4]], wrap, Material::unlit([1.0; 3])), 4);
    assert_near(&row(Wrap::Repeat), [0.25, 0.25, 0.75, 0.75], 1e-5);
    assert_near(&row(Wrap::Clamp), [0.0, 0.25, 0.75, 1.0], 1e-5);
    assert_near(&row(Wrap::Mirror), [0.0, 0.25, 0.75, 1.0], 1e-5);
}

#[test]
fn a_transparent_or_keyed_cell_lends_no_colour() {
    let blended = Material::unlit([1.0; 3]).translucent(1.0);
    let keyed = Material { color_key: Some([0; 3]), ..blended.clone() };
    for (alpha, material) in [(0, blended), (255, keyed)] {
        let scene = row_of_cells(&[[0, 0, 0, alpha], [255; 4]], Wrap::Clamp, material);
        assert_near(&reds(&scene, 4), [0.0, 0.25, 0.75, 1.0], 1e-5);
    }
}

#[test]
fn tile_blending_mixes_five_cells_with_their_mirror_images() {
    let cells = [[[255; 4]; 6], [[0, 0, 0, 255]; 6]].concat();
    let scene = row_of_cells(&cells, Wrap::Repeat, Material { tile_blend: true, ..Material::unlit([1.0; 3]) });
    assert_near(&reds(&scene, 12), [0.55, 0.65, 0.75, 0.85, 0.95, 1.0, 0.0, 0.05, 0.15, 0.25, 0.35, 0.45], 1e-5);
}

#[test]
fn stripes_feed_the_tables() {
    let material = Material {
        stripes: Some(Stripes::new([2.0, 0.0], 0.5)),
        alpha_table: vec![0.5, 1.0],
        modulation_table: vec![[0.2; 3], [0.9; 3]],
        ..Material::unlit([1.0; 3])
    };
    assert_near(&reds(&cards([material]), 4), [0.9, 0.1, 0.9, 0.1], 1e-6);
}

#[test]
fn a_surface_halfway_between_its_two_angles_is_half_faded() {
    let mut scene = cards([Material { edge_fade: Some(Material::EDGE_FADE), ..Material::unlit([1.0; 3]) }]);
    scene.nodes[0].transform.rotation = glam::DQuat::from_rotation_y((90.0f64 - 27.0).to_radians());
    assert_near(&middle(&scene, &plain_view(1)), [0.5], 1e-6);
}

/// What a white card of roughness 1 gives back of 1 lux, with eye and light on its normal: D = 1/π and Vis = 1/4.
const MATT: f32 = (0.96 + 0.04 / 4.0) / PI;

fn matt_card_under(light: Light) -> Scene {
    Scene { lights: vec![light], ..cards([Material { roughness: 1.0, ..Material::default() }]) }
}

#[test]
fn each_model_gives_its_value_along_the_normal() {
    let model = |reflectance| Material { reflectance, specular: [0.5; 3], glossiness: 0.5, ..Material::lit([0.8; 3]) };
    // At roughness ½, D Vis = 16 / π / 4.
    let cases = [
        (Material { metallic: 1.0, ..Material::lit([0.8; 3]) }, 0.8 * 4.0),
        (model(Reflectance::MetallicRoughness), 0.96 * 0.8 + 0.04 * 4.0),
        (model(Reflectance::SpecularGlossiness), 0.96 * 0.4 + 0.5 * 4.0),
        (model(Reflectance::Phong), 0.8 + 0.5),
    ];
    for (material, expected) in cases {
        let scene = Scene { lights: vec![Light::directional([0.0, 0.0, -1.0], PI)], ..cards([material]) };
        assert_near(&middle(&scene, &plain_view(1)), [expected], 1e-5);
    }
}

#[test]
fn lights_fall_off_with_distance_range_and_cone() {
    let bulb = Light::point([0.0, 0.0, 2.0], 4.0);
    let aside = Light { direction: DVec3::new(0.75f64.sqrt(), 0.0, -0.5), ..bulb.clone() };
    let cases = [
        (bulb.clone(), 1.0),
        (Light { range: Some(4.0), ..bulb }, 15.0 / 16.0),
        (Light { kind: LightKind::Spot(0.0, 90.0), ..aside.clone() }, 0.25),
        (Light { kind: LightKind::SpotExponent(3.0), ..aside }, 0.125),
    ];
    for (light, lux) in cases {
        assert_near(&middle(&matt_card_under(light), &plain_view(1)), [MATT * lux], 1e-5);
    }
}

#[test]
fn a_normal_map_tilts_towards_the_top_of_its_picture() {
    let mut scene = cards([Material { reflectance: Reflectance::Phong, ..Material::default() }]);
    let tilt = Picture::from_linear([1, 1], vec![[0.5, 0.8, 0.9, 1.0]]).unwrap();
    scene.materials[0].normal_map = Some(scene.add_texture(tilt));
    scene.lights.push(Light::directional([0.0, -1.0, 0.0], PI));
    assert_near(&middle(&scene, &plain_view(1)), [0.6], 1e-6);
    scene.meshes[0].tangents = vec![[1.0, 0.0, 0.0, 1.0]; 4];
    assert_near(&middle(&scene, &plain_view(1)), [0.6], 1e-6);
}

#[test]
fn glass_tints_its_shadow_and_the_ground_darkens() {
    let mut scene = matt_card_under(Light::directional([0.0, 0.0, -1.0], 1.0));
    // Behind the eye, so that only its shadow shows.
    add_card(&mut scene, 6.0, Material { transmission: 1.0, ..Material::lit([1.0, 0.5, 0.0]) });
    let mut view = plain_view(1);
    view.settings.shadows = Shadows::Fine;
    assert_near(&middle(&scene, &view), [MATT, MATT / 2.0, 0.0], 1e-6);
    scene.materials[0].reflectance = Reflectance::ShadowCatcher;
    view.settings.background = None;
    assert_near(&middle(&scene, &view), [0.0, 0.0, 0.0, 0.375], 1e-6);
}

#[test]
fn a_panorama_is_upright_and_weighted_by_the_cosine() {
    // Radiance 1 + d·a. Under a cosine lobe, the mean of d is two thirds of the normal.
    let cell = |index: u32| {
        let (turn, fall) = (((index % 64) as f32 + 0.5) / 32.0 * PI - PI, ((index / 64) as f32 + 0.5) / 32.0 * PI);
        [1.0 + fall.sin() * turn.sin(), 1.0 + fall.cos(), 1.0 - fall.sin() * turn.cos(), 1.0]
    };
    let environment = Some(Picture::from_linear([64, 32], (0..64 * 32).map(cell).collect()).unwrap());
    let mut scene =
        Scene { environment, ..cards([Material { reflectance: Reflectance::Phong, ..Material::default() }]) };
    scene.meshes[0].normals = vec![[0.36, 0.48, 0.8]; 4];
    let mut view = plain_view(1);
    view.settings.ambient = 1.0;
    assert_near(&middle(&scene, &view), [1.24, 1.32, 1.0 + 1.6 / 3.0], 3e-3);
    // A mirror shows the direction 2 (N·V) N - V.
    scene.materials[0] = Material { metallic: 1.0, roughness: 0.0, ..Material::default() };
    assert_near(&middle(&scene, &view), [1.576, 1.768, 1.28], 5e-3);
}

#[test]
fn the_neutral_tone_map_keeps_mid_tones_and_rolls_off_white() {
    let mapped = |grey: f64| light::tone_mapped(DVec3::splat(grey), ToneMap::Neutral).x as f32;
    assert_near(&[mapped(0.04), mapped(0.54), mapped(1.04)], [0.01, 0.5, 0.88], 1e-6);
}

#[test]
fn a_morph_moves_a_vertex_before_its_joints_do() {
    let mut scene = cards([Material::default()]);
    let mesh = &mut scene.meshes[0];
    mesh.morph_targets = vec![MorphTarget { positions: vec![[0.0, 0.0, 2.0]; 4], ..MorphTarget::default() }];
    (mesh.joints, mesh.weights) = (vec![vec![[0, 1, 0, 0]; 4]], vec![vec![[0.5, 0.5, 0.0, 0.0]; 4]]);
    scene.skins.push(Skin { joints: vec![(0, DMat4::IDENTITY), (0, DMat4::from_scale(DVec3::splat(3.0)))] });
    (scene.nodes[0].skin, scene.nodes[0].weights) = (Some(0), vec![0.5]);
    let data = Reference::new(&scene).unwrap().render_data(&plain_view(2)).unwrap();
    assert_near(&[data.depth[0], data.uvs[0][0], data.uvs[0][1], data.normals[0][2]], [3.0, 0.375, 0.375, 1.0], 1e-5);
    assert_eq!(data.ids, [1; 4]);
}

#[test]
fn points_and_lines_have_their_width_in_pixels() {
    let mut view = plain_view(20);
    view.camera.projection = Projection::Perspective(90.0);
    // The line runs from 4 pixels left of the middle to 5 right of it.
    for (topology, pixels) in [(Topology::Points, 2.0 * 9.0), (Topology::Lines, 9.0 * 1.5)] {
        let mut scene = Scene::default();
        let white = scene.add_material(Material::default());
        scene.add_mesh(Mesh { topology, ..Mesh::new(vec![[-2.0, 0.0, 0.0], [5.0, 0.0, -5.0]], vec![0, 1], white) });
        assert_near(&[mean_red(&render(&scene, &view)) * 400.0], [pixels], 1e-3);
    }
}

#[test]
fn a_matte_shows_a_node_and_those_below_it_through_what_is_in_front() {
    let mut scene = cards([Material::default().translucent(0.25), Material::default()]);
    let group = scene.add_node(Node::default());
    scene.nodes[1].parent = Some(group);
    let mut view = plain_view(1);
    view.settings.show = Show::Matte(group);
    assert_near(&middle(&scene, &view), [0.75, 0.75, 0.75, 1.0], 1e-6);
}

#[test]
fn differences_are_counted_in_levels() {
    let one = Picture::from_fn([10, 10], |_, _| [100, 100, 100, 255]);
    let other = Picture::from_fn([10, 10], |x, y| if x + y == 0 { [130, 130, 130, 255] } else { [100, 100, 100, 255] });
    let difference = Difference::between(&one, &other).unwrap();
    assert_eq!([difference.percentile(99.0), difference.percentile(100.0), difference.rms()], [0.0, 30.0, 3.0]);
    assert!(Difference::between(&one, &Picture::from_fn([1, 1], |_, _| [0; 4])).is_err());
}
