//! glTF's extensions of the metallic-roughness model: against closed forms, and with their maps against the reference.

use std::f32::consts::PI;

use subline::glam::{Affine2, DQuat};
use subline::*;

use crate::judge::*;
use crate::stage::*;

/// A radiance of 1 from all sides, shown as it is.
pub fn in_white_room(scene: Scene, side: u32) -> (Scene, View) {
    let view = flat_view([side; 2]).with(|view| {
        (view.settings.ambient, view.settings.precision) = (1.0, Precision::Linear);
        view.settings.tone_map = ToneMap::Unbounded;
    });
    (scene.with(|scene| scene.environment = Some(Picture::from_fn([4, 2], |_, _| [255; 4]))), view)
}

pub fn set(settings: &str) -> Material {
    let mut material = Material::default();
    for (key, value) in settings.split(' ').map(|setting| setting.split_once('=').unwrap()) {
        material.set(key, value).unwrap();
    }
    material
}

#[test]
fn a_white_ball_in_a_white_room_is_white_whatever_its_finish() {
    let finishes = [
        "metallic=1 roughness=0",
        "metallic=1 roughness=0.5",
        "metallic=1 roughness=1",
        "roughness=0.2",
        "roughness=1 ior=2.4",
        "metallic=1 roughness=0.3 anisotropy=0.8",
        "clearcoat=1 clearcoat_roughness=0.3",
        "sheen_color=1 sheen_roughness=0.5",
        "diffuse_transmission=0.6",
    ];
    let (scene, view) = in_white_room(Scene::default(), 48);
    let scene = scene.with(|scene| {
        for (index, finish) in finishes.iter().enumerate() {
            let [x, y] = [index % 3, index / 3].map(|place| (place as f32 - 1.0) * 0.66);
            add(scene, ball([x, y, 0.0], 0.3, 16), set(finish));
        }
    });
    let view = view.with(|view| view.settings.background = Some(WHITE));
    for picture in [draw(&scene, &view), reference::render(&scene, &view)] {
        picture.to_linear().iter().for_each(|pixel| assert_near("", pixel, &WHITE, 0.005));
    }
}

#[test]
fn smooth_black_surfaces_reflect_what_their_layers_add_up_to() {
    let diamond = (1.4f32 / 3.4).powi(2);
    let cases = [
        ("ior=1.5", [0.04; 3], 1e-3),
        ("ior=2.4", [diamond; 3], 1e-3),
        ("ior=2.4 specular_weight=0.5 specular_color=1,0.5,9", [diamond / 2.0, diamond / 4.0, 0.5], 1e-3),
        ("clearcoat=1", [0.04 + 0.96 * 0.04; 3], 1e-3),
        ("clearcoat=1 emissive=1", [0.04 + 0.96 * 1.04; 3], 2e-3),
        // Too thick to interfere: r + (1 - r)² s / (1 - r s), with r = 1/9 from air and s = 1/49 to glass.
        ("iridescence=1 iridescence_ior=2 iridescence_thickness=9000", [0.1273; 3], 1e-3),
    ];
    for (finish, expected, tolerance) in cases {
        let (scene, view) =
            in_white_room(scene_of([(square(0.0), set(&format!("base_color=0 roughness=0 {finish}")))]), 2);
        for picture in [draw(&scene, &view), reference::render(&scene, &view)] {
            assert_near(finish, &picture.linear_at(0, 0), &expected, tolerance);
        }
    }
}

#[test]
fn a_film_reflects_most_green_at_a_quarter_wave_and_least_at_a_half() {
    // For one wavelength, ((4 - 1.5) / (4 + 1.5))² = 0.21 and 0.04. The eye's green is a band of them.
    for (waves, range) in [(0.25, 0.17..0.24), (0.5, 0.02..0.07)] {
        let film = format!("iridescence=1 iridescence_ior=2 iridescence_thickness={}", 545.0 / 2.0 * waves);
        let (scene, view) =
            in_white_room(scene_of([(square(0.0), set(&format!("base_color=0 roughness=0 {film}")))]), 2);
        let green = draw(&scene, &view).linear_at(0, 0)[1];
        assert!(range.contains(&green), "{waves} waves: {green}");
    }
}

#[test]
fn a_leaf_glows_with_the_light_behind_it_unless_that_is_shadowed() {
    let leaf = set("diffuse_transmission=0.5 diffuse_transmission_color=0.2,1,0");
    let mut scene =
        scene_of([(square(0.0), leaf), (card([-1.0, 0.0, -1.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]), set("ior=1.5"))]);
    scene.lights.push(Light::directional([0.0, 0.0, 1.0], PI));
    let view =
        flat_view([8, 8]).with(|v| (v.settings.shadows, v.settings.precision) = (Shadows::Fine, Precision::Linear));
    for picture in [draw(&scene, &view), reference::render(&scene, &view)] {
        assert_near("lit", &picture.linear_at(6, 4), &[0.096, 0.48, 0.0], 1e-3);
        assert_near("shadowed", &picture.linear_at(1, 4), &[0.0; 3], 1e-3);
    }
}

#[test]
fn a_highlight_is_stretched_along_the_turned_tangent() {
    for (turn, is_wide) in [(0, true), (90, false)] {
        let brushed = set(&format!("metallic=1 roughness=0.3 anisotropy=0.6 anisotropy_rotation={turn}"));
        let mut scene = scene_of([(square(0.0), brushed)]);
        scene.lights.push(Light::point([0.0, 0.0, 1.0], 0.3));
        let picture = draw(&scene, &flat_view([33, 33]));
        let [right, above] = [[24, 16], [16, 8]].map(|[x, y]| picture.linear_at(x, y)[0]);
        assert!(if is_wide { right > 10.0 * above } else { above > 10.0 * right }, "{turn}: {right} and {above}");
    }
}

/// Four smooth channels that differ from each other.
fn map(scene: &mut Scene, seed: u64) -> Option<Texture> {
    let mut dice = Dice(seed);
    let picture = Picture::from_fn([4, 3], |_, _| [(); 4].map(|()| dice.within(140.0..255.0) as u8));
    let turned = Affine2::from_angle(seed as f32 * PI);
    Some(scene.add_texture(picture).with(|texture| texture.transform = turned))
}

#[test]
fn every_extension_matches_with_its_maps() {
    let mut scene = Scene::default();
    let s = &mut scene;
    let materials = [
        set("base_color=0.1 roughness=0.4 ior=2.2 specular_color=2,1,0.3")
            .with(|m| (m.specular_weight_map, m.specular_color_map) = (map(s, 1), map(s, 2))),
        set("base_color=0.3,0,0 clearcoat=1 clearcoat_roughness=0.6 clearcoat_normal_scale=0.4").with(|m| {
            (m.clearcoat_map, m.clearcoat_roughness_map, m.clearcoat_normal_map) = (map(s, 3), map(s, 4), map(s, 5));
        }),
        set("base_color=0.05 roughness=0.8 sheen_color=0.3,0.5,1 sheen_roughness=0.7")
            .with(|m| (m.sheen_color_map, m.sheen_roughness_map) = (map(s, 6), map(s, 7))),
        set("base_color=0.6 metallic=1 roughness=0.4 anisotropy=0.8 anisotropy_rotation=30")
            .with(|m| m.anisotropy_map = map(s, 8)),
        set("base_color=0.3 metallic=0.5 roughness=0.4 iridescence=1 iridescence_ior=1.8")
            .with(|m| (m.iridescence_map, m.iridescence_thickness_map) = (map(s, 9), map(s, 10))),
        set("diffuse_transmission=0.9 thickness=0.5 attenuation_color=1,0.5,0.2 attenuation_distance=1").with(|m| {
            (m.diffuse_transmission_map, m.diffuse_transmission_color_map) = (map(s, 11), map(s, 12));
            m.thickness_map = map(s, 13);
        }),
    ];
    for material in materials {
        let node = add(&mut scene, ball([0.0; 3], 0.95, 32), material);
        scene.nodes[node].transform.rotation = DQuat::from_rotation_y(0.4);
        scene.nodes[node].transform.translation.x = 4.0 * node as f64;
    }
    scene.lights = vec![Light::directional([0.5, -0.5, -0.7], 1.5), Light::directional([-0.6, 0.2, 0.7], 1.0)];
    for index in 0..scene.nodes.len() {
        let view = flat_view([64, 64]).with(|view| {
            (view.settings.ambient, view.settings.tone_map) = (1.0, ToneMap::Neutral);
            view.camera.eye.x = 4.0 * index as f64;
        });
        assert_like_reference(&index.to_string(), &scene, &view, SHADED);
    }
}
