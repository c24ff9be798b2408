//! Transparent cells: their colour, their outline, and their cover from afar.

use subline::glam::{Vec2, Vec3, vec2};
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn from_middle(x: u32, y: u32, side: u32) -> f32 {
    (vec2(x as f32, y as f32) + 0.5).distance(Vec2::splat(side as f32 / 2.0))
}

#[test]
fn a_transparent_cell_never_lends_its_colour() {
    let disc = cut_out([64, 64], |x, y| from_middle(x, y, 64) < 24.0);
    for mode in [AlphaMode::Mask, AlphaMode::Blend, AlphaMode::Nested] {
        for side in [150, 45, 11] {
            let picture =
                draw(&textured(square(0.0), unlit_with(mode), disc.clone(), Wrap::Repeat), &flat_view([side; 2]));
            let brightest = [0, 1, 2].map(|channel| levels(&picture, channel)[1]);
            assert_eq!(brightest, [0, 255, 0], "{mode:?} at {side} pixels");
        }
    }
}

#[test]
fn all_sixteen_cases_of_the_substitution_filter_match() {
    let colors = [[255, 60, 60], [60, 255, 60], [60, 60, 255], [230, 230, 60]];
    let view = flat_view([16, 16])
        .with(|view| (view.settings.samples, view.settings.background) = (Samples::X1, Some([0.2; 3])));
    for case in 0..16 {
        let cell =
            |index: u32| colors[index as usize].into_iter().chain([255 * (case >> index & 1)]).collect::<Vec<u8>>();
        let picture = Picture::from_fn([2, 2], |x, y| cell(2 * y + x).try_into().unwrap());
        let scene = textured(square(0.0), unlit_with(AlphaMode::Blend), picture, Wrap::Clamp);
        let limit = Limit { rms: 0.7, most: (100.0, 2.0) };
        assert_alike(&format!("{case:04b}"), &reference::render(&scene, &view), &draw(&scene, &view), limit);
    }
}

#[test]
fn an_opaque_material_ignores_its_textures_alpha() {
    let scene = textured(square(0.0), unlit_with(AlphaMode::Opaque), cut_out([2, 1], |x, _| x == 0), Wrap::Clamp);
    for (side, magenta) in [(8, 1.0), (1, 0.5)] {
        let pixel = draw(&scene, &flat_view([side; 2])).linear_at(side - 1, 0);
        assert_near(&format!("{side} pixels"), &pixel, &[magenta, 1.0 - magenta, magenta], 0.03);
    }
}

#[test]
fn a_magnified_outline_is_antialiased_at_any_cut_off() {
    let soft = |x, y| (128.0 + (11.7 - from_middle(x, y, 32)) * 60.0) as u8;
    let disc = Picture::from_fn([32, 32], |x, y| [255, 255, 255, soft(x, y)]);
    for (cutoff, alpha) in [(0.5, 1.0), (0.25, 1.0), (0.5, 0.7)] {
        let material = unlit_with(AlphaMode::Mask).with(|m| (m.alpha_cutoff, m.base_color[3]) = (cutoff, alpha));
        let (scene, view) = (textured(square(0.0), material, disc.clone(), Wrap::Clamp), flat_view([100, 100]));
        assert_as_good_as_supersampling(&format!("{cutoff} {alpha}"), &scene, &view, &truth(&scene, &view, 12), 1.5);
    }
}

#[test]
fn what_is_behind_a_cut_out_shows_through_its_holes() {
    // No pane is near edge-on: there its cells would be minified, and give a share of samples in place of an outline.
    let mut dice = Dice(1);
    let pane = |_| {
        let [center, right, up] = [Vec3::ZERO, Vec3::X, Vec3::Y].map(|axis| axis + dice.point() * 0.4);
        (card(center, right, up), Material::unlit(dice.color()))
    };
    let mut scene = scene_of((0..5).map(pane));
    let holes = Picture::from_fn([8, 8], |x, y| [255, 255, 255, (from_middle(x, y, 8) * 50.0) as u8]);
    let holes = scene.add_texture(holes);
    for material in &mut scene.materials[..4] {
        (material.alpha_mode, material.base_color_map) = (AlphaMode::Mask, Some(holes.clone()));
    }
    let view = view_from([0.0, 0.0, 4.0], [0.0; 3], [96, 72]);
    let truth = truth(&scene, &view, 20);
    for samples in [Samples::X16, Samples::default()] {
        let view = view.clone().with(|view| view.settings.samples = samples);
        assert_as_good_as_supersampling(&format!("{samples:?}"), &scene, &view, &truth, 1.5);
    }
}

#[test]
fn foliage_keeps_its_cover_at_every_distance_alone_and_in_layers() {
    let blades = (0..128).map(|blade| blade < 32).collect::<Vec<_>>().with(|blades| Dice(2).shuffle(blades));
    let upright = cut_out([512, 512], |x, _| blades[x as usize / 4]);
    let one = textured(square(0.0), unlit_with(AlphaMode::Mask), upright, Wrap::Repeat);
    let two = one.clone().with(|scene| {
        let level = scene.add_texture(cut_out([512, 512], |_, y| blades[y as usize / 4]));
        add(scene, square(-0.25), unlit_with(AlphaMode::Mask).textured(level));
    });
    for (scene, cover) in [(one, 0.25), (two, 1.0 - 0.75 * 0.75)] {
        for side in [256, 48, 12] {
            let share = mean(&draw(&scene, &flat_view([side; 2])), 1) / cover;
            assert_near(&format!("cover {cover} at {side} pixels"), &[share], &[1.0], 0.06);
        }
    }
}

#[test]
fn vertex_alpha_cuts_the_same_from_near_and_far() {
    // A quarter of the cells has alpha 1, and a quarter 0.7. Times 0.6, only the first reach the cut-off.
    let bands = Picture::from_fn([512, 512], |x, _| [255, 255, 255, [255, 0, 179, 0][x as usize / 16 % 4]]);
    for (alpha, cover) in [(1.0, 0.5), (0.6, 0.25), (0.4, 0.0)] {
        let mesh = square(0.0).with(|mesh| mesh.colors = vec![[1.0, 1.0, 1.0, alpha]; 4]);
        let scene = textured(mesh, unlit_with(AlphaMode::Mask), bands.clone(), Wrap::Repeat);
        for (side, filter) in
            [400, 47, 13].into_iter().flat_map(|side| [(side, Filtering::Sharp), (side, Filtering::Trilinear)])
        {
            let light = mean(&draw(&scene, &flat_view([side; 2]).with(|view| view.settings.filter = filter)), 0);
            // An outline lies within half a cell of a band's border, which is a sixteenth of the band.
            assert_near(&format!("alpha {alpha} at {side} pixels, {filter:?}"), &[light], &[cover], cover / 8.0);
        }
    }
}

#[test]
fn a_forest_of_fin_trees_keeps_its_colour_from_afar() {
    let scene = builtin::forest();
    let mut view = View::new(scene.camera(0).unwrap(), [64, 36]);
    // The neutral tone map is not linear in dark tones, so there the colour of a mean is not the mean of the colours.
    (view.settings.samples, view.settings.tone_map) = (Samples::X16, subline::ToneMap::Clip);
    let (expected, actual) = (truth(&scene, &view, 6), draw(&scene, &view));
    let shares = [0, 1, 2].map(|channel| mean(&actual, channel) / mean(&expected, channel));
    assert_near("", &shares, &[1.0; 3], 0.04);
    // A tree is a few pixels here, and each of those has only 16 samples.
    assert_alike("", &expected, &actual, Limit { rms: 8.0, most: (90.0, 16.0) });
}
