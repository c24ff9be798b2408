// Strips to spans, one for each segment in which a strip may cover a sample. One invocation per strip.
// Counts each segment's spans. An entry is a span, its segment or NONE, and its number in that count: its rank.
//
// With CLEARANCE, sheer strips are set aside for a second run, which CLEARS: it leaves out the spans that show nothing,
// and marks those that are solid.

import package::host::{
    COUNT_LAYERED, COUNT_SHEER, COUNT_SPANS, GROUP_SIZE, NONE, SEGMENT, SET_ASIDE, SPANS, SPAN_POWER, Rows, StripWord,
    Swath, pack_strip_word, pack_swath, unpack_id, unpack_rows, unpack_swath,
};
import package::lib::allocate::{allocate_in_stripe, nth_strip};
import package::lib::counters::counters;
import package::lib::pattern::SAMPLES;
import package::lib::sieve::{sieve_of, sifted};
import package::lib::span::segment_of;
import package::lib::stack::{Stack, popped, pushed};
import package::lib::strip::{Outline, Strip, depth_at, outline_of, reach_on};
import package::lib::strip_table::strip_at;
import package::lib::work::{Invocation, eye, hidden_zero, item_of, work};
import package::tables::store_spans;
import package::variant::{CLEARANCE, CLEARS, LAYERS_ON};
@if(CLEARS) import package::lib::clearance::{evenness_at, set_up_clearance};
@if(CLEARS) import package::tables::load_set_aside;
@if(CLEARANCE && !CLEARS) import package::tables::store_set_aside;

var<storage, read_write> counts: array<atomic<u32>>;

// More than the rounding of any x.
const MARGIN = 1.0 / 64;

// Puts a `Swath` on the stack for each scanline in which the strip has any span, and returns the number of spans.
fn find_swaths(outline: Outline, rows: Rows, swaths: ptr<function, Stack>) -> u32 {
    let sieve = sieve_of(outline);
    let band = vec4f(vec4i(eye.band));
    var total = 0u;
    var nth = 0u;
    while nth < rows.count {
        let row = f32(i32(rows.first + nth));
        let touched = reach_on(outline, row, eye.samples, MARGIN).touched;
        var pixels = vec2f(max(touched.x, band.x), min(touched.y, band.z - 1));
        // A light's points can be anywhere.
        if SAMPLES > 1 && eye.is_light == hidden_zero && pixels.x <= pixels.y {
            pixels = sifted(sieve, pixels, row);
        }
        let ends = vec2u(vec2i(pixels - band.x));
        *swaths = pushed(*swaths, pack_swath(Swath(ends.x, ends.y, nth)), pixels.x <= pixels.y);
        total += select(0, ends.y / SEGMENT + 1 - ends.x / SEGMENT, pixels.x <= pixels.y);
        nth++;
        if nth == rows.count {
            break;
        }
    }
    return total;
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
    let rows = unpack_rows(strip.rows);
    // Spans are counted first, so that one atomic makes room for them all.
    var swaths: Stack;
    let total = find_swaths(outline, rows, &swaths);
    var at = NONE;
    if total > 0 {
        at = allocate_in_stripe(SPANS, total);
    }
    let end = select(at + total, 0, at == NONE);

    // One flat loop over scanlines and segments, in which lanes keep in step whatever their strips' shapes.
    var done = 0;
    while at < end {
        let swath = unpack_swath(swaths[0]);
        let touched = vec2i(vec2u(swath.left, swath.right) + eye.band.x);
        let row = i32(rows.first + swath.nth);
        let left = max(touched.x, done) & -i32(SEGMENT);
        let right = left + i32(SEGMENT) - 1;
        var pixels = vec2i(max(touched.x, left), min(touched.y, right)) - left;
        let corner = vec2f(vec2i(left, row));
        var is_blank = false;
        var is_solid = false;
        if CLEARS {
            let first = evenness_at(corner, 2);
            let second = evenness_at(corner + vec2f(2, 0), 2);
            is_solid = (first.is_solid | (pixels.x > 1)) & (second.is_solid | (pixels.y < 2));
            pixels = select(pixels, vec2i(max(pixels.x, 2), min(pixels.y, 1)), vec2(first.is_clear, second.is_clear));
            is_blank = pixels.x > pixels.y;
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
        let filled = reach_on(outline, corner.y, eye.samples, MARGIN).filled;
        let fills = (filled.x <= f32(left)) & (filled.y >= f32(right));
        store_spans(at, vec4u(span_of(index, strip, corner, pixels, fills, is_solid), segment, before & COUNT_SPANS));
        at++;
        swaths = popped(swaths, right >= touched.y);
        done = select(right + 1, 0, right >= touched.y);
        if at == end {
            break;
        }
    }
}
