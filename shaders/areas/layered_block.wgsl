// The fragments of a block of layered segments: each pixel's first, then each one's second, and so on.

import package::areas::area::BLOCK_ROWS;
import package::host::{NONE, SEGMENT};
import package::lib::links::{LINK_NEXT, link_of};
import package::tables::{load_layered_segments, load_links, load_walks};

const BLOCK_PIXELS = BLOCK_ROWS * SEGMENT;
// This bounds an invocation's turns. Fragments that lie deeper are left to `strays`.
const DEEPEST = 32u;

// Each pixel's next fragment or NONE, starting with the pixel whose turn it is.
var<private> cursors: array<u32, BLOCK_PIXELS>;
var<private> visited: u32;

fn segment_pixel(segment: u32) -> u32 {
    return load_layered_segments(segment).z;
}

// So many segments from that one on.
fn enter_block(first: u32, rows: u32) {
    visited = 0;
    for (var i = 0u; i < BLOCK_PIXELS; i++) {
        cursors[i] = select(NONE, load_walks((first * SEGMENT + i) * 2), i / SEGMENT < rows);
    }
}

fn is_block_done() -> bool {
    var least = NONE;
    for (var i = 0u; i < BLOCK_PIXELS; i++) {
        least = min(least, cursors[i]);
    }
    return (least == NONE) | (visited == DEEPEST * BLOCK_PIXELS);
}

// NONE if this pixel has no more.
fn current_fragment() -> u32 {
    return cursors[0];
}

// Layered fragments come in no runs, so the count is 1.
fn pass_fragments(count: u32) {
    let next = select(load_links(link_of(cursors[0]) + LINK_NEXT), NONE, cursors[0] == NONE);
    for (var i = 1u; i < BLOCK_PIXELS; i++) {
        cursors[i - 1] = cursors[i];
    }
    cursors[BLOCK_PIXELS - 1] = next;
    visited++;
}
