//! Subpixel masks, against the samples' own positions.

use super::{Sheet, backdrop, renderer, white};
use crate::Samples::{self, *};
use crate::pipeline::layout::{FRAGMENTS, Place};
use crate::{AlphaMode, Material};

const TRIANGLE: [[f32; 3]; 3] = [[0.125, -0.5, 1.0], [3.8125, 0.4375, 1.0], [1.25, 1.375, 1.0]];

fn covered(samples: Samples, pixel: u32) -> Vec<bool> {
    let inside = |[x, y]: [f32; 2]| {
        (0..3)
            .map(|i| (TRIANGLE[i], TRIANGLE[(i + 1) % 3]))
            .all(|(a, b)| (b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x + pixel as f32 - a[0]))
    };
    samples.positions().into_iter().map(inside).collect()
}

#[test]
fn opaque_fragments_are_weighted_by_the_samples_inside() {
    for samples in [X1, X16, X32, X64, Grid4x4, Grid8x4] {
        let mut sheet = Sheet::new([4, 1]);
        sheet.view.settings.samples = samples;
        sheet.add(white(), [TRIANGLE]);
        let tables = sheet.tables();
        let mut weights = [0; 4];
        for [_, place, _, _] in tables.read(&tables.renderer.memory.tables.fragments, FRAGMENTS) {
            weights[Place::unpack(place).x as usize] += Place::unpack(place).weight;
        }
        let expected =
            |pixel| covered(samples, pixel).iter().filter(|&&inside| inside).count() as u32 * 64 / samples.count();
        assert_eq!(weights, [0, 1, 2, 3].map(expected), "{samples:?}");
    }
}

#[test]
fn layered_masks_have_exactly_the_samples_inside() {
    let mut sheet = Sheet::new([4, 1]);
    sheet.add(white().translucent(0.5), [TRIANGLE]);
    let mut renderer = renderer();
    let scene = renderer.upload(&sheet.scene).unwrap();
    for samples in [X16, X64, X256, Grid8x4, Grid16x16] {
        sheet.view.settings.samples = samples;
        let report = renderer.inspect(&scene, &sheet.view, [2, 0]).unwrap();
        assert_eq!(report.fragments[0].mask, covered(samples, 2), "{samples:?}");
    }
}

#[test]
fn polygons_that_pierce_within_a_pixel_are_ordered_at_each_sample() {
    let mut sheet = Sheet::new([4, 1]);
    // The sloping one is nearer left of x = 0.5. Their alphas tell them apart.
    sheet.add(white().translucent(0.25), [backdrop(0.0).map(|[x, y, _]| [x, y, 199.5 + x])]);
    sheet.add(white().translucent(0.5), [backdrop(200.0)]);
    let mut renderer = renderer();
    let scene = renderer.upload(&sheet.scene).unwrap();
    let report = renderer.inspect(&scene, &sheet.view, [0, 0]).unwrap();
    for (sample, [x, _]) in X16.positions().into_iter().enumerate() {
        let alphas: Vec<f32> =
            report.fragments.iter().filter(|part| part.mask[sample]).map(|part| part.color[0]).collect();
        assert_eq!(alphas, if x < 0.5 { [0.25, 0.5] } else { [0.5, 0.25] });
    }
}

#[test]
fn nothing_behind_a_solid_layer_becomes_a_fragment() {
    let mut sheet = Sheet::new([4, 1]);
    sheet.add(white().translucent(0.5), (1..50).map(|z| backdrop(z as f32)));
    sheet.add(white(), [backdrop(2.5)]);
    assert_eq!(sheet.tables().counts[FRAGMENTS as usize], 4 * 3);
}

#[test]
fn a_cut_out_that_passes_everywhere_is_solid_behind_a_film() {
    let mut sheet = Sheet::new([4, 1]);
    sheet.add(Material::unlit([1.0, 0.0, 0.0]).translucent(0.5), [backdrop(1.0)]);
    let base_color = [0.0, 0.0, 1.0, 0.6];
    sheet.add(Material { alpha_mode: AlphaMode::Mask, base_color, ..white() }, [backdrop(2.0)]);
    // Half of white's light is level 188.
    assert_eq!(sheet.picture(&mut renderer()).srgb8_at(1, 0), [188, 0, 188, 255]);
}
