// The fragments of a block of opaque segments, one after another.

import package::areas::area::BLOCK_ROWS;
import package::lib::fragment::SHARE_RUN;
import package::tables::{load_opaque_segments, load_shares};
import package::variant::PARTS;

const SHARES = BLOCK_ROWS * PARTS;

// Of each share: its first fragment, and how many come before it.
var<private> block_shares: array<vec2u, SHARES>;
var<private> visited: u32;
var<private> block_length: u32;

fn segment_pixel(segment: u32) -> u32 {
    return load_opaque_segments(segment).z;
}

// So many segments from that one on.
fn enter_block(first: u32, rows: u32) {
    visited = 0;
    block_length = 0;
    var is_run = false;
    for (var i = 0u; i < SHARES; i++) {
        let share = load_shares(first * PARTS + i);
        let is_void = (i / PARTS >= rows) | (is_run & (i % PARTS > 0));
        is_run = select(is_run, share.y >= SHARE_RUN, i % PARTS == 0);
        block_shares[i] = vec2u(share.x, block_length);
        block_length += select(share.y & ~SHARE_RUN, 0, is_void);
    }
}

fn is_block_done() -> bool {
    return visited == block_length;
}

fn current_fragment() -> u32 {
    var index = 0u;
    for (var i = 0u; i < SHARES; i++) {
        index = select(index, block_shares[i].x + visited - block_shares[i].y, visited >= block_shares[i].y);
    }
    return index;
}

fn pass_fragments(count: u32) {
    visited += count;
}
