// Two numbers of sixteen bits in a word, such as a pixel's column and row.

import package::host::{Halves, pack_halves, unpack_halves};

fn pack_pixel(pixel: vec2u) -> u32 {
    return pack_halves(Halves(pixel.x, pixel.y));
}

fn unpack_pixel(word: u32) -> vec2u {
    let halves = unpack_halves(word);
    return vec2u(halves.low, halves.high);
}
