//! Spans of cut-outs that are clear or hidden cost no reading, and all others still show.

use super::{Sheet, renderer, white};
use crate::pipeline::layout::{LAYERED_SEGMENTS, PICKED};
use crate::*;

/// Cards that fill the sheet, from the distance 1 on, with a cell for each pixel and one colour for each card.
fn cards(size: [u32; 2], count: u8, wrap: Wrap, is_there: impl Fn(u32) -> bool) -> Sheet {
    let mut sheet = Sheet::new(size);
    let picture = Picture::from_fn(size, |x, _| [255, 255, 255, 255 * u8::from(is_there(x))]);
    let texture = sheet.scene.add_texture(picture).wrapped(wrap);
    let [x, y] = size.map(|side| side as f32 / 2.0);
    for nth in 0..count {
        let base_color = [1.0, f32::from(nth == 0), 0.0, 1.0];
        let material = Material { alpha_mode: AlphaMode::Mask, base_color, ..white() }.textured(texture.clone());
        let material = sheet.scene.add_material(material);
        sheet.scene.add_mesh(Mesh::card([x, y, 1.0 + f32::from(nth)], [x, 0.0, 0.0], [0.0, y, 0.0], material));
    }
    sheet
}

#[test]
fn a_segment_is_layered_only_near_a_cell_that_is_there() {
    // The filter and the test reach under five pixels, so at most two segments beyond the bar's four, on either side.
    for (wrap, most) in [(Wrap::Clamp, 6), (Wrap::Repeat, 8)] {
        let sheet = cards([64, 2], 1, wrap, |x| x >= 48);
        let segments = sheet.tables().counts[LAYERED_SEGMENTS as usize];
        assert!((2 * 4..=2 * most).contains(&segments), "{segments}");
        let picture = sheet.picture(&mut renderer());
        assert!((0..64).all(|x| picture.srgb8_at(x, 1)[0] == 255 * u8::from(x >= 48)));
    }
}

#[test]
fn one_cell_in_a_clear_map_is_never_lost() {
    for column in [0, 1, 2, 3, 30, 63] {
        let picture = cards([64, 2], 1, Wrap::Repeat, |x| x == column).picture(&mut renderer());
        assert!((0..64).all(|x| (picture.srgb8_at(x, 1)[0] > 200) == (x == column)), "{column}");
    }
}

#[test]
fn cut_outs_far_behind_a_solid_one_are_not_picked() {
    let mut sheet = cards([16, 1], 40, Wrap::Clamp, |x| x < 15);
    sheet.view.region = Some(Region { origin: [0, 0], size: [4, 1] });
    // The first turn takes four spans in each pixel, and the last would take more than twenty.
    assert!(sheet.tables().counts[PICKED as usize] <= 4 * 4);
    assert_eq!(sheet.picture(&mut renderer()).srgb8_at(1, 0), [255, 255, 0, 255]);
}
