// The layered path's two tables of masks.

import package::host::{LINK_EXTRAS, MASK_EXTRAS, SEGMENT};
import package::lib::bits::WORDS;
import package::lib::work::work;

// What `masks` holds for each pixel of a layered span: the mask, then these.
const MASK_ALPHA = WORDS;
const MASK_FRAGMENT = WORDS + 1;
// The packed shape that its colour is to be found over, or NONE for that of the samples that show.
const MASK_SHAPE = WORDS + 2;
const MASK_STRIDE = WORDS + MASK_EXTRAS;

// What `links` holds for each layered fragment: its mask, then the next of its pixel, its alpha, its first part, and
// that shape.
const LINK_NEXT = WORDS;
const LINK_ALPHA = WORDS + 1;
const LINK_FIRST = WORDS + 2;
const LINK_SHAPE = WORDS + 3;

const_assert MASK_SHAPE < MASK_STRIDE && LINK_SHAPE < WORDS + LINK_EXTRAS;

fn mask_of(span: u32, column: u32) -> u32 {
    return (span * SEGMENT + column) * MASK_STRIDE;
}

fn link_of(fragment: u32) -> u32 {
    return (fragment - work.masks_end) * (WORDS + LINK_EXTRAS);
}
