// The depth test of opaque spans, on samples that stay in registers.
//
// A part of a segment is up to 64 samples, as ROWS vectors. The four components of a vector are the four quarters of
// the part's width, so at 16 samples they are four pixels and at 64 they are one. TEAM invocations share its rows.

import package::host::SEGMENT;
import package::lib::edge_id::owner_of;
import package::lib::next_span::next_span;
import package::lib::pattern::{SAMPLES, subline_shift, subline_y};
import package::lib::pixel::unpack_pixel;
import package::lib::span::touch_bits;
import package::lib::strip::{Outline, Strip, depth_at, outline_of, span_ends};
import package::lib::strip_table::strip_at;
import package::lib::work::hidden_zero;
import package::variant::{FOR_GPU, PARTS, PER_SUBLINE, SUBLINES, TEAM};

const PIXELS = SEGMENT / PARTS;
const ROWS = SAMPLES * PIXELS / 4;
const ROWS_PER_SUBLINE = ROWS / SUBLINES;
const OWN_ROWS = ROWS / TEAM;
const NOBODY = 0x7fffffffi;
const QUARTERS = vec4f(0, 1, 2, 3) * (f32(PIXELS) / 4);

// The id of the nearest polygon at each sample.
alias Owners = array<vec4i, ROWS>;
alias OwnRows = array<vec4i, OWN_ROWS>;

struct Samples {
    owners: OwnRows,
    depths: OwnRows,
    // Of each quarter.
    farthest: vec4i,
}

// Which samples of its segment an invocation has.
struct Share {
    part: u32,
    // The part's first.
    pixel: u32,
    first_row: u32,
}

// `pixel` is the segment's first.
fn share_of(item: u32, pixel: u32) -> Share {
    let part = item / TEAM % PARTS;
    return Share(part, pixel + part * PIXELS, item % TEAM * OWN_ROWS);
}

// Among the rows of all chunks.
fn first_chunk_row(chunk: u32, share: Share) -> u32 {
    return (chunk * PARTS + share.part) * ROWS + share.first_row;
}

fn no_samples() -> Samples {
    var samples: Samples;
    for (var row = 0u; row < OWN_ROWS; row++) {
        samples.owners[row] = vec4i(NOBODY);
        samples.depths[row] = vec4i(-NOBODY);
    }
    return samples;
}

fn contest(samples: ptr<function, Samples>, row: u32, depth: vec4i, id: vec4i, covered: vec4<bool>) {
    // Where it is not, it is a step behind an empty sample, and so loses even when it is favoured.
    let own = select(vec4i(-NOBODY - 1), depth, covered);
    // The lower id wins a tie.
    let favored = own - select(vec4i(0), vec4i(-1), id < (*samples).owners[row]);
    (*samples).owners[row] = select((*samples).owners[row], id, favored > (*samples).depths[row]);
    (*samples).depths[row] = max((*samples).depths[row], own);
}

// A span, counted from its segment's first pixel.
struct Span {
    outline: Outline,
    // Where the part starts.
    left: f32,
    // The depth at the top left of each quarter, and its change per pixel.
    corners: vec4f,
    slope: vec2f,
    id: vec4i,
    first_row: u32,
}

// Where the samples of a row lie in their quarters.
fn row_position(row: u32) -> vec2f {
    let subline = row / ROWS_PER_SUBLINE;
    return vec2f((f32(row % ROWS_PER_SUBLINE) + subline_shift(subline)) / f32(PER_SUBLINE), subline_y(subline));
}

fn cover_row(samples: ptr<function, Samples>, span: Span, row: u32) {
    let at = row_position(span.first_row + row);
    let ends = span_ends(span.outline, at.y) - span.left;
    let covered = (QUARTERS + at.x >= vec4f(min(ends.x, ends.y))) & (QUARTERS + at.x < vec4f(max(ends.x, ends.y)));
    contest(samples, row, bitcast<vec4i>(span.corners + dot(span.slope, at)), span.id, covered);
    (*samples).farthest = min((*samples).farthest, (*samples).depths[row]);
}

// Written out, because a driver does not unroll a loop this long, and the samples would leave the registers.
fn cover_four_rows(samples: ptr<function, Samples>, span: Span, first: u32) {
    cover_row(samples, span, first);
    cover_row(samples, span, first + 1);
    cover_row(samples, span, first + 2);
    cover_row(samples, span, first + 3);
}

fn cover(samples: ptr<function, Samples>, strip: Strip, share: Share) {
    let origin = vec2f(vec2i(unpack_pixel(share.pixel)));
    let corners = depth_at(strip, origin) + QUARTERS * strip.slope.x;
    let id = vec4i(i32(owner_of(strip.id)));
    let left = f32(i32(share.part * PIXELS));
    let span = Span(outline_of(strip, origin - vec2f(left, 0)), left, corners, strip.slope, id, share.first_row);
    (*samples).farthest = vec4i(NOBODY);
    if OWN_ROWS == 1 {
        cover_row(samples, span, 0u);
    } else {
        cover_four_rows(samples, span, 0u);
    }
    if OWN_ROWS == 16 {
        cover_four_rows(samples, span, 4u);
        cover_four_rows(samples, span, 8u);
        cover_four_rows(samples, span, 12u);
    }
}

// LLVM puts off what only a loop's next turn needs until the end of this one, and keeps all its operands in memory
// meanwhile. So the depths are used after the loop too.
fn all_depths(all_samples: Samples) -> vec4i {
    var samples = all_samples;
    var bits = samples.farthest;
    for (var row = 0u; row < OWN_ROWS; row++) {
        bits |= samples.depths[row];
    }
    return bits;
}

fn cover_all(first: u32, end: u32, share: Share) -> Samples {
    let pixels = touch_bits(share.part * PIXELS + vec4u(0, 1, 2, 3) * PIXELS / 4);
    var samples = no_samples();
    var next = first;
    while next < end {
        // The last span is tested even if it is hidden. That changes nothing, and saves a branch around the registers.
        cover(&samples, strip_at(next_span(&next, end, pixels, samples.farthest).x), share);
        if next >= end {
            break;
        }
    }
    if !FOR_GPU {
        samples.owners[0] |= all_depths(samples) & vec4i(i32(hidden_zero));
    }
    return samples;
}
