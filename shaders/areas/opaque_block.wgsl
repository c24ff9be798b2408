// The fragments of a block of opaque segments, as one stream for each share.
//
// Only the members of paths are shaded. They stand for the others, which the resolve must pass over: see `standing.wgsl`.

import package::areas::area::BLOCK_ROWS;
import package::areas::standing::{SHARE_BITS, share_bits, standing_bit};
import package::host::{NONE, unpack_member};
import package::lib::shares::{PART_WIDTH, fragments_in};
import package::tables::{load_opaque_segments, store_colors, store_standing};
import package::variant::PARTS;

const STREAM_WIDTH = PART_WIDTH;
const STREAMS = BLOCK_ROWS * PARTS;

// Each one's next fragment, and its end.
var<private> streams: array<vec2u, STREAMS>;
var<private> standing: array<u32, BLOCK_ROWS>;
// The first segment, and how many there are.
var<private> block: vec2u;

fn segment_pixel(segment: u32) -> u32 {
    return load_opaque_segments(segment).z;
}

// A share with more fragments than bits has all of those set, and its fragments weigh nothing until they are shaded.
fn clear_crowded() {
    var ends: array<u32, STREAMS>;
    var total = 0u;
    for (var i = 0u; i < STREAMS; i++) {
        let count = streams[i].y - streams[i].x;
        standing[i / PARTS] |= select(0, share_bits(i % PARTS), count > SHARE_BITS);
        total += select(0, count, count > SHARE_BITS);
        ends[i] = total;
    }
    for (var nth = 0u; nth < total; nth++) {
        var index = NONE;
        for (var i = 0u; i < STREAMS; i++) {
            index = select(index, streams[i].y + nth - ends[i], (index == NONE) & (nth < ends[i]));
        }
        store_colors(index, vec2u(0));
        if nth + 1 == total {
            break;
        }
    }
}

// So many segments from that one on.
fn enter_block(first: u32, rows: u32) {
    block = vec2u(first, rows);
    for (var i = 0u; i < STREAMS; i++) {
        let share = fragments_in(first + i / PARTS, i % PARTS);
        streams[i] = vec2u(share.first, share.first + select(0, share.count, i / PARTS < rows));
        standing[i / PARTS] = select(0, NONE, share.is_run);
    }
    clear_crowded();
}

// NONE if the stream has no more.
fn current_fragment(stream: u32) -> u32 {
    return select(NONE, streams[stream].x, streams[stream].x < streams[stream].y);
}

fn pass_fragments(stream: u32, count: u32) {
    streams[stream].x += count;
}

// `member` is 0 if the pixel has none.
fn note_member(pixel: vec2u, member: u32) {
    standing[pixel.y] |= select(0, standing_bit(pixel.x / STREAM_WIDTH, unpack_member(member).fragment), member != 0);
}

fn leave_block() {
    for (var row = 0u; row < BLOCK_ROWS; row++) {
        if row < block.y {
            store_standing(block.x + row, standing[row]);
        }
    }
}
