//! Smoothing, levels, wraps and anisotropy.

use subline::glam::{Affine2, Vec2, Vec3, vec2};
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn showing(picture: Picture, change: impl FnOnce(&mut Texture)) -> Scene {
    let mut scene = textured(square(0.0), Material::unlit(WHITE), picture, Wrap::Repeat);
    change(scene.materials[0].base_color_map.as_mut().unwrap());
    scene
}

/// With one sample and the original filter, the pipeline and the reference read a texture at the same place.
fn at_centres(size: [u32; 2]) -> View {
    flat_view(size).with(|view| (view.settings.samples, view.settings.filter) = (Samples::X1, Filtering::Trilinear))
}

/// A sampler may round its weights to 8 bits.
const FILTERED: Limit = Limit { rms: 0.7, most: (100.0, 2.0) };

fn checker(size: [u32; 2]) -> Picture {
    Picture::from_fn(size, |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] })
}

#[test]
fn cells_on_a_receding_floor_are_smoothed_in_linear_light_with_perspective() {
    let scene = textured(floor(3.0), Material::unlit(WHITE), Dice(1).cells([6, 6], 40.0..255.0), Wrap::Repeat);
    let view = view_from([0.4, 1.6, 2.2], [0.0, 0.0, 0.7], [96, 72]);
    assert_like_reference("", &scene, &view, Limit { rms: 0.8, most: (99.0, 2.0) });
}

#[test]
fn every_wrap_and_magnifying_filter_reads_the_right_cells() {
    let wraps = [Wrap::Repeat, Wrap::Mirror, Wrap::Clamp];
    for magnify in [Filter::Linear, Filter::Nearest] {
        for wrap in wraps.into_iter().flat_map(|u| wraps.map(|v| [u, v])) {
            let scene = showing(Dice(2).cells([3, 5], 60.0..255.0), |texture| {
                (texture.wrap, texture.magnify) = (wrap, magnify);
                texture.transform = Affine2::from_scale_angle_translation(vec2(4.0, 3.2), 0.0, vec2(-1.5, -1.2));
            });
            assert_like_reference(&format!("{magnify:?} {wrap:?}"), &scene, &at_centres([48, 48]), FILTERED);
        }
    }
}

#[test]
fn a_transform_turns_and_shears_the_second_set_of_coordinates() {
    let mut scene = showing(Dice(3).cells([4, 7], 60.0..255.0), |texture| {
        texture.uv_set = 1;
        texture.transform = Affine2::from_cols(vec2(1.1, 0.5), vec2(-0.3, 0.8), vec2(0.2, -0.7));
    });
    scene.meshes[0].uvs[1] = vec![[0.1, 0.0], [0.3, 1.2], [1.4, 0.9], [0.8, -0.2]];
    assert_like_reference("", &scene, &at_centres([48, 48]), FILTERED);
}

#[test]
fn a_distant_checker_is_half_the_light_at_any_size_and_shape() {
    for (cells, side) in [([500, 500], 83), ([500, 500], 23), ([334, 78], 9), ([256, 256], 1), ([2, 512], 1)] {
        let [low, high] = levels(&draw(&showing(checker(cells), |_| ()), &flat_view([side; 2])), 0);
        assert!(low >= 184 && high <= 191, "{cells:?} at {side} pixels: from {low} to {high}");
    }
}

#[test]
fn the_last_level_of_an_odd_picture_is_its_mean() {
    for size in [[7, 5], [1, 9], [37, 3]] {
        let picture = Dice(4).cells(size, 0.0..255.0);
        let expected = [0, 1, 2].map(|channel| mean(&picture, channel));
        let scene = showing(picture, |texture| texture.transform = Affine2::from_scale(Vec2::splat(100.0)));
        assert_near(&format!("{size:?}"), &draw(&scene, &flat_view([2, 2])).linear_at(0, 0), &expected, 0.01);
    }
}

#[test]
fn without_levels_the_minifying_filter_reads_the_full_picture() {
    for filter in [Filter::Nearest, Filter::Linear] {
        let with = |magnify| {
            showing(Dice(5).cells([64, 64], 60.0..255.0), |texture| {
                (texture.magnify, texture.minify, texture.levels) = (magnify, filter, None);
                texture.transform = Affine2::from_translation(Vec2::splat(0.001));
            })
        };
        // The reference knows only the magnifying filter; the pipeline gets the other one there, and must not use it.
        let other = if filter == Filter::Linear { Filter::Nearest } else { Filter::Linear };
        let view = at_centres([21, 21]).with(|view| view.settings.anisotropy = 1);
        let expected = reference::render(&with(filter), &view);
        assert_alike(&format!("{filter:?}"), &expected, &draw(&with(other), &view), FILTERED);
    }
}

#[test]
fn levels_are_blended_by_the_fraction_or_the_nearest_is_taken() {
    // Level 0 is black and white, level 1 is grey. At 1.25 cells a pixel, the level is 0.32.
    let contrast = |levels| {
        let scene = showing(checker([40, 40]), |texture| (texture.minify, texture.levels) = (Filter::Nearest, levels));
        let picture = draw(&scene, &at_centres([32, 32]).with(|view| view.settings.anisotropy = 1));
        picture.linear_at(0, 0)[0] - picture.linear_at(1, 0)[0]
    };
    assert_near("nearest", &[contrast(Some(Filter::Nearest))], &[1.0], 0.01);
    assert_near("blended", &[contrast(Some(Filter::Linear))], &[1.0 - 1.25f32.log2()], 0.08);
}

#[test]
fn two_hundred_textures_of_mixed_sizes_each_show_their_own() {
    let (mut scene, mut dice) = (Scene::default(), Dice(6));
    for index in 0..200 {
        // Up to 4:1. Far beyond that, eight taps cannot span a pixel and levels rightly blur the short side.
        let side = 2f32.powf(dice.within(0.0..7.0));
        let size = [(); 2].map(|()| (side * dice.within(1.0..4.0)) as u32);
        let [r, g, b] = dice.color().map(|channel| channel * 200.0);
        let cell =
            |x: u32, y: u32| [r + 40.0 * x as f32 / size[0] as f32, g + 40.0 * y as f32 / size[1] as f32, b, 255.0];
        let texture = scene.add_texture(Picture::from_fn(size, |x, y| cell(x, y).map(|level| level as u8)));
        let center = [(index % 20) as f32 / 5.0 - 1.9, (index / 20) as f32 / 5.0 - 0.9, 0.0];
        let material = Material::unlit(WHITE).textured(texture.wrapped(Wrap::Clamp));
        add(&mut scene, card(center, Vec3::X / 10.0, Vec3::Y / 10.0), material);
    }
    assert_like_reference("", &scene, &flat_view([160, 80]), Limit { rms: 1.0, most: (100.0, 5.0) });
}

#[test]
fn a_texture_beyond_the_devices_limit_is_reduced_with_a_warning() {
    let width = renderer().device().limits().max_texture_dimension_2d + 1000;
    let ramp = Picture::from_fn([width, 3], |x, _| [(40 + x * 200 / width) as u8, 90, 200, 255]);
    let scene = showing(ramp, |texture| texture.wrap = [Wrap::Clamp; 2]);
    let warnings = renderer().upload(&scene).unwrap().warnings().to_vec();
    assert!(warnings.len() == 1 && warnings[0].contains(&width.to_string()), "{warnings:?}");
    assert_like_reference("", &scene, &flat_view([64, 64]), FILTERED);
}

#[test]
fn a_picture_of_linear_light_is_a_texture_too() {
    let picture = Dice(7).cells([5, 4], 60.0..255.0);
    let linear = Picture::from_linear(picture.size(), picture.to_linear().into()).unwrap();
    assert_like_reference("", &showing(linear, |_| ()), &at_centres([32, 32]), FILTERED);
}

#[test]
fn anisotropy_brings_a_striped_floor_closer_to_the_reference() {
    let stripes = Picture::from_fn([256, 256], |x, _| if x / 8 % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] });
    let scene = textured(floor(8.0), Material::unlit(WHITE), stripes, Wrap::Repeat);
    let view = view_from([0.1, 0.7, 8.0], [0.0, 0.0, 3.0], [96, 64]);
    let truth = truth(&scene, &view, 10);
    let error = |taps| linear_error(&draw(&scene, &view.clone().with(|view| view.settings.anisotropy = taps)), &truth);
    let errors = [1, 2, 4, 8].map(error);
    assert!(errors.is_sorted_by(|a, b| a > b) && errors[3] < 0.6 * errors[0], "{errors:?}");
}

#[test]
fn a_replaced_picture_shows_at_every_level() {
    let [before, after] = [8, 9].map(|seed| Dice(seed).cells([40, 24], 0.0..(seed * 100 - 700) as f32));
    let views = [64, 5].map(|side| flat_view([side; 2]));
    let expected = views.each_ref().map(|view| draw(&showing(after.clone(), |_| ()), view));
    let mut renderer = renderer();
    let mut uploaded = renderer.upload(&showing(before, |_| ())).unwrap();
    renderer.replace_picture(&mut uploaded, 0, &after).unwrap();
    for (view, expected) in views.iter().zip(expected) {
        assert_alike("", &expected, &renderer.render_image(&uploaded, view).unwrap(), ROUNDING);
    }
}

#[test]
fn maps_of_one_size_look_the_same_whatever_other_materials_have() {
    let (mut dice, mut scene) = (Dice(8), Scene::default());
    let mut map = |size| Some(scene.add_texture(dice.cells(size, 110.0..255.0)));
    let alike = plastic(WHITE, 0.6).with(|m| {
        [m.base_color_map, m.metallic_roughness_map, m.normal_map] = [[32, 16]; 3].map(&mut map);
    });
    let unlike = alike.clone().with(|m| m.normal_map = map([5, 5]));
    add(&mut scene, floor(3.0), alike);
    scene.lights.push(Light::directional([0.3, -1.0, -0.4], 2.0));
    let view = view_from([0.4, 0.7, 2.2], [0.0, 0.0, 0.0], [64, 48]);
    // Three maps that are alike in all materials are read in one walk over the taps. This card is behind the eye.
    let together = draw(&scene, &view);
    add(&mut scene, card([0.0, 0.7, 2.9], Vec3::X * 0.1, Vec3::Y * 0.1), unlike);
    assert!(!is_flat(&together));
    assert_alike("", &draw(&scene, &view), &together, Limit { rms: 0.3, most: (100.0, 1.0) });
}
