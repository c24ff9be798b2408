//! Lights, shading modes and exposure.

use subline::glam::{DQuat, DVec3, Vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

pub fn lit_floor(roughness: f32, lights: impl IntoIterator<Item = Light>) -> Scene {
    scene_of([(floor(6.0), plastic([0.7, 0.6, 0.5], roughness))]).with(|scene| scene.lights.extend(lights))
}

pub fn from_above(shading: Shading) -> View {
    view_from([0.0, 3.0, 3.0], [0.0; 3], [96, 72]).with(|view| view.settings.shading = shading)
}

pub fn spot_and_highlight() -> Scene {
    let spot = Light::spot([-0.7, 2.0, 0.5], [0.0; 3], 9.0, [15.0, 28.0]).with(|light| light.color = [1.0, 0.8, 0.6]);
    lit_floor(0.45, [spot, Light::point([1.0, 0.9, -1.5], 0.8).with(|light| light.color = [0.4, 0.6, 1.0])])
}

pub fn bulbs(count: usize, candela: f32) -> Vec<Light> {
    let mut dice = Dice(1);
    let bulb = |_| {
        let position = dice.point() * Vec3::new(2.0, 0.25, 2.0) + Vec3::Y;
        Light::point(position.as_dvec3(), candela).with(|light| light.color = dice.color())
    };
    (0..count).map(bulb).collect()
}

#[test]
fn a_spot_and_a_highlight_show_inside_one_polygon() {
    for shading in [Shading::Polar, Shading::Planar, Shading::Vector] {
        assert_like_reference(&format!("{shading:?}"), &spot_and_highlight(), &from_above(shading), SHADED);
    }
}

#[test]
fn a_sphere_has_no_seam_or_pole_from_any_axis() {
    let mut dice = Dice(2);
    for axis in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z] {
        let eye = (axis + dice.point() * 0.03).as_dvec3() * 3.4;
        let mut scene = scene_of([(ball([0.0; 3], 1.0, 32), plastic([0.7, 0.3, 0.2], 0.45))]);
        scene.lights.push(Light::directional(-eye + dice.point().as_dvec3(), 2.0));
        for shading in [Shading::Polar, Shading::Vector] {
            let view = view_from(eye.into(), [0.0; 3], [72, 72]).with(|view| view.settings.shading = shading);
            assert_like_reference(&format!("{shading:?} {axis}"), &scene, &view, SHADED);
        }
    }
}

#[test]
fn each_shading_mode_is_computed_its_own_way_and_keeps_to_its_error() {
    let mut scene = spot_and_highlight();
    add(&mut scene, ball([0.0, 0.7, 0.0], 0.7, 16), plastic([0.2, 0.5, 0.8], 0.4));
    scene.lights.push(Light::directional([-1.0, -1.0, -1.0], 1.0));
    let unrounded =
        |shading| draw(&scene, &from_above(shading).with(|view| view.settings.precision = Precision::Linear));
    let exact = unrounded(Shading::Vector);
    for (shading, decibels) in [(Shading::Polar, 45.0), (Shading::PolarFast, 28.0), (Shading::Planar, 28.0)] {
        let picture = unrounded(shading);
        let psnr = difference(&exact, &picture).psnr();
        require(
            psnr >= decibels && psnr.is_finite(),
            &format!("{shading:?}"),
            &exact,
            &picture,
            format!("{psnr:.1} dB"),
        );
    }
    assert_like_reference("unlit", &scene, &from_above(Shading::Unlit), SAME_SAMPLES);
}

#[test]
fn ranges_exponents_and_wide_cones_follow_their_formulas() {
    let spot = |kind| Light::spot([0.5, 1.0, 0.0], [-0.5, 0.0, 0.0], 2.0, [0.0; 2]).with(|light| light.kind = kind);
    let cases = [
        ("range", Light::point([0.0, 0.8, 0.0], 2.0).with(|light| light.range = Some(1.7))),
        ("exponent", spot(LightKind::SpotExponent(12.0))),
        ("wide cone", spot(LightKind::Spot(20.0, 110.0))),
    ];
    for (case, light) in cases {
        assert_like_reference(case, &lit_floor(0.7, [light]), &from_above(Shading::Polar), SHADED);
    }
}

#[test]
fn a_light_moves_with_its_node() {
    let mut scene = lit_floor(0.7, [Light::new(LightKind::Spot(10.0, 35.0), 6.0)]);
    let arm = Transform::at([0.5, 2.0, 1.0]).with(|transform| transform.rotation = DQuat::from_rotation_x(-1.1));
    scene.lights[0].node = Some(scene.add_node(Node::default().with(|node| node.transform = arm)));
    assert_like_reference("", &scene, &from_above(Shading::Polar), SHADED);
}

#[test]
fn all_of_256_lights_count_with_and_without_culling() {
    let view = from_above(Shading::Polar).with(|view| view.size = [48, 36]);
    assert_like_reference("everywhere", &lit_floor(0.7, bulbs(256, 0.04)), &view, SHADED);
    let mut local = bulbs(256, 0.3);
    for pair in local.chunks_mut(2) {
        pair[0].range = Some(1.4);
        (pair[1].kind, pair[1].direction) = (LightKind::Spot(5.0, 30.0), DVec3::NEG_Y);
    }
    assert_like_reference("culled", &lit_floor(0.7, local), &view.with(|view| view.size = [96, 72]), SHADED);
}

#[test]
fn automatic_exposure_gives_one_picture_for_1_and_for_50_000_candela() {
    let view = View::new(from_above(Shading::Polar).camera, [64, 48]).with(|view| view.settings.samples = Samples::X16);
    let [dim, bright] = [1.0, 50_000.0].map(|candela| {
        scene_of([(ball([0.0; 3], 1.2, 32), plastic([0.8; 3], 0.6))])
            .with(|scene| scene.lights.push(Light::point([1.0, 4.0, 3.0], candela)))
    });
    let picture = draw(&bright, &view);
    assert_alike("", &draw(&dim, &view), &picture, ROUNDING);
    assert!((170..250).contains(&picture.srgb8_at(32, 24)[0]), "{:?}", picture.srgb8_at(32, 24));
    assert_like_reference("", &bright, &view, SHADED);
}

#[test]
fn each_tone_map_and_a_fixed_exposure_match() {
    for tone_map in [ToneMap::Neutral, ToneMap::Clip] {
        let mut view = from_above(Shading::Polar);
        (view.settings.exposure, view.settings.tone_map) = (Exposure::Fixed(4.0), tone_map);
        assert_like_reference(&format!("{tone_map:?}"), &lit_floor(0.6, bulbs(3, 1.5)), &view, SHADED);
    }
    let glowing = scene_of([(square(0.0), Material::lit([0.0; 3]).with(|m| m.emissive = [20.0, 3.0, 0.5]))]);
    let mut view = flat_view([2, 2]).with(|view| view.settings.exposure = Exposure::Fixed(2.0));
    (view.settings.tone_map, view.settings.precision) = (ToneMap::Unbounded, Precision::Linear);
    let unlit = glowing.with(|scene| scene.lights.push(Light::directional(DVec3::Z, 0.0)));
    assert_near("unbounded", &draw(&unlit, &view).linear_at(0, 0), &[40.0, 6.0, 1.0, 1.0], 0.05);
}

#[test]
fn a_highlight_smaller_than_a_pixel_does_not_sparkle() {
    let phong = Material::lit([0.0; 3])
        .with(|m| (m.reflectance, m.specular, m.shininess) = (Reflectance::Phong, WHITE, 2000.0));
    for (case, material) in [("metal", plastic(WHITE, 0.08).with(|m| m.metallic = 1.0)), ("Phong", phong)] {
        let mut scene = scene_of([(ball([0.0; 3], 0.5, 24), material)]);
        scene.lights.push(Light::directional([-0.4, -0.5, -1.0], 0.5));
        // The ball drifts by one pixel in eight frames.
        let light = (0..8).map(|frame| {
            let mut view = flat_view([16, 16]).with(|view| view.settings.precision = Precision::Linear);
            view.camera.eye += DVec3::new(1.0, 0.4, 0.0) * f64::from(frame) / 64.0;
            mean(&draw(&scene, &view), 0)
        });
        let light: Vec<f32> = light.collect();
        assert!(light.iter().all(|one| light.iter().all(|other| *one < 1.6 * other)), "{case}: {light:?}");
    }
}
