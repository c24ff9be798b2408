//! The material settings that come from cell textures.

use subline::glam::{Affine2, DQuat, Vec2};
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn on_grey(side: u32) -> View {
    flat_view([side; 2]).with(|view| view.settings.background = Some([0.1, 0.2, 0.3]))
}

/// The texture takes the middle half of the square.
fn shrunk(mut scene: Scene) -> Scene {
    let transform = Affine2::from_scale_angle_translation(Vec2::splat(2.0), 0.0, Vec2::splat(-0.5));
    scene.materials[0].base_color_map.as_mut().unwrap().transform = transform;
    scene
}

#[test]
fn a_colour_key_cuts_out_exactly_its_colour() {
    let bands = Picture::from_fn([8, 8], |x, _| {
        [[255, 0, 255, 255], [0, 255, 0, 255], [0, 255, 0, 255], [255, 0, 254, 255]][x as usize / 2]
    });
    let keyed = Material::unlit(WHITE).with(|material| material.color_key = Some([255, 0, 255]));
    let scene = textured(square(0.0), keyed, bands, Wrap::Clamp);
    let picture = draw(&scene, &flat_view([32, 32]).with(|view| view.settings.background = None));
    assert_eq!(picture.srgb8_at(7, 9)[3], 0);
    assert_eq!([8, 31].map(|x| picture.srgb8_at(x, 9)), [[0, 255, 0, 255], [255, 0, 254, 255]]);
}

#[test]
fn one_picture_can_be_keyed_in_one_material_and_whole_in_another() {
    let keyed = Material::unlit(WHITE).with(|material| material.color_key = Some([255, 0, 0]));
    let picture = Picture::from_fn([2, 1], |x, _| [255, 255 * x as u8, 0, 255]);
    let mut scene = textured(square(1.0), keyed, picture, Wrap::Clamp);
    add(&mut scene, square(0.0), Material::unlit([0.5; 3]).textured(Texture::new(0).wrapped(Wrap::Clamp)));
    let picture = draw(&scene, &flat_view([8, 8]));
    assert_near("through the key", &picture.linear_at(0, 3), &[0.5, 0.0, 0.0], 0.01);
    assert_near("beside it", &picture.linear_at(7, 3), &[1.0, 1.0, 0.0], 0.01);
}

#[test]
fn a_nested_mask_grows_one_sample_at_a_time() {
    let mut before = vec![false; 16];
    for count in 1..=16 {
        let material = unlit_with(AlphaMode::Nested).with(|material| material.base_color[3] = count as f32 / 16.0);
        let report = inspect(&scene_of([(square(0.0), material)]), &flat_view([8, 8]), [1, 2]);
        let mask = report.fragments[0].mask.clone();
        assert_eq!(mask.iter().filter(|&&set| set).count(), count);
        assert!(before.iter().zip(&mask).all(|(was, is)| !was || *is), "{count} samples do not hold those before");
        before = mask;
    }
}

#[test]
fn nested_masks_of_two_surfaces_do_not_line_up() {
    let half = unlit_with(AlphaMode::Nested).with(|material| material.base_color[3] = 0.5);
    let scene = scene_of([(square(0.0), half.clone()), (square(1.0), half)]);
    for samples in [Samples::X16, Samples::X64] {
        let picture = draw(&scene, &flat_view([32, 32]).with(|view| view.settings.samples = samples));
        assert_near(&format!("{samples:?}"), &[mean(&picture, 0)], &[0.75], 0.02);
    }
}

#[test]
fn a_surface_fades_between_its_two_angles() {
    for mode in [AlphaMode::Opaque, AlphaMode::Mask, AlphaMode::Blend, AlphaMode::Nested] {
        for (angle, part) in [(60.0f64, 1.0), (45.0, 0.75), (30.0, 0.25), (20.0, 0.0)] {
            let mut scene = scene_of([(square(0.0), unlit_with(mode).with(|m| m.edge_fade = Some([52.5, 22.5])))]);
            scene.nodes[0].transform.rotation = DQuat::from_rotation_y((90.0 - angle).to_radians());
            let view = flat_view([16, 16]).with(|view| view.camera.projection = Projection::Orthographic(0.3));
            assert_near(&format!("{mode:?} at {angle}°"), &[mean(&draw(&scene, &view), 0)], &[part], 0.02);
        }
    }
}

#[test]
fn fading_follows_each_pixels_line_of_sight() {
    let scene = scene_of([(floor(9.0), Material::unlit(WHITE).with(|m| m.edge_fade = Some(Material::EDGE_FADE)))]);
    let view = view_from([0.0, 1.0, 2.0], [0.0; 3], [64, 64]).with(|view| view.settings.background = Some([0.2; 3]));
    assert_like_reference("", &scene, &view, SHADED);
}

#[test]
fn tile_blending_mixes_five_cells_at_each_border() {
    let blended = Material::unlit(WHITE).with(|material| material.tile_blend = true);
    let halves = Picture::from_fn([12, 12], |x, y| [255 * u8::from(x < 6), 255 * u8::from(y < 6), 0, 255]);
    // The original filter shows each cell as it is.
    let view = flat_view([12, 12]).with(|view| view.settings.filter = Filtering::Trilinear);
    let picture = draw(&textured(square(0.0), blended.clone(), halves, Wrap::Repeat), &view);
    let expected = [0.55, 0.65, 0.75, 0.85, 0.95, 1.0, 0.0, 0.05, 0.15, 0.25, 0.35, 0.45];
    assert_near("along u", &(0..12).map(|x| picture.linear_at(x, 3)[0]).collect::<Vec<_>>(), &expected, 0.01);
    assert_near("along v", &(0..12).map(|y| picture.linear_at(8, y)[1]).collect::<Vec<_>>(), &expected, 0.01);

    for size in [[13, 16], [7, 3]] {
        let scene = shrunk(textured(square(0.0), blended.clone(), Dice(1).cells(size, 60.0..255.0), Wrap::Repeat));
        let view = on_grey(64).with(|view| view.settings.samples = Samples::X1);
        assert_like_reference(&format!("{size:?}"), &scene, &view, Limit { rms: 0.7, most: (100.0, 2.0) });
    }
}

#[test]
fn a_border_alpha_stands_in_beyond_the_map() {
    let bordered = Material::unlit(WHITE).with(|material| material.border_alpha = Some(0.25));
    let scene = shrunk(textured(square(0.0), bordered, Picture::from_fn([2, 2], |_, _| [255; 4]), Wrap::Clamp));
    let picture = draw(&scene, &flat_view([16, 16]));
    let reds = [[3, 8], [4, 8], [11, 11], [8, 12], [15, 0]].map(|[x, y]| picture.linear_at(x, y)[0]);
    assert_near("", &reds, &[0.25, 1.0, 1.0, 0.25, 0.25], 0.005);
}

#[test]
fn tables_turn_luminance_or_alpha_into_translucency_and_colour() {
    let solid = Dice(2).cells([3, 3], 80.0..255.0);
    let with_alpha = Picture::from_fn([3, 3], |x, y| [255, 200, 150, (30 + 25 * (3 * y + x)) as u8]);
    for (source, picture) in [("luminance", solid), ("alpha", with_alpha)] {
        for (alphas, colors) in [(true, false), (false, true), (true, true)] {
            let mut material = Material::unlit(WHITE);
            material.alpha_table.extend([0.9, 0.2, 0.5, 1.0].into_iter().filter(|_| alphas));
            material.modulation_table.extend([[1.0, 0.2, 0.2], WHITE, [0.2, 0.3, 1.0]].into_iter().filter(|_| colors));
            let scene = textured(square(0.0), material, picture.clone(), Wrap::Clamp);
            assert_like_reference(&format!("{source} {alphas} {colors}"), &scene, &on_grey(48), SHADED);
        }
    }
}

#[test]
fn stripes_are_averaged_over_each_pixel() {
    let striped = |frequency, material: Material| {
        scene_of([(square(0.0), material.with(|material| material.stripes = Some(Stripes::new(frequency, 0.3))))])
    };
    let painted = Material::unlit(WHITE).with(|material| material.modulation_table = vec![[0.1, 0.2, 0.9], RED]);
    for (case, material) in [("colour", painted), ("alpha", unlit_with(AlphaMode::Blend))] {
        for frequency in [[5.3, 0.0], [4.0, -2.5]] {
            let (scene, view) = (striped(frequency, material.clone()), on_grey(48));
            let (truth, actual) = (truth(&scene, &view, 16), draw(&scene, &view));
            let error = linear_error(&truth, &actual);
            require(error < 4.0, &format!("{case} {frequency:?}"), &truth, &actual, format!("error {error:.2}"));
        }
    }
    let far = draw(&striped([811.0, 97.0], unlit_with(AlphaMode::Blend)), &flat_view([16, 16]));
    assert_near("from afar", &levels(&far, 0).map(|level| srgb_to_linear(f32::from(level) / 255.0)), &[0.3; 2], 0.01);
}
