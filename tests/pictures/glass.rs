//! Glass that absorbs, refracts and blurs.

use subline::glam::{DQuat, DVec3, Vec3};
use subline::*;

use crate::finishes::{in_white_room, set};
use crate::judge::*;
use crate::stage::*;

fn glass(settings: &str) -> Material {
    set(&format!("transmission=1 roughness=0 double_sided=false {settings}"))
}

/// Black on the left and white on the right.
fn wall() -> Scene {
    let half =
        |side: f32| (card([side * 4.0, 0.0, -4.0], Vec3::X * 4.0, Vec3::Y * 4.0), Material::unlit([side.max(0.0); 3]));
    scene_of([half(-1.0), half(1.0)])
}

/// Adds a pane that fills the view, turned about y.
fn add_pane(scene: &mut Scene, z: f64, degrees: f64, material: Material) -> usize {
    let node = add(scene, card(Vec3::ZERO, Vec3::X * 1.8, Vec3::Y * 1.8), material);
    let transform = &mut scene.nodes[node].transform;
    (transform.translation.z, transform.rotation) = (z, DQuat::from_rotation_y(degrees.to_radians()));
    node
}

/// One channel of the middle row, from 0 at its left to 1 a little before its right end.
fn rise(picture: &Picture, channel: usize) -> Vec<f32> {
    let [width, height] = picture.size();
    let at = |x| picture.linear_at(x, height / 2)[channel];
    (0..width).map(|x| (at(x) - at(0)) / (at(width - 1) - at(0))).collect()
}

/// How far the wall's edge seems to have moved to the right.
fn moved(picture: &Picture, channel: usize) -> f32 {
    1.0 - 2.0 * rise(picture, channel).iter().sum::<f32>() / picture.size()[0] as f32
}

/// What Snell's law gives across the line of sight, for each unit travelled after a face at 45°.
fn sideways(ior: f32) -> f32 {
    (45f32.to_radians() - (0.5f32.sqrt() / ior).asin()).sin()
}

#[test]
fn a_volume_absorbs_by_its_thickness_in_the_world() {
    let mut scene = wall();
    let node =
        add_pane(&mut scene, 0.0, 0.0, glass("thickness=0.5 attenuation_color=0.2,0.5,1 attenuation_distance=0.75"));
    scene.nodes[node].transform.scale = DVec3::splat(3.0);
    let (scene, view) = in_white_room(scene, 8);
    for picture in [draw(&scene, &view), reference::render(&scene, &view)] {
        assert_near("", &picture.linear_at(7, 4), &[0.04f32, 0.25, 1.0].map(|left| 0.04 + 0.96 * left), 2e-3);
    }
}

#[test]
fn each_colour_is_bent_by_its_own_index() {
    let mut scene = wall();
    add_pane(&mut scene, 0.0, 45.0, glass("thickness=1 dispersion=10"));
    let (scene, view) = in_white_room(scene, 64);
    for picture in [draw(&scene, &view), reference::render(&scene, &view)] {
        assert_near("", &[0, 1, 2].map(|channel| moved(&picture, channel)), &[1.375, 1.5, 1.625].map(sideways), 5e-3);
    }
}

#[test]
fn glass_behind_glass_bends_and_tints_too() {
    let mut scene = wall();
    add_pane(&mut scene, 2.0, 45.0, glass("thickness=1 base_color=1,0.5,1"));
    add_pane(&mut scene, -1.0, 45.0, glass("thickness=0.5 base_color=1,1,0.25"));
    let (scene, view) = in_white_room(scene, 64);
    let picture = draw(&scene, &view.with(|view| view.settings.ambient = 0.0));
    assert_near("moved", &[moved(&picture, 0)], &[1.5 * sideways(1.5)], 5e-3);
    let passed = (0.96 * (1.0 - (1.0 - 0.5f32.sqrt()).powi(5))).powi(2);
    assert_near("tint", &picture.linear_at(63, 32), &[passed, passed / 2.0, passed / 4.0], 2e-3);
}

#[test]
fn what_stands_in_front_of_glass_is_not_seen_in_it() {
    let mut scene = wall();
    add_pane(&mut scene, 0.0, 45.0, glass("thickness=1 roughness=0.4"));
    add(&mut scene, card([0.0, 0.0, 3.0], Vec3::X * 0.25, Vec3::Y), Material::unlit(RED));
    let picture = draw(&scene, &flat_view([32, 32]).with(|view| view.settings.shading = Shading::Vector));
    for x in (0..12).chain(20..32) {
        let [red, green, ..] = picture.srgb8_at(x, 16);
        assert_eq!(red, green, "at {x}");
    }
}

#[test]
fn the_blur_is_as_wide_as_the_roughness_says_at_any_size() {
    for (roughness, side) in [(0.3f32, 192), (0.6, 64), (0.6, 160)] {
        let mut scene = wall();
        add_pane(&mut scene, 0.0, 0.0, glass(&format!("roughness={roughness}")));
        let (scene, view) = in_white_room(scene, side);
        let slopes: Vec<f32> = rise(&draw(&scene, &view), 1).windows(2).map(|pair| pair[1] - pair[0]).collect();
        let moment = |(x, slope): (usize, &f32)| slope * ((x + 1) as f32 / side as f32 - 0.5).powi(2);
        let (spread, due) = (slopes.iter().enumerate().map(moment).sum::<f32>().sqrt(), 0.15 * roughness * roughness);
        // Where an edge lies within a level's cell widens it by up to a quarter.
        assert_near(&format!("{roughness} {side}"), &[spread / due], &[1.0], 0.25);
    }
}

#[test]
fn a_reflection_is_added_before_the_tone_map() {
    let (scene, mut view) = in_white_room(scene_of([(square(0.0), glass("ior=1.5"))]), 2);
    (view.settings.tone_map, view.settings.background) = (ToneMap::Neutral, Some([0.25; 3]));
    // The tone map is straight there. Alone, it would leave 0.01 of the reflection.
    for picture in [draw(&scene, &view), reference::render(&scene, &view)] {
        assert_near("", &picture.linear_at(0, 0), &[0.04 + 0.96 * 0.25; 3], 1e-3);
    }
}

/// A clear ball before a frosted one, a blended card and a smooth pattern.
fn still_life() -> (Scene, View) {
    let back = card([0.0, 0.0, -2.0], Vec3::X * 1.2, Vec3::Y * 2.0);
    let mut scene = textured(back, Material::unlit(WHITE), Dice(5).cells([4, 6], 40.0..230.0), Wrap::Repeat);
    add(&mut scene, ball([-0.3, 0.0, 1.0], 0.6, 32), glass("thickness=0.7 roughness=0.03 base_color=0.8,1,0.9"));
    add(&mut scene, ball([0.4, 0.1, -0.5], 0.7, 32), glass("roughness=0.35 base_color=1,0.8,0.6"));
    add(&mut scene, card([0.0, -0.5, 0.3], Vec3::X, Vec3::Y * 0.2), Material::unlit(BLUE).translucent(0.3));
    let view = View::new(view_from([0.0, 0.0, 4.0], [0.0; 3], [1, 1]).camera, [96, 72]);
    (scene, view.with(|view| view.settings.samples = Samples::X16))
}

#[test]
fn glass_matches_on_a_colour_and_on_nothing() {
    let (scene, view) = still_life();
    // Edges behind glass are filtered twice, and the soft boxes' reflections are a few pixels wide.
    let limit = Limit { rms: 3.0, most: (95.0, 6.0) };
    assert_like_reference("grey", &scene, &view, limit);
    assert_like_reference("transparent", &scene, &view.with(|view| view.settings.background = None), limit);
}

#[test]
fn a_region_has_the_pixels_of_the_whole() {
    let (scene, view) = still_life();
    let whole = draw(&scene, &view);
    for (origin, size) in [([37, 20], [9, 31]), ([0, 40], [96, 32])] {
        let part = draw(&scene, &view.clone().with(|view| view.region = Some(Region { origin, size })));
        let expected = Picture::from_fn(size, |x, y| whole.srgb8_at(x + origin[0], y + origin[1]));
        assert!(part == expected, "{origin:?}");
    }
}

#[test]
fn bands_have_the_pixels_of_the_whole() {
    let (scene, view) = still_life();
    let view = view.with(|view| view.size = [384, 288]);
    let mut renderer = renderer();
    let uploaded = renderer.upload(&scene).unwrap();
    let whole = renderer.render_image(&uploaded, &view).unwrap();
    assert!(draw_in_bands(&mut renderer, &uploaded, &view) == whole);
}

#[test]
fn a_shadow_is_tinted_by_the_volume() {
    let mut scene = scene_of([(square(0.0), set("roughness=1 specular_weight=0"))]);
    // Behind the eye, so that only their shadow shows.
    for z in [6.0, 7.0] {
        add_pane(&mut scene, z, 0.0, glass("thickness=1 attenuation_color=1,0.5,0.25 attenuation_distance=1"));
    }
    scene.lights.push(Light::directional([0.0, 0.0, -1.0], std::f32::consts::PI));
    let view =
        flat_view([4, 4]).with(|v| (v.settings.shadows, v.settings.precision) = (Shadows::Fine, Precision::Linear));
    for picture in [draw(&scene, &view), reference::render(&scene, &view)] {
        assert_near("", &picture.linear_at(1, 1), &[1.0, 0.5, 0.25], 0.01);
    }
}

#[test]
fn baking_warns_of_a_live_material_behind_glass_and_of_no_other() {
    let (mut scene, view) = still_life();
    let warnings = |scene: &Scene| renderer().bake(scene, &view, &[0]).unwrap().warnings().join("\n");
    assert!(warnings(&scene).contains("behind glass"), "{}", warnings(&scene));
    scene.nodes[0].transform = Transform::at([1.0, 0.8, 2.0]).with(|small| small.scale = DVec3::splat(0.1));
    assert_eq!(warnings(&scene), "");
}
