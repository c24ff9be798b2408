//! The sharp filter: fine texture, leaves and highlights against the mean over each pixel's box.

use subline::glam::{Affine2, DVec3, Vec2, Vec3, vec2, vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

/// True on about half of a square, in shapes some nine cells wide.
fn blots(seed: u64) -> impl Fn(u32, u32) -> bool {
    let mut dice = Dice(seed);
    let waves: Vec<Vec3> = (0..24).map(|_| dice.point() * vec3(0.35, 0.35, 3.2)).collect();
    move |x, y| waves.iter().map(|wave| wave.dot(vec3(x as f32, y as f32, 1.0)).sin()).sum::<f32>() > 0.0
}

fn print(side: u32) -> Picture {
    let ink = blots(1);
    Picture::from_fn([side; 2], |x, y| if ink(x, y) { [0, 0, 0, 255] } else { [255; 4] })
}

fn trilinear(view: &View) -> View {
    view.clone().with(|view| view.settings.filter = Filtering::Trilinear)
}

fn at_defaults(view: View) -> View {
    view.with(|view| view.settings.samples = Samples::default())
}

/// What is asked of the filter: no more error than 4x4 supersampling has. That reads the same levels, at that size.
#[track_caller]
fn assert_as_sharp_as_supersampling(case: &str, scene: &Scene, view: &View, slack: f64) {
    let larger =
        trilinear(view).with(|view| (view.size, view.settings.samples) = (view.size.map(|side| side * 4), Samples::X1));
    let larger = draw(scene, &larger.with(|view| view.settings.precision = Precision::Linear));
    let block = |at: u32| {
        let [x, y] = [at % view.size[0] * 4, at / view.size[0] * 4];
        ((0..16).map(|i| glam::Vec4::from(larger.linear_at(x + i % 4, y + i / 4))).sum::<glam::Vec4>() / 16.0).into()
    };
    let supersampled = Picture::from_linear(view.size, (0..view.size[0] * view.size[1]).map(block).collect()).unwrap();
    let (truth, actual) = (truth(scene, view, 16), draw(scene, view));
    let [error, due] = [&actual, &supersampled].map(|picture| linear_error(picture, &truth));
    require(error <= due * slack, case, &truth, &actual, format!("error {error:.2}, supersampling {due:.2}"));
}

#[test]
fn print_is_as_sharp_as_supersampling_head_on_and_at_a_slant() {
    let scene = textured(square(0.0), Material::unlit(WHITE), print(256), Wrap::Repeat);
    for (case, eye) in [("head on", [0.3, 0.2, 3.1]), ("at a slant", [2.3, 0.7, 1.2]), ("sheared", [1.6, 1.6, 0.9])] {
        // No one picture may have more than twice the error; over real models the mean is held to 1.
        assert_as_sharp_as_supersampling(case, &scene, &at_defaults(view_from(eye, [0.0; 3], [64, 48])), 2.0);
    }
}

#[test]
fn print_on_facets_smaller_than_a_pixel_is_as_sharp() {
    // Each is filtered for its own small part of the pixel, in a level that is coarser for its size.
    let sheet = rippled_sheet(&mut Dice(3))
        .with(|mesh| mesh.uvs[0] = mesh.positions.iter().map(|p| [p[0] / 4.0 + 0.5, p[1] / 4.0 + 0.5]).collect());
    let scene = textured(sheet, Material::unlit(WHITE), print(256), Wrap::Repeat);
    for size in [[64, 48], [32, 24]] {
        let view = at_defaults(view_from([0.6, 0.4, 5.5], [0.0; 3], size));
        assert_as_sharp_as_supersampling(&format!("{size:?}"), &scene, &view, 2.0);
    }
}

#[test]
fn leaves_of_a_few_pixels_keep_their_shape_behind_each_other() {
    for mode in [AlphaMode::Mask, AlphaMode::Blend] {
        let mut scene = Scene::default();
        for (layer, color) in [WHITE, RED, BLUE].into_iter().enumerate() {
            let solid = blots(layer as u64 + 2);
            let leaves = Picture::from_fn([256; 2], |x, y| [255, 255, 255, 255 * u8::from(solid(x, y))]);
            let material = Material::unlit(color).textured(scene.add_texture(leaves));
            add(&mut scene, square(layer as f32 / -4.0), material.with(|material| material.alpha_mode = mode));
        }
        let view = at_defaults(view_from([0.9, 0.4, 2.9], [0.0; 3], [80, 60]));
        assert_as_sharp_as_supersampling(&format!("{mode:?}"), &scene, &view, 2.0);
    }
}

#[test]
fn a_fragment_is_shaded_where_it_lies_in_its_pixel() {
    // One pixel, whose ramp runs from 0 at its left to 1 at its right. Black hides the left three quarters.
    let ramp = square(0.0).with(|mesh| mesh.colors = mesh.positions.iter().map(|p| [(p[0] + 1.0) / 2.0; 4]).collect());
    let cover = card([-0.5, 0.0, 1.0], Vec3::X, Vec3::Y * 2.0);
    let scene = scene_of([(ramp, Material::unlit(WHITE)), (cover, Material::unlit([0.0; 3]))]);
    for samples in [Samples::X16, Samples::X32, Samples::X64, Samples::X256] {
        let view = flat_view([1, 1])
            .with(|view| (view.settings.samples, view.settings.precision) = (samples, Precision::Linear));
        let light = |view: &View| draw(&scene, view).linear_at(0, 0)[0];
        // A sample's place is known to a 32nd of the pixel, and it has a quarter of that.
        assert_near(
            &format!("{samples:?}"),
            &[light(&view), light(&trilinear(&view))],
            &[0.875 / 4.0, 0.5 / 4.0],
            0.008,
        );
    }
}

#[test]
fn unsmoothed_cells_have_antialiased_borders() {
    let halves = Picture::from_fn([2, 1], |x, _| if x == 0 { [255; 4] } else { [0, 0, 0, 255] });
    let mut scene = textured(square(0.0), Material::unlit(WHITE), halves, Wrap::Clamp);
    let map = scene.materials[0].base_color_map.as_mut().unwrap();
    // The border is 4.25 pixels from the left.
    (map.magnify, map.transform) = (Filter::Nearest, Affine2::from_translation(vec2(-0.25 / 8.0, 0.0)));
    let picture = draw(&scene, &flat_view([8, 8]));
    assert_near("", &[3, 4, 5].map(|x| picture.linear_at(x, 1)[0]), &[1.0, 0.25, 0.0], 0.01);
}

fn chrome(roughness: f32) -> Material {
    plastic([0.9; 3], roughness).with(|material| material.metallic = 1.0)
}

#[test]
fn highlights_on_wires_are_as_bright_as_they_should_be() {
    for roughness in [0.1, 0.25] {
        let mut scene = Scene::default();
        for wire in 0..9 {
            let turn = glam::Mat3::from_rotation_z(0.1 + wire as f32 * 0.35);
            let mut mesh = builtin::cylinder(0.03, 2.0, 12, 0);
            mesh.positions
                .iter_mut()
                .for_each(|p| *p = (turn * Vec3::from(*p) + Vec3::X * (wire as f32 / 9.0 - 0.5)).into());
            mesh.normals.iter_mut().for_each(|normal| *normal = (turn * Vec3::from(*normal)).into());
            add(&mut scene, mesh, chrome(roughness));
        }
        scene.lights.push(Light::directional([0.0, 0.0, -1.0], 3.0));
        let view = at_defaults(flat_view([48, 48]));
        assert_as_sharp_as_supersampling(&format!("roughness {roughness}"), &scene, &view, 2.0);
        // Plain widening gives several times the light, since less of a wider highlight is cut off at white.
        let share = mean(&draw(&scene, &view), 0) / mean(&truth(&scene, &view, 16), 0);
        assert_near(&format!("light at roughness {roughness}"), &[share], &[1.0], 0.2);
    }
}

#[test]
fn a_fine_normal_map_is_lit_before_it_is_averaged() {
    let slope = |at: u32, pace: f32| (127.5 + 70.0 * (at as f32 * pace).sin()) as u8;
    let mut scene = scene_of([(square(0.0), chrome(0.35))]);
    let ripples = scene.add_texture(Picture::from_fn([256; 2], |x, y| [slope(x, 0.5), slope(x + y, 0.3), 230, 255]));
    scene.materials[0].normal_map = Some(ripples);
    scene.lights.push(Light::directional([0.3, -0.2, -1.0], 1.0));
    assert_as_sharp_as_supersampling("", &scene, &at_defaults(flat_view([40, 40])), 2.0);
}

/// For each step of a film, the RMS of how its change differs from the reference's.
fn false_motion(truths: &[Picture], frames: &[Picture]) -> Vec<f64> {
    let errors = |(frame, truth): (&Picture, &Picture)| -> Vec<f32> {
        frame.to_linear().iter().zip(truth.to_linear().iter()).map(|(a, b)| a[1] - b[1]).collect()
    };
    let errors: Vec<_> = frames.iter().zip(truths).map(errors).collect();
    let rms = |pair: &[Vec<f32>]| {
        let squares = pair[0].iter().zip(&pair[1]).map(|(a, b)| f64::from(a - b).powi(2));
        255.0 * (squares.sum::<f64>() / pair[0].len() as f64).sqrt()
    };
    errors.windows(2).map(rms).collect()
}

/// With the sharp filter at its defaults, and with the original at 64 samples.
fn false_motions(scene: &Scene, views: &[View]) -> [Vec<f64>; 2] {
    let truths: Vec<_> = views.iter().map(|view| truth(scene, view, 12)).collect();
    let mut renderer = renderer();
    let uploaded = renderer.upload(scene).unwrap();
    [(Filtering::Sharp, Samples::default()), (Filtering::Trilinear, Samples::X64)].map(|choice| {
        let frame = |view: &View| {
            let view = view.clone().with(|view| (view.settings.filter, view.settings.samples) = choice);
            renderer.render_image(&uploaded, &view.with(|view| view.settings.precision = Precision::Linear)).unwrap()
        };
        false_motion(&truths, &views.iter().map(frame).collect::<Vec<_>>())
    })
}

#[test]
fn a_slow_turntable_shimmers_no_more_than_under_the_original_filter() {
    let mut fine_floor = textured(floor(4.0), Material::unlit(WHITE), print(256), Wrap::Repeat);
    fine_floor.materials[0].base_color_map.as_mut().unwrap().transform = Affine2::from_scale(Vec2::splat(3.0));
    let mut tree = Scene::default();
    let solid = blots(7);
    let crown = |x: u32, y: u32| solid(x, y) && vec2(x as f32, y as f32).distance(Vec2::splat(128.0)) < 120.0;
    builtin::fin_tree(&mut tree, cut_out([256; 2], crown), 4);
    tree.materials.iter_mut().for_each(|material| material.reflectance = Reflectance::Unlit);

    for (case, scene, distance) in [("floor", fine_floor, 2.5), ("tree", tree, 1.6)] {
        let middle = scene.extent().center();
        // A fifth of a pixel a frame, or so.
        let view = |frame: u32| {
            let (sine, cosine) = (0.6 + f64::from(frame) * 0.008).sin_cos();
            view_from((middle + DVec3::new(sine, 0.3, cosine) * distance).into(), middle.into(), [48, 36])
        };
        let [sharp, original] =
            false_motions(&scene, &(0..8).map(view).collect::<Vec<_>>()).map(|steps| steps.iter().sum::<f64>() / 7.0);
        println!("{case}: sharp {sharp:.2}, original {original:.2}");
        assert!(sharp <= original, "{case}: sharp {sharp:.2}, original {original:.2}");
    }
}

#[test]
fn a_slow_zoom_through_two_levels_has_no_step() {
    let mut scene = textured(square(0.0), Material::unlit(WHITE), print(256), Wrap::Repeat);
    scene.materials[0].base_color_map.as_mut().unwrap().transform = Affine2::from_angle(0.35);
    // From 1.9 to 8 cells a pixel. The picture is so small that a step of 1% moves little else than the level.
    let view = |frame: i32| {
        flat_view([8, 8]).with(|view| view.camera.projection = Projection::Orthographic(0.06 * 1.01f64.powi(frame)))
    };
    let [sharp, original] = false_motions(&scene, &(0..145).map(view).collect::<Vec<_>>());
    // The original blends its levels all the way, so no step of its own is a jump.
    let [sharp, original] = [sharp, original].map(|steps| steps.into_iter().fold(0.0, f64::max));
    assert!(sharp <= original, "the largest step is {sharp:.2}, and the original's {original:.2}");
}
