// A span is a `StripWord`, tagged with the pixels of its segment that it touches, and its nearest depth.
//
// Depths are positive floats, so their bits compare as integers. Those of SPAN_POWER give way to a power of two: how
// much farther the span's far end may be if it is a wall, which is opaque and fills its segment; all set if it is none.

import package::host::{SEGMENT, SPAN_POWER, Eye, StripWord, pack_strip_word, unpack_id, unpack_strip_word};

fn near_of(span: vec2u) -> u32 {
    return span.y | SPAN_POWER;
}

// Of a sorted span: nothing after it in its list is nearer than this.
fn bound_of(span: vec2u) -> u32 {
    return span.y | ((1u << (span.y & SPAN_POWER)) - 1);
}

// 0 if it is no wall.
fn far_of(span: vec2u) -> u32 {
    let power = span.y & SPAN_POWER;
    return u32(max(i32(near_of(span) - (1u << power)), 0)) * u32(power != SPAN_POWER);
}

// Whether it is there all over its outline, and lets nothing through. `word` is its `StripWord`.
fn is_opaque(word: u32, id: u32) -> bool {
    return (unpack_id(id).is_layered == 0) | (unpack_strip_word(word).is_solid != 0);
}

// The bit of a span's first word that says that it touches each of these pixels of its segment.
fn touch_bits(columns: vec4u) -> vec4u {
    return vec4u(pack_strip_word(StripWord(0, 0, 1))) << columns;
}

// A segment's place among those of the band, from any pixel in it. Eight above each other lie together, as a strip's
// spans do, which keeps binning within few cache lines.
fn segment_of(view: Eye, pixel: vec2u) -> u32 {
    let place = pixel - view.band.xy;
    return (place.y / 8 * view.segments_per_row + place.x / SEGMENT) * 8 + place.y % 8;
}
