//! Seeded heaps of random triangles, with huge, tiny and degenerate ones among them.

use std::ops::Range;

use subline::glam::Vec3;
use subline::*;

use crate::judge::*;
use crate::stage::*;

fn triangle(dice: &mut Dice) -> [Vec3; 3] {
    let (center, [a, b, c]) = (dice.point() * 1.3, [(); 3].map(|()| dice.point()));
    let corners = match dice.below(40) {
        0 => [a, b, -a - b].map(|corner| corner * 10f32.powf(dice.within(1.0..3.0))),
        // A needle from the middle of the scene to far outside it.
        1 | 2 => [a * 0.2, b * 0.2, c * 1e4],
        3..=8 => [a, b, c].map(|corner| corner * 10f32.powf(dice.within(-7.0..-1.0))),
        9..=12 => [a, b, a.lerp(b, 0.4) + c * 0.01],
        13 => [a, b, a.midpoint(b)],
        14 => [a, b, b],
        15 => [a; 3],
        16 => [a, b, c.with_x(f32::NAN)],
        17 => [a.with_z(f32::INFINITY), b, c],
        _ => [a, b, c].map(|corner| corner * 0.6),
    };
    corners.map(|corner| center + corner)
}

fn soup(dice: &mut Dice, translucent: bool) -> (Scene, View) {
    let scene = scene_of((0..4).map(|index| {
        let mesh = colored((0..5 + dice.below(30)).map(|_| (triangle(dice), dice.color())).collect::<Vec<_>>());
        let material = Material::unlit(WHITE).with(|material| material.double_sided = index > 0);
        (mesh, if translucent && index > 0 { material.translucent(dice.within(0.1..0.9)) } else { material })
    }));
    // The eye is often inside the heap.
    let eye = dice.point().normalize() * dice.within(0.3..4.0);
    let size = [(); 2].map(|()| 17 + dice.below(50) as u32);
    let mut view = view_from(eye.as_dvec3().into(), [0.0; 3], size);
    view.settings.background = Some([0.1; 3]);
    view.camera.projection = match dice.below(3) {
        0 => Projection::Orthographic(dice.within(0.5..2.0).into()),
        _ => Projection::Perspective(dice.within(15.0..130.0).into()),
    };
    (scene, view)
}

/// No pixel is off by more than a few samples' worth.
const FEW_SAMPLES: Limit = Limit { rms: 1.5, most: (100.0, 40.0) };

/// A soup may by chance show one colour, but few may.
#[track_caller]
fn assert_soups_agree(seeds: Range<u64>, translucent: bool, change: impl Fn(&mut Settings, u64)) {
    let mut flat = 0;
    for seed in seeds.clone() {
        let (scene, mut view) = soup(&mut Dice(seed), translucent);
        change(&mut view.settings, seed);
        let expected = reference::render(&scene, &view);
        flat += usize::from(is_flat(&expected));
        assert_alike(&format!("seed {seed}"), &expected, &draw(&scene, &view), FEW_SAMPLES);
    }
    assert!(flat * 5 < seeds.count(), "{flat} soups show nothing to compare");
}

#[test]
fn opaque_soups_agree_with_the_reference() {
    let patterns = [Samples::X16, Samples::X64, Samples::Grid8x4, Samples::default()];
    assert_soups_agree(0..80, false, |settings, seed| settings.samples = patterns[seed as usize % 4]);
}

#[test]
fn translucent_soups_agree_with_the_reference_with_a_slot_for_each_sample() {
    assert_soups_agree(100..140, true, |settings, _| settings.slots = 16);
}

#[test]
fn translucent_soups_agree_with_the_reference_at_the_default_slots_and_samples() {
    let usual = Settings::default();
    assert_soups_agree(100..140, true, |settings, _| (settings.slots, settings.samples) = (usual.slots, usual.samples));
}

#[test]
fn lit_and_shadowed_soups_stay_finite_and_close() {
    for seed in 200..216 {
        let (mut scene, mut view) = soup(&mut Dice(seed), false);
        scene.materials.iter_mut().for_each(|material| *material = plastic(WHITE, 0.8));
        scene.lights = vec![Light::directional([0.3, -1.0, -0.4], 2.0), Light::point([1.0, 2.0, 2.0], 5.0)];
        (view.settings.shadows, view.settings.precision, view.settings.ambient) =
            (Shadows::Fine, Precision::Linear, 1.0);
        let actual = draw(&scene, &view);
        assert!(actual.to_linear().as_flattened().iter().all(|value| value.is_finite()), "seed {seed}");
        assert_alike(
            &format!("seed {seed}"),
            &reference::render(&scene, &view),
            &actual,
            // These are full of shadow edges, which have four samples here and all in the reference.
            Limit { rms: 4.0, most: (90.0, 6.0) },
        );
    }
}

#[test]
fn triangles_that_cannot_be_drawn_give_one_warning() {
    let unfit = [[Vec3::X, Vec3::Y, Vec3::NAN], [Vec3::X, Vec3::X, Vec3::Y], [Vec3::INFINITY, Vec3::X, Vec3::Y]];
    let mesh = colored(unfit.into_iter().chain([[Vec3::ZERO, Vec3::X, Vec3::Y]]).map(|corners| (corners, WHITE)));
    let scene = scene_of([(mesh.clone(), Material::unlit(WHITE)), (mesh, Material::unlit(WHITE))]);
    assert_eq!(renderer().upload(&scene).unwrap().warnings().len(), 1);
    assert_near("cover", &[mean(&draw(&scene, &flat_view([32, 32])), 0)], &[0.125], 0.002);
}
