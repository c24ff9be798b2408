// A pixel's mask: one bit for each sample.

import package::lib::pattern::SAMPLES;

const WORDS = (SAMPLES + 31) / 32;
const WORD_BITS = SAMPLES / WORDS;
const FULL_WORD = 0xffffffffu >> (32 - WORD_BITS);

alias Mask = array<u32, WORDS>;

fn full_mask() -> Mask {
    var mask: Mask;
    for (var i = 0u; i < WORDS; i++) {
        mask[i] = FULL_WORD;
    }
    return mask;
}

fn both(a: Mask, b: Mask) -> Mask {
    var mask = a;
    var other = b;
    for (var i = 0u; i < WORDS; i++) {
        mask[i] &= other[i];
    }
    return mask;
}

fn either(a: Mask, b: Mask) -> Mask {
    var mask = a;
    var other = b;
    for (var i = 0u; i < WORDS; i++) {
        mask[i] |= other[i];
    }
    return mask;
}

fn without(a: Mask, b: Mask) -> Mask {
    var mask = a;
    var other = b;
    for (var i = 0u; i < WORDS; i++) {
        mask[i] &= ~other[i];
    }
    return mask;
}

fn is_empty(a: Mask) -> bool {
    var mask = a;
    var bits = 0u;
    for (var i = 0u; i < WORDS; i++) {
        bits |= mask[i];
    }
    return bits == 0;
}

// The part of the pixel that the mask covers.
fn area_of(a: Mask) -> f32 {
    var mask = a;
    var bits = 0u;
    for (var i = 0u; i < WORDS; i++) {
        bits += countOneBits(mask[i]);
    }
    return f32(i32(bits)) / f32(SAMPLES);
}
