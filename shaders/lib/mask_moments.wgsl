// The moments of a mask's samples.

import package::lib::bits::{WORDS, WORD_BITS, Mask};
import package::lib::moments::{Moments, add_moments, moment_words};
import package::lib::pattern::{SAMPLES, sample_position};
import package::variant::SHARP;

fn moments_of_four(bits: u32, word: u32, first: u32) -> vec2u {
    let chosen = (vec4u(bits) & (vec4u(1, 2, 4, 8) << vec4u(first))) != vec4u(0);
    let sample = word * WORD_BITS + first;
    return select(vec2u(0), moment_words(sample_position(sample)), chosen.x)
        + select(vec2u(0), moment_words(sample_position(sample + 1)), chosen.y)
        + select(vec2u(0), moment_words(sample_position(sample + 2)), chosen.z)
        + select(vec2u(0), moment_words(sample_position(sample + 3)), chosen.w);
}

// Written out, so that what each sample adds is a constant.
fn moments_of_sixteen(bits: u32, word: u32, first: u32) -> vec2u {
    return moments_of_four(bits, word, first) + moments_of_four(bits, word, first + 4)
        + moments_of_four(bits, word, first + 8) + moments_of_four(bits, word, first + 12);
}

// Of one word of a mask, packed.
fn moments_of_word(bits: u32, word: u32) -> vec2u {
    var words = moments_of_sixteen(bits, word, 0u);
    if WORD_BITS > 16 {
        words += moments_of_sixteen(bits, word, 16u);
    }
    return words;
}

fn moments_of_mask(words: Mask) -> Moments {
    if !SHARP || SAMPLES == 1 {
        return Moments();
    }
    var mask = words;
    var moments = add_moments(Moments(), moments_of_word(mask[0], 0u));
    for (var word = 1u; word < WORDS; word++) {
        moments = add_moments(moments, moments_of_word(mask[word], word));
    }
    return moments;
}
