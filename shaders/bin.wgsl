// Strips to spans, one for each segment that a strip touches. One invocation per strip.
// Counts each segment's spans. An entry is a span, its segment or NONE, and its number in that count: its rank.
//
// With CLEARANCE, sheer strips are set aside for a second run, which CLEARS: it leaves out the spans that show nothing,
// and marks those that are solid.

import package::host::{
    COUNT_LAYERED, COUNT_SHEER, COUNT_SPANS, GROUP_SIZE, NONE, SEGMENT, SET_ASIDE, SPANS, SPAN_POWER, StripWord,
    pack_strip_word, unpack_id, unpack_rows,
};
import package::lib::allocate::{allocate_in_stripe, nth_strip};
import package::lib::counters::counters;
import package::lib::sieve::{may_cover, sieve_of};
import package::lib::span::segment_of;
import package::lib::strip::{Reach, Strip, depth_at, outline_of, reach_on};
import package::lib::strip_table::strip_at;
import package::lib::work::{Invocation, eye, item_of, work};
import package::tables::store_spans;
import package::variant::{CLEARANCE, CLEARS, LAYERS_ON, SIFTS};
@if(CLEARS) import package::lib::clearance::{evenness_at, set_up_clearance};
@if(CLEARS) import package::tables::load_set_aside;
@if(CLEARANCE && !CLEARS) import package::tables::store_set_aside;

var<storage, read_write> counts: array<atomic<u32>>;

// More than the rounding of any x.
const MARGIN = 1.0 / 64;

// The first and last pixel of the band that the strip touches on a scanline.
fn within_band(reach: Reach) -> vec2i {
    return vec2i(vec2f(max(reach.touched.x, f32(i32(eye.band.x))), min(reach.touched.y, f32(i32(eye.band.z) - 1))));
}

// `pixels` are the first and last that it touches, counted from `origin`, where its segment starts.
fn span_of(index: u32, strip: Strip, origin: vec2f, pixels: vec2i, fills: bool, is_solid: bool) -> vec2u {
    let across = strip.slope.x * (vec2f(pixels) + eye.samples.xz);
    let down = strip.slope.y * eye.samples.yw;
    let corner = depth_at(strip, origin);
    let rounding = 1e-6 * (abs(strip.depth) + dot(abs(strip.slope), abs(origin - strip.top) + f32(SEGMENT)));
    let ends = select(across.yx, across, strip.slope.x > 0) + select(down.yx, down, strip.slope.y > 0) + corner;
    // No sample is nearer than this, so what is rejected by it could not have shown.
    let near = max(bitcast<i32>(min(ends.y, strip.nearest) + rounding), 0) | i32(SPAN_POWER);
    let thickness = firstLeadingBit(max(near - max(bitcast<i32>(ends.x - rounding), 0), 1)) + 1;
    let is_wall = fills & (unpack_id(strip.id).is_layered == 0) & (thickness < 28);
    let touched = (2u << u32(pixels.y)) - (1u << u32(pixels.x));
    let power = select(SPAN_POWER, u32(thickness), is_wall);
    return vec2u(pack_strip_word(StripWord(index, u32(is_solid), touched)), u32(near) - SPAN_POWER + power);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let index = select(nth_strip(item), load_set_aside(item), CLEARS);
    let strip = strip_at(index);
    let id = unpack_id(strip.id);
    if CLEARS {
        set_up_clearance(strip.id, strip.top);
    } else if CLEARANCE && (id.is_layered & id.is_mapped) != 0 {
        store_set_aside(atomicAdd(&counters[SET_ASIDE], 1u), index);
        return;
    }
    let outline = outline_of(strip, vec2f(0));
    let first_row = i32(unpack_rows(strip.rows).first);
    let end_row = first_row + i32(unpack_rows(strip.rows).count);

    // Spans are counted first, so that one atomic makes room for them all. A compiler may round the same sum otherwise
    // below, so the margin is wider here, and what is left over is filled with blanks.
    var total = 0u;
    var row = first_row;
    while row < end_row {
        let pixels = within_band(reach_on(outline, f32(row), eye.samples, 1.5 * MARGIN));
        total += select(0, u32(pixels.y) / SEGMENT + 1 - u32(pixels.x) / SEGMENT, pixels.x <= pixels.y);
        row++;
        if row == end_row {
            break;
        }
    }
    var at = NONE;
    if total > 0 {
        at = allocate_in_stripe(SPANS, total);
    }
    let end = select(at + total, 0, at == NONE);

    let sieve = sieve_of(outline);
    // One flat loop over scanlines and segments, in which lanes keep in step whatever their strips' shapes.
    row = first_row;
    var done = 0;
    while at < end {
        let reach = reach_on(outline, f32(row), eye.samples, MARGIN);
        let touched = within_band(reach);
        let left = max(touched.x, done) & -i32(SEGMENT);
        let right = left + i32(SEGMENT) - 1;
        var pixels = vec2i(max(touched.x, left), min(touched.y, right)) - left;
        var is_blank = row >= end_row;
        if (touched.x <= touched.y) | is_blank {
            let corner = vec2f(vec2i(left, row));
            if SIFTS {
                is_blank |= !may_cover(sieve, corner);
            }
            var is_solid = false;
            if CLEARS {
                let first = evenness_at(corner, 2);
                let second = evenness_at(corner + vec2f(2, 0), 2);
                is_solid = (first.is_solid | (pixels.x > 1)) & (second.is_solid | (pixels.y < 2));
                pixels = select(pixels, vec2i(max(pixels.x, 2), min(pixels.y, 1)), vec2(first.is_clear, second.is_clear));
                is_blank |= pixels.x > pixels.y;
            }
            let segment = select(segment_of(eye, vec2u(vec2i(left, row))), NONE, is_blank);
            let flags = id.is_layered * (COUNT_LAYERED + id.is_mapped * select(COUNT_SHEER, 0, is_solid));
            var before = 0u;
            if !is_blank {
                before = atomicAdd(&counts[segment], 1u);
                if LAYERS_ON && (flags & ~before) != 0 {
                    atomicOr(&counts[segment], flags);
                }
            }
            let fills = (reach.filled.x <= f32(left)) & (reach.filled.y >= f32(right));
            let span = span_of(index, strip, corner, pixels, fills, is_solid);
            store_spans(at, vec4u(span, segment, before & COUNT_SPANS));
            at++;
        }
        let is_last = (touched.x > touched.y) | (right >= touched.y);
        done = select(right + 1, 0, is_last);
        row += i32(is_last);
        if at == end {
            break;
        }
    }
}
