//! Slots, the two rules for their overflow, and the debug views.

use subline::glam::{Vec3, vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn with_slots(view: &View, slots: u32, overflow: Overflow) -> View {
    view.clone().with(|view| (view.settings.slots, view.settings.overflow) = (slots, overflow))
}

/// Upright strips side by side across a picture of one pixel, so many sixteenths wide: that many of its 16 samples.
fn strips(widths: [u32; 3], alpha: f32) -> Scene {
    let mut left = -1.0;
    scene_of(widths.into_iter().zip([RED, GREEN, BLUE]).map(|(width, color)| {
        let half = width as f32 / 16.0;
        left += 2.0 * half;
        // So tall that each strip's diagonal passes outside the pixel.
        let strip = card([left - half, 40.0, 0.0], Vec3::X * half, Vec3::Y * 42.0);
        (strip, if alpha < 1.0 { Material::unlit(color).translucent(alpha) } else { Material::unlit(color) })
    }))
}

#[test]
fn opaque_polygons_are_exact_with_any_number_of_slots() {
    // Only what is layered goes through the slots, so a veil of one triangle lies over the whole picture.
    let veil = colored([([vec3(9.0, -2.0, 2.0), vec3(0.0, 9.0, 2.0), vec3(-9.0, -2.0, 2.0)], WHITE)]);
    let confetti = motley(&ball([0.0; 3], 0.9, 120), &mut Dice(1));
    let scene = scene_of([(confetti, Material::unlit(WHITE)), (veil, Material::unlit(BLUE).translucent(0.1))]);
    let truth = truth(&scene, &flat_view([24, 24]), 20);
    for samples in [Samples::X16, Samples::default()] {
        let view = flat_view([24, 24]).with(|view| view.settings.samples = samples);
        let most = draw(&scene, &with_slots(&view, 16, Overflow::Merge));
        for slots in [2, 3, 4] {
            let (case, view) = (format!("{samples:?}, {slots} slots"), with_slots(&view, slots, Overflow::Merge));
            assert_alike(&case, &most, &draw(&scene, &view), ROUNDING);
            assert_as_good_as_supersampling(&case, &scene, &view, &truth, 1.1);
            // The drop rule keeps a slot for each polygon, and so shows that there are more of them than slots.
            let dropped = draw(&scene, &with_slots(&view, slots, Overflow::Drop));
            assert!(difference(&most, &dropped).rms() > ROUNDING.rms, "{case}: no pixel needs more slots");
        }
    }
}

#[test]
fn the_short_path_gives_the_picture_of_the_slots() {
    // The sharp filter shades a pierced polygon over the first of its parts, so there the ball stands clear of the panes.
    for (filter, ball_z) in [(Filtering::Trilinear, 0.5), (Filtering::Sharp, 3.0)] {
        let mut dice = Dice(7);
        let mut scene = crossing_panes(&mut dice, 6, 1.0..1.0);
        let print = scene.add_texture(dice.cells([32, 32], 0.0..255.0));
        add(&mut scene, ball([0.3, 0.0, ball_z], 0.6, 80), plastic(WHITE, 0.4).textured(print));
        scene.lights.push(Light::directional([-0.4, -0.5, -1.0], 2.0));
        let view = flat_view([48, 48]).with(|view| view.settings.filter = filter);
        // Under the drop rule everything goes through the slots, and sixteen samples cannot overflow sixteen of those.
        let [short, slots] = [Overflow::Merge, Overflow::Drop].map(|overflow| {
            let mut renderer = renderer();
            let uploaded = renderer.upload(&scene).unwrap();
            renderer.set_profiling(true);
            let picture = renderer.render_image(&uploaded, &with_slots(&view, 16, overflow));
            renderer.set_profiling(false);
            let ran = |pass| renderer.stats().passes.iter().any(|(name, _)| *name == pass);
            (picture.unwrap(), [ran("resolve"), ran("resolve layers")])
        });
        assert_eq!([short.1, slots.1], [[true, false], [false, true]]);
        assert_alike(&format!("{filter:?}"), &slots.0, &short.0, ROUNDING);
    }
}

#[test]
fn more_slots_come_closer_and_sixteen_are_exact_for_sixteen_samples() {
    let (scene, view) = (crossing_panes(&mut Dice(2), 20, 0.2..0.7), view_from([0.0, 0.0, 4.0], [0.0; 3], [40, 30]));
    let expected = reference::render(&scene, &view);
    for overflow in [Overflow::Merge, Overflow::Drop] {
        let pictures = [2, 5, 16].map(|slots| draw(&scene, &with_slots(&view, slots, overflow)));
        let errors = pictures.each_ref().map(|picture| linear_error(picture, &expected));
        assert!(errors[0] > errors[1] && errors[1] >= errors[2] - 0.01, "{overflow:?}: {errors:?}");
        assert_alike(&format!("{overflow:?}"), &expected, &pictures[2], SAME_SAMPLES);
    }
}

#[test]
fn merging_loses_no_light() {
    let picture = draw(&strips([8, 5, 3], 0.5), &with_slots(&flat_view([1, 1]), 2, Overflow::Merge));
    assert_near("", &picture.linear_at(0, 0), &[8.0 / 32.0, 5.0 / 32.0, 3.0 / 32.0], 0.004);
}

#[test]
fn dropping_keeps_the_slots_with_most_samples() {
    let (scene, view) = (strips([8, 5, 3], 1.0), flat_view([1, 1]));
    let pixel = |slots| draw(&scene, &with_slots(&view, slots, Overflow::Drop)).linear_at(0, 0);
    assert_near("enough slots", &pixel(5), &[8.0 / 16.0, 5.0 / 16.0, 3.0 / 16.0], 0.005);
    let [red, green, blue, _] = pixel(2);
    assert!(blue == 0.0 && red > green && (red + green - 1.0).abs() < 0.01, "{red} {green} {blue}");
}

#[test]
fn a_pixels_report_has_its_fragments_in_order_and_its_slots() {
    let left_half = card([-1.0, 40.0, 1.0], Vec3::X, Vec3::Y * 42.0);
    let all = card([0.0, 40.0, 0.0], Vec3::X * 9.0, Vec3::Y * 42.0).with(|mesh| mesh.positions[0][0] = -900.0);
    let scene = scene_of([(all, BLUE), (left_half, RED)].map(|(mesh, c)| (mesh, Material::unlit(c).translucent(0.5))));
    let report = inspect(&scene, &flat_view([1, 1]), [0, 0]);
    let samples = |layer: &Layer| layer.mask.iter().filter(|&&set| set).count();
    let of_color = |color: [f32; 3]| report.fragments.iter().filter(move |fragment| fragment.color == color);
    assert_eq!([[0.5, 0.0, 0.0], [0.0, 0.0, 0.5]].map(|color| of_color(color).map(samples).sum::<usize>()), [8, 16]);
    assert_eq!(report.fragments[0].color, [0.5, 0.0, 0.0]);

    let slots = report.slots.clone().with(|slots| slots.sort_by(|a, b| a.color[0].total_cmp(&b.color[0])));
    assert_eq!((slots.iter().map(samples).collect::<Vec<_>>(), report.overflowed), (vec![8, 8], false));
    assert_near("right", &[slots[0].color, slots[0].transmittance].concat(), &[0.0, 0.0, 0.5, 0.5, 0.5, 0.5], 1e-3);
    assert_near("left", &[slots[1].color, slots[1].transmittance].concat(), &[0.5, 0.0, 0.25, 0.25, 0.25, 0.25], 1e-3);
}

fn shown(scene: &Scene, view: &View, show: Show) -> [u8; 4] {
    draw(scene, &view.clone().with(|view| view.settings.show = show)).srgb8_at(0, 0)
}

fn is_mostly(pixel: [u8; 4], channel: usize) -> bool {
    (0..3).all(|other| other == channel || pixel[other] < pixel[channel] / 2)
}

#[test]
fn the_fragments_view_goes_from_black_through_blue_to_red() {
    let layer = |i: usize| {
        colored([([Vec3::X * 9.0, Vec3::Y * 9.0, -9.0 * Vec3::ONE.with_z(0.0)], WHITE)]).with(|mesh| {
            mesh.positions.iter_mut().for_each(|position| position[2] = i as f32 / 10.0);
        })
    };
    let layers = |count| scene_of((0..count).map(|i| (layer(i), Material::unlit(WHITE).translucent(0.1))));
    let [none, one, some, many, more] =
        [0, 1, 6, 16, 30].map(|n| shown(&layers(n), &flat_view([1, 1]), Show::Fragments));
    assert_eq!(none, [0, 0, 0, 255]);
    assert!(is_mostly(one, 2) && is_mostly(many, 0), "{one:?} {many:?}");
    assert!(some != one && some != many && more == many, "{some:?} {more:?}");
}

#[test]
fn the_slots_and_overflow_views_show_where_slots_ran_out() {
    let (scene, view) = (strips([8, 5, 3], 0.5), flat_view([1, 1]));
    let [few, enough] = [2, 5].map(|slots| with_slots(&view, slots, Overflow::Merge));
    assert_ne!(shown(&scene, &few, Show::Slots), shown(&scene, &enough, Show::Slots));
    assert!(is_mostly(shown(&scene, &few, Show::Overflow), 0) && inspect(&scene, &few, [0, 0]).overflowed);
    let [r, g, b, _] = shown(&scene, &enough, Show::Overflow);
    assert!(r == g && g == b && r > 0 && !inspect(&scene, &enough, [0, 0]).overflowed, "{r} {g} {b}");
}

#[test]
fn the_level_view_goes_from_blue_to_red_and_is_grey_with_no_texture() {
    let plain = Material::unlit(WHITE);
    let of_side = |side| textured(square(0.0), plain.clone(), Dice(3).cells([side; 2], 0.0..255.0), Wrap::Repeat);
    let [full, between, far] = [2, 16, 1200].map(|side| shown(&of_side(side), &flat_view([2, 2]), Show::Level));
    assert!(
        is_mostly(full, 2) && is_mostly(far, 0) && between != full && between != far,
        "{full:?} {between:?} {far:?}"
    );
    let [r, g, b, _] = shown(&scene_of([(square(0.0), plain.clone())]), &flat_view([2, 2]), Show::Level);
    assert!(r == g && g == b && r > 0, "{r} {g} {b}");
}
