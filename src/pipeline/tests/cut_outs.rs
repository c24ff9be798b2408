//! Spans of cut-outs that are clear, solid or hidden cost no reading, and all others still show.

use super::{Sheet, backdrop, renderer, white};
use crate::pipeline::layout::{FRONT_MASKS, LAYERED_SEGMENTS, LEFTOVERS, NONE, SPANS, StripWord};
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

/// The segments of a sheet of one scanline in which a span is marked as solid.
fn solid_segments(sheet: &Sheet) -> std::collections::BTreeSet<u32> {
    let tables = sheet.tables();
    let spans = tables.read::<4>(&tables.renderer.memory.tables.spans, SPANS).into_iter();
    spans.filter(|span| span[2] != NONE && StripWord::unpack(span[0]).is_solid == 1).map(|span| span[2] / 8).collect()
}

#[test]
fn a_span_is_solid_only_where_all_around_it_is() {
    for mode in [AlphaMode::Mask, AlphaMode::Blend, AlphaMode::Nested] {
        let mut sheet = cards([64, 1], 1, Wrap::Clamp, |x| x != 30);
        sheet.scene.materials[0].alpha_mode = mode;
        // The gap is in the eighth. The filter and the test reach under five pixels.
        let solid = solid_segments(&sheet);
        assert!((0..6).chain(9..16).all(|segment| solid.contains(&segment)) && !solid.contains(&7), "{solid:?}");
        let picture = sheet.picture(&mut renderer());
        assert!((0..64).all(|x| (picture.srgb8_at(x, 0)[0] > 200) == (x != 30)), "{mode:?}");
    }
}

#[test]
fn no_span_is_solid_if_anything_but_its_map_lets_light_through() {
    let changes: [fn(&mut Scene); 4] = [
        |scene| (scene.materials[0].alpha_mode, scene.materials[0].base_color[3]) = (AlphaMode::Blend, 0.9),
        |scene| scene.materials[0].transmission = 0.5,
        |scene| scene.materials[0].edge_fade = Some([20.0, 10.0]),
        |scene| scene.meshes[0].colors = vec![[1.0, 1.0, 1.0, 0.9]; 4],
    ];
    for (nth, change) in changes.into_iter().enumerate() {
        let mut sheet = cards([64, 1], 1, Wrap::Clamp, |x| x != 30);
        change(&mut sheet.scene);
        assert!(solid_segments(&sheet).is_empty(), "change {nth}");
    }
}

/// How far down the list of the first layered segment each of its pixels was masked.
fn reached(sheet: &Sheet) -> Vec<u32> {
    let tables = sheet.tables();
    tables.renderer.memory.tables.reached.read(&tables.renderer.gpu, 4).unwrap()
}

#[test]
fn cut_outs_behind_a_solid_one_get_no_mask() {
    let mut sheet = cards([16, 1], 40, Wrap::Clamp, |x| x < 15);
    sheet.view.region = Some(Region { origin: [0, 0], size: [4, 1] });
    // The first card is two triangles.
    assert!(reached(&sheet).iter().all(|spans| (1..=2).contains(spans)));
    assert_eq!(sheet.picture(&mut renderer()).srgb8_at(1, 0), [255, 255, 0, 255]);
}

#[test]
fn cut_outs_behind_a_plain_polygon_get_no_mask_whichever_pass_masks_that() {
    for size in [[16, 1], [1000, 600]] {
        let mut sheet = cards(size, 40, Wrap::Clamp, |x| x < 15);
        sheet.add(Material::unlit([0.0, 0.0, 1.0]), [backdrop(0.75)]);
        sheet.add(Material::unlit([1.0, 0.0, 0.0]).translucent(0.5), [backdrop(0.5)]);
        sheet.view.region = Some(Region { origin: [0, 0], size: [4, 1] });
        assert_eq!(reached(&sheet), [2; 4], "{size:?}");
        // Half of white's light is level 188.
        assert_eq!(sheet.picture(&mut renderer()).srgb8_at(1, 0), [188, 0, 188, 255], "{size:?}");
    }
}

#[test]
fn every_veil_shows_when_a_batch_of_pixels_has_too_many() {
    // Batches are of twelve pixels, so they run out of masks though no pixel does.
    let (mut sheet, count) = (Sheet::new([512, 384]), 12);
    let cells = sheet.scene.add_texture(Picture::from_fn([2, 2], |_, _| [255, 255, 255, 51]));
    let veil = |nth: u32| backdrop(1.0 + nth as f32).map(|[x, y, z]| [x * 4.0, y * 4.0, z]);
    sheet.add(white().translucent(0.5).textured(cells), (0..count).map(veil));
    sheet.scene.meshes[0].uvs[0] = vec![[0.5; 2]; 3 * count as usize];
    assert!(count < FRONT_MASKS && sheet.tables().counts[LEFTOVERS as usize] > 0);
    // 1 - 0.9¹² of white's light is level 220.2.
    assert!(sheet.picture(&mut renderer()).to_srgb8().iter().all(|pixel| *pixel == [220, 220, 220, 255]));
}

#[test]
fn every_veil_of_a_deep_pixel_shows() {
    // Lists within the first run of `mask_front`, beyond it, and too long for it.
    for count in [FRONT_MASKS / 2, 3 * FRONT_MASKS, 2500] {
        let mut sheet = Sheet::new([4, 1]);
        sheet.view.settings.precision = Precision::Linear;
        let cells = sheet.scene.add_texture(Picture::from_fn([2, 2], |_, _| [255, 255, 255, 51]));
        let veil = white().translucent(5.0 / count as f32).textured(cells);
        sheet.add(veil, (0..count).map(|nth| backdrop(1.0 + nth as f32)));
        sheet.scene.meshes[0].uvs[0] = vec![[0.5; 2]; 3 * count as usize];
        let left_over = sheet.tables().counts[LEFTOVERS as usize];
        assert_eq!(left_over, if count == 3 * FRONT_MASKS { 4 * 2 * FRONT_MASKS } else { 0 });

        // What shows through each is rounded to 16 bits.
        let (expected, rounding) = (1.0 - (1.0 - 1.0 / count as f32).powi(count as i32), count as f32 / 131_070.0);
        let light = sheet.picture(&mut renderer()).linear_at(2, 0)[0];
        assert!((light - expected).abs() < 1e-3 + rounding, "{count}: {light}");
    }
}
