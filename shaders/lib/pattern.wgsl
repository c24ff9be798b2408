// The pattern of samples: SUBLINES of PER_SUBLINE samples.
// UPPER_SHIFTS and LOWER_SHIFTS have four bits for each subline: its shift in sixteenths of a step. A grid has none.

import package::variant::{LOWER_SHIFTS, PER_SUBLINE, SUBLINES, UPPER_SHIFTS};

const SAMPLES = SUBLINES * PER_SUBLINE;

fn subline_y(subline: u32) -> f32 {
    return (f32(subline) + 0.5) / f32(SUBLINES);
}

// In steps between samples.
fn subline_shift(subline: u32) -> f32 {
    let shift = (select(UPPER_SHIFTS, LOWER_SHIFTS, subline >= 8) >> (subline % 8 * 4)) & 15;
    return select((f32(i32(shift)) + 0.5) / 16, 0.5, UPPER_SHIFTS == 0);
}

fn sample_position(sample: u32) -> vec2f {
    let subline = sample / PER_SUBLINE;
    return vec2f((f32(sample % PER_SUBLINE) + subline_shift(subline)) / f32(PER_SUBLINE), subline_y(subline));
}

// The samples of a subline that lie left of each of two places, among those of so many pixels.
fn left_of(places: vec2f, subline: u32, pixels: u32) -> vec2u {
    let steps = places * f32(PER_SUBLINE) - subline_shift(subline);
    return (vec2u(1) << vec2u(vec2i(clamp(ceil(steps), vec2f(0), vec2f(f32(pixels * PER_SUBLINE)))))) - 1;
}
