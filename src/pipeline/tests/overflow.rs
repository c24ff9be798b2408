//! No silent loss: tables that run out, and lists longer than lavapipe's loop budget.

use super::{Sheet, backdrop, renderer, slats, white};
use crate::pipeline::layout::{CHUNKS, LAYERS};
use crate::*;

#[test]
fn tables_grow_or_the_picture_splits_and_no_pixel_changes() {
    let mut sheet = Sheet::new([64, 64]);
    sheet.add(white(), slats(150));
    sheet.add(Material::unlit([1.0, 0.0, 0.0]).translucent(0.5), slats(9));
    let mut renderer = renderer();
    renderer.capacity.is_lavish = false;
    let grown = sheet.picture(&mut renderer);
    assert!(renderer.stats().retries > 0 && renderer.stats().bands == 1);
    let settled = sheet.picture(&mut renderer);
    assert_eq!(grown, settled);

    renderer.capacity.ceiling = 1500;
    assert_eq!(sheet.picture(&mut renderer), settled);
    assert!(renderer.stats().bands > 8);
}

#[test]
fn more_on_one_pixel_than_any_table_holds_is_an_error() {
    let mut sheet = Sheet::new([8, 8]);
    sheet.add(white(), (1..200).map(|z| backdrop(z as f32)));
    let mut renderer = renderer();
    renderer.capacity.ceiling = 100;
    let scene = renderer.upload(&sheet.scene).unwrap();
    assert!(matches!(renderer.render_image(&scene, &sheet.view), Err(Error::TooLarge(_))));
}

#[test]
fn the_one_visible_polygon_at_the_end_of_a_very_long_list_is_found() {
    for count in [4000, 80_000] {
        let mut sheet = Sheet::new([4, 1]);
        // They leave the last pixel open, so its walk has to pass them all.
        let cover = |z: f32| [[3.0, -50.0, z], [3.0, 50.0, z], [-50.0, 0.0, z]];
        sheet.add(Material::unlit([0.0, 0.0, 1.0]), (0..count).map(|i| cover(1.0 + i as f32 / 1000.0)));
        sheet.add(Material::unlit([1.0, 0.0, 0.0]), [backdrop(100.0)]);
        let picture = sheet.picture(&mut renderer());
        assert_eq!([picture.srgb8_at(2, 0), picture.srgb8_at(3, 0)], [[0, 0, 255, 255], [255, 0, 0, 255]], "{count}");
        let counts = sheet.tables().counts;
        assert_eq!([counts[LAYERS as usize], counts[CHUNKS as usize]], [0, if count > 4095 { 79 } else { 0 }]);
    }
}

#[test]
fn a_list_in_chunks_gives_the_pixels_of_a_sorted_one() {
    let mut sheet = Sheet::new([64, 64]);
    sheet.add(white(), slats(150));
    sheet.add(Material::unlit([1.0, 0.0, 0.0]), slats(31));
    let mut crowded = Sheet { scene: sheet.scene.clone(), view: sheet.view.clone() };
    // They tie with the first of their kind, which keeps its samples.
    let speck = [[29.0, 30.2, 9.0], [35.0, 30.9, 200.0], [33.0, 33.0, 1.0]];
    sheet.add(Material::unlit([0.0, 1.0, 0.0]), [speck]);
    crowded.add(Material::unlit([0.0, 1.0, 0.0]), [speck]);
    crowded.add(Material::unlit([0.0, 0.0, 1.0]), [speck; 5000]);
    for samples in [Samples::X1, Samples::X16, Samples::X32, Samples::X64] {
        (sheet.view.settings.samples, crowded.view.settings.samples) = (samples, samples);
        assert!(crowded.tables().counts[CHUNKS as usize] > 0);
        let mut renderer = renderer();
        assert_eq!(crowded.picture(&mut renderer), sheet.picture(&mut renderer), "{samples:?}");
    }
}

#[test]
fn every_one_of_thirty_thousand_layers_is_composited() {
    const LAYERS: i32 = 30_000;
    // Two steps of the 16-bit fraction that holds what shows through.
    const ALPHA: f32 = 2.0 / 65_535.0;
    let mut sheet = Sheet::new([4, 1]);
    sheet.view.settings.precision = Precision::Linear;
    sheet.add(white().translucent(ALPHA), (0..LAYERS).map(|i| backdrop(1.0 + (i * 7 % LAYERS) as f32)));
    let light = sheet.picture(&mut renderer()).linear_at(1, 0)[0];
    assert!((light - (1.0 - (1.0 - ALPHA).powi(LAYERS))).abs() < 2e-3, "{light}");
}

#[test]
fn the_one_caster_among_very_many_casts_its_shadow() {
    let mut sheet = Sheet::new([4, 1]);
    (sheet.view.settings.shadows, sheet.view.settings.ambient) = (Shadows::Fine, 0.0);
    sheet.scene.lights.push(Light::directional([0.0, 0.0, 1.0], 1.0));
    let plastic = || Material::lit([1.0; 3]);
    sheet.add(plastic(), [backdrop(1.0)]);
    // Behind the eye: specks that share the light's segment and shade no sample, then the caster.
    sheet.add(plastic(), std::iter::repeat_n([[0.0, 0.0, -1.0], [0.05, 0.0, -1.0], [0.0, 0.05, -1.0]], 70_000));
    sheet.add(plastic(), [[[1.0, -9.0, -2.0], [1.0, 9.0, -2.0], [-9.0, 0.0, -2.0]]]);
    let picture = sheet.picture(&mut renderer());
    assert!(picture.srgb8_at(0, 0)[0] == 0 && picture.srgb8_at(1, 0)[0] > 200);
}
