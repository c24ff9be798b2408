//! Split, join and select, on cases worked out on paper. Colours are grey, and there are 16 samples.

use super::run_alone;
use crate::Samples;
use crate::pipeline::constants::pattern;
use crate::pipeline::layout::TONE_NEUTRAL;

/// Takes fragments until an empty mask. Writes the pixel, then the slots.
const MAIN: &str = "
import package::lib::slots::{
    mean_of_slots, overflowed, retire_slots, settle_slots, slot_count, slots, split_slots, start_slots,
};
import package::tables::{load_input, store_output};

@compute @workgroup_size(1)
fn main() {
    start_slots();
    for (var i = 0u; load_input(i).x != 0; i++) {
        let fragment = bitcast<vec4f>(load_input(i));
        split_slots(Mask(u32(fragment.x)), vec3f(fragment.y), vec3f(fragment.z), vec3f(0), false);
        settle_slots();
    }
    retire_slots(vec4f(0));
    let mean = mean_of_slots();
    store_output(0u, bitcast<vec4u>(vec4f(mean.color.r, mean.through.r, f32(slot_count), f32(overflowed))));
    for (var i = 0u; i < slot_count; i++) {
        store_output(i + 1, bitcast<vec4u>(vec4f(f32(slots[i].mask[0]), slots[i].color.r, slots[i].through.r, 0)));
    }
}";

/// A mask, a premultiplied colour, and what shows through.
type Layer = (u16, f32, f32);

#[derive(Debug, PartialEq)]
struct Pixel {
    color: f32,
    through: f32,
    overflowed: bool,
    /// By rising mask.
    slots: Vec<Layer>,
}

fn resolve(slots: u32, drop: bool, fragments: &[Layer]) -> Pixel {
    let input = fragments.iter().map(|&(mask, color, through)| [mask.into(), color, through, 0.0]).chain([[0.0; 4]]);
    let constants = pattern(Samples::X16).number("SLOTS", slots).flag("DROP", drop).flag("JOINS", true);
    let constants = constants.flag("GLARE", false).flag("BENDS", false).number("TONE", TONE_NEUTRAL);
    let output = run_alone(MAIN, &constants, &input.collect::<Vec<_>>());
    let [color, through, count, overflowed] = output[0];
    let mut slots: Vec<Layer> =
        output[1..=count as usize].iter().map(|slot| (slot[0] as u16, slot[1], slot[2])).collect();
    slots.sort_by_key(|slot| slot.0);
    Pixel { color, through, overflowed: overflowed != 0.0, slots }
}

#[test]
fn a_fragment_splits_each_slot_that_it_partly_covers() {
    let slots = vec![(0x000f, 0.5, 0.5), (0x00f0, 0.625, 0.125), (0x0f00, 0.25, 0.25), (0xf000, 0.0, 1.0)];
    let pixel = Pixel { color: 1.375 / 4.0, through: 1.875 / 4.0, overflowed: false, slots };
    assert_eq!(resolve(4, false, &[(0x00ff, 0.5, 0.5), (0x0ff0, 0.25, 0.25)]), pixel);
}

#[test]
fn equal_slots_are_joined() {
    for drop in [false, true] {
        let pixel = resolve(2, drop, &[(0x000f, 0.5, 0.5), (0x00f0, 0.5, 0.5), (0xff00, 0.5, 0.5)]);
        assert_eq!(pixel, Pixel { color: 0.5, through: 0.5, overflowed: false, slots: vec![(0xffff, 0.5, 0.5)] });
    }
}

#[test]
fn opaque_samples_retire_so_that_two_slots_hold_sixteen_polygons() {
    let fragments: Vec<Layer> = (0..16).map(|i| (1 << i, i as f32 / 16.0, 0.0)).collect();
    assert_eq!(
        resolve(2, false, &fragments),
        Pixel { color: 7.5 / 16.0, through: 0.0, overflowed: false, slots: vec![] }
    );
}

#[test]
fn on_overflow_the_two_most_alike_merge_by_area_and_keep_their_light() {
    let slots = vec![(0x00ff, 0.625, 0.4375), (0xff00, 0.0, 1.0)];
    let pixel = Pixel { color: 0.3125, through: 0.71875, overflowed: true, slots };
    assert_eq!(resolve(2, false, &[(0x003f, 0.5, 0.5), (0x00c0, 1.0, 0.25)]), pixel);
}

#[test]
fn the_drop_rule_keeps_the_slots_with_most_samples() {
    let slots = vec![(0x0007, 1.0, 0.0), (0xf8f8, 0.0, 1.0)];
    let pixel = resolve(2, true, &[(0x0007, 1.0, 0.0), (0x0300, 0.5, 0.0), (0x0400, 0.25, 0.0)]);
    assert_eq!((pixel.slots, pixel.overflowed), (slots, true));
    assert!((pixel.color - 3.0 / 13.0).abs() < 1e-6 && (pixel.through - 10.0 / 13.0).abs() < 1e-6);
}
