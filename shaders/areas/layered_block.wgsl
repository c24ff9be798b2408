// The fragments of a block of layered segments, as one stream for each pixel.

import package::areas::area::BLOCK_ROWS;
import package::host::{NONE, SEGMENT};
import package::lib::links::{LINK_NEXT, link_of};
import package::tables::{load_layered_segments, load_links, load_walks};

const STREAM_WIDTH = 1u;
const STREAMS = BLOCK_ROWS * SEGMENT;
// This bounds an invocation's turns. Fragments that lie deeper are left to `strays`.
const DEEPEST = 32u;

// Each one's next fragment or NONE, and how many lie before that.
var<private> streams: array<vec2u, STREAMS>;

fn segment_pixel(segment: u32) -> u32 {
    return load_layered_segments(segment).z;
}

// So many segments from that one on.
fn enter_block(first: u32, rows: u32) {
    for (var i = 0u; i < STREAMS; i++) {
        streams[i] = vec2u(select(NONE, load_walks((first * SEGMENT + i) * 2), i / SEGMENT < rows), 0);
    }
}

// NONE if the stream has no more.
fn current_fragment(stream: u32) -> u32 {
    return select(NONE, streams[stream].x, streams[stream].y < DEEPEST);
}

// Layered fragments come in no runs, so the count is 0 or 1.
fn pass_fragments(stream: u32, count: u32) {
    let index = streams[stream].x;
    streams[stream] = vec2u(select(index, load_links(link_of(index) + LINK_NEXT), count > 0), streams[stream].y + count);
}

// Every layered fragment that is shaded at all is a member.
fn note_member(pixel: vec2u, member: u32) {}

fn leave_block() {}
