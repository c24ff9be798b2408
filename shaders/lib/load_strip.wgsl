// For the passes that read strips.

// The upper bits of a word that names a strip are free for other things.
const STRIP_INDEX = (1u << 28) - 1;

// A span is its strip | the pixels of its segment that it touches << 28, and its nearest depth. Depths are positive
// floats, so their bits compare as integers. The lowest five give way to a power of two: how much farther the span's
// far end may be if it is a wall, which is opaque and fills its segment; 31 if it is none.
fn near_of(span: vec2u) -> u32 {
    return span.y | 31;
}

// Of a sorted span: nothing after it in its list is nearer than this.
fn bound_of(span: vec2u) -> u32 {
    return span.y | ((1u << (span.y & 31)) - 1);
}

// 0 if it is no wall.
fn far_of(span: vec2u) -> u32 {
    return u32(max(i32(near_of(span) - (1u << (span.y & 31))), 0)) * u32((span.y & 31) != 31);
}

fn load_strip(word: u32) -> Strip {
    let first = (word & STRIP_INDEX) * 3;
    return unpack_strip(load_strips(first), load_strips(first + 1), load_strips(first + 2));
}

// A segment's place among those of the band, from any pixel in it. Eight above each other lie together, as a strip's
// spans do, which keeps binning within few cache lines.
fn segment_of(view: Eye, pixel: vec2u) -> u32 {
    let place = pixel - view.band.xy;
    return (place.y / 8 * view.segments_per_row + place.x / SEGMENT) * 8 + place.y % 8;
}
