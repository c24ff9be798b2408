// The layered path's two tables of masks.

import package::host::{LINK_EXTRAS, MASK_EXTRAS, SEGMENT};
import package::lib::bits::WORDS;
import package::lib::work::work;

// What `masks` holds for each pixel of a layered span: the mask, then these.
const MASK_ALPHA = WORDS;
// The packed shape that its colour is to be found over. From MASK_SHAPELESS on, that is the shape of the samples that
// show, and the rest of the word is its farthest depth if it is solid, or else 0. Once a part of it has become a
// fragment, the word is that fragment plus MASK_BEGUN.
const MASK_SHAPE = WORDS + 1;
const MASK_BEGUN = 1u << 30;
const MASK_SHAPELESS = 1u << 31;
const MASK_STRIDE = WORDS + MASK_EXTRAS;

// What `links` holds for each layered fragment: its mask, then the next of its pixel.
const LINK_NEXT = WORDS;

const_assert MASK_SHAPE < MASK_STRIDE && LINK_NEXT < WORDS + LINK_EXTRAS;

fn mask_of(span: u32, column: u32) -> u32 {
    return (span * SEGMENT + column) * MASK_STRIDE;
}

fn link_of(fragment: u32) -> u32 {
    return (fragment - work.masks_end) * (WORDS + LINK_EXTRAS);
}
