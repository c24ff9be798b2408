//! The default light, and what is seen behind the scene.

use subline::glam::{DQuat, DVec3};
use subline::*;

use crate::finishes::set;
use crate::judge::*;
use crate::stage::*;

fn default_view(size: [u32; 2]) -> View {
    View::new(flat_view(size).camera, size)
}

#[test]
fn a_matte_card_that_faces_the_camera_shows_its_own_colour_from_any_height() {
    for color in ["#323232", "#c82828", "#966e3c"] {
        let levels = [1, 3, 5].map(|at| f32::from(u8::from_str_radix(&color[at..at + 2], 16).unwrap()));
        for model in ["roughness=1", "reflectance=phong"] {
            for elevation in [-60.0f64, 0.0, 20.0, 89.0] {
                let turn = DQuat::from_rotation_x(-elevation.to_radians());
                let mut scene = scene_of([(square(0.0), set(&format!("base_color={color} {model}")))]);
                scene.nodes[0].transform.rotation = turn;
                let view = default_view([2, 2]).with(|v| (v.camera.eye, v.camera.rotation) = (turn * DVec3::Z, turn));
                // The studio gives 0.96, and the surface mirrors up to 4% of that away: 7 levels at 200.
                let seen = draw(&scene, &view).srgb8_at(0, 0).map(f32::from);
                assert_near(&format!("{color} {model} {elevation}"), &seen, &levels, 8.0);
            }
        }
    }
}

#[test]
fn a_white_ball_shows_its_form_and_chrome_its_soft_boxes() {
    let tenths = |finish| {
        let picture = draw(&scene_of([(ball([0.0; 3], 1.0, 48), set(finish))]), &default_view([48, 48]));
        let within = |&(x, y): &(u32, u32)| (x as f32 - 23.5).hypot(y as f32 - 23.5) < 23.0;
        let pixels = (0..48 * 48).map(|index| (index % 48, index / 48)).filter(within);
        let mut greens: Vec<u8> = pixels.map(|(x, y)| picture.srgb8_at(x, y)[1]).collect();
        greens.sort_unstable();
        [1, 9].map(|tenth| greens[greens.len() * tenth / 10])
    };
    // The white ball also stands well clear of the background's 80.
    let ([shade, lit], [dark, bright]) = (tenths("roughness=1"), tenths("metallic=1 roughness=0"));
    assert!(lit - shade >= 40 && shade > 140, "white: {shade} to {lit}");
    assert!(bright - dark >= 120, "chrome: {dark} to {bright}");
}

#[test]
fn a_flat_mirror_stands_clear_of_the_background_from_above() {
    let scene = scene_of([(floor(2.0), set("metallic=1 roughness=0"))]);
    let view = View::new(view_from([0.0, 5.0, 0.01], [0.0; 3], [1, 1]).camera, [4, 4]);
    assert!(levels(&draw(&scene, &view), 1)[0] > 120);
}

#[test]
fn a_faint_light_of_the_model_changes_little_and_one_of_the_user_is_brought_up() {
    let plain = scene_of([(ball([0.0; 3], 1.0, 24), plastic([0.5; 3], 1.0))]);
    let lit = |node| {
        let light = Light::point([0.0, 0.0, 3.0], 1e-3).with(|light| (light.color, light.node) = (RED, node));
        draw(&plain.clone().with(|scene| scene.lights.push(light)), &default_view([24, 24]))
    };
    assert_alike("", &draw(&plain, &default_view([24, 24])), &lit(Some(0)), ROUNDING);
    assert!(mean(&lit(None), 0) > 1.5 * mean(&lit(None), 1));
}

/// One cell in four is white, and the top half is red.
fn fine_panorama() -> Picture {
    Picture::from_fn([2048, 1024], |x, y| {
        let level = if x % 4 == 0 { 255 } else { 0 };
        if y < 512 { [level, 0, 0, 255] } else { [level, level, level, 255] }
    })
}

#[test]
fn a_mirror_and_the_background_show_every_cell_of_a_panorama() {
    let mut view = view_from([0.0, 0.0, 50.0], [0.0; 3], [64, 64]);
    view.camera.projection = Projection::Perspective(2.0);
    (view.settings.ambient, view.settings.shows_environment, view.settings.environment_turn) = (1.0, true, 0.2);
    let mirror = card([0.5, 0.0, 0.0], [0.5, 0.0, 0.0], [0.0, 1.0, 0.0]);
    let scene = scene_of([(mirror, set("metallic=1 roughness=0"))]).with(|s| s.environment = Some(fine_panorama()));
    assert_like_reference("", &scene, &view.with(|view| view.settings.samples = Samples::X1), SHADED);
}

#[test]
fn the_background_turns_and_blurs_with_its_settings() {
    // Red rises towards +X, which is to the right as seen from the front.
    let cell = |x: u32, _| [(127.5 - 127.0 * (x as f32 / 32.0 * std::f32::consts::PI).sin()) as u8, 90, 0, 255];
    let scene = scene_of([(ball([0.0; 3], 0.3, 16), plastic(WHITE, 0.6).translucent(0.7))]);
    let scene = scene.with(|scene| scene.environment = Some(Picture::from_fn([64, 32], cell)));
    let view = view_from([0.0, 0.0, 5.0], [0.0; 3], [48, 32]).with(|view| {
        (view.settings.ambient, view.settings.shows_environment) = (1.0, true);
    });
    let red = |turn| draw(&scene, &view.clone().with(|view| view.settings.environment_turn = turn)).srgb8_at(24, 0)[0];
    // Turned counter-clockwise, what was on the right comes to lie behind the model.
    assert!(red(90.0) > 245 && red(-90.0) < 10, "{} and {}", red(90.0), red(-90.0));
    for (case, view) in both_projections(view, 1.0).into_iter().enumerate() {
        let view = view.with(|view| (view.settings.background_blur, view.settings.environment_turn) = (0.5, 40.0));
        assert_like_reference(&format!("panorama {case}"), &scene, &view, SHADED);
        assert_like_reference(&format!("studio {case}"), &scene.clone().with(|s| s.environment = None), &view, SHADED);
    }
}

#[test]
fn a_picture_behind_the_scene_keeps_its_levels_and_is_cropped_to_cover() {
    let picture = Dice(3).cells([24, 10], 0.0..255.0);
    let corner = card([1.0, 1.0, 0.0], [0.33, 0.0, 0.0], [0.0, 0.33, 0.0]);
    let scene = scene_of([(corner, Material::unlit(RED))]).with(|scene| scene.background = Some(picture.clone()));
    let drawn = draw(&scene, &default_view([10, 10]));
    for (x, y) in (0..10).flat_map(|x| (2..10).map(move |y| (x, y))) {
        assert_eq!(drawn.srgb8_at(x, y), picture.srgb8_at(x + 7, y));
    }
    let view = default_view([60, 40]).with(|view| view.settings.samples = Samples::X1);
    assert_like_reference("enlarged", &scene, &view, ROUNDING);
}
