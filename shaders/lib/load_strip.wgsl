// For the passes that read strips.

// The upper bits of a word that names a strip are free for other things.
const STRIP_INDEX = (1u << 28) - 1;

fn load_strip(word: u32) -> Strip {
    let first = (word & STRIP_INDEX) * 3;
    return unpack_strip(load_strips(first), load_strips(first + 1), load_strips(first + 2));
}

// A segment's place among those of the band, from any pixel in it.
fn segment_of(view: Eye, pixel: vec2u) -> u32 {
    return (pixel.y - view.band.y) * view.segments_per_row + (pixel.x - view.band.x) / SEGMENT;
}
