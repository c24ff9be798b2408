// Opaque spans to fragments with no depth per sample, for 16 sublines of one or two. One invocation per queued segment.
//
// Most spans lie side by side, or well behind one another, and need only their outlines. A segment in which any two do
// not, or in which too many show, is queued for `mask`. The fragments are the same either way, and in the same order.

import package::host::{
    FRAGMENTS, GROUP_SIZE, NONE, OPAQUE_SEGMENTS, QUEUE, SEGMENT, SHORT_QUEUE, unpack_second_moments, unpack_task,
};
import package::lib::allocate::{allocate, capacity_of};
import package::lib::counters::counters;
import package::lib::fragment::{WHOLE, pack_fragment};
import package::lib::mask_moments::moments_of_word;
import package::lib::next_span::next_span;
import package::lib::pattern::{SAMPLES, left_of, subline_y};
import package::lib::pixel::unpack_pixel;
import package::lib::span::{near_of, touch_bits};
import package::lib::strip::{Outline, Strip, depth_at, outline_of, span_ends};
import package::lib::strip_table::strip_at;
import package::lib::work::{Invocation, item_of, work};
import package::tables::{load_opaque_segments, store_fragments, store_shares};
import package::variant::{PARTS, PER_SUBLINE, SHARP};

var<storage, read_write> queues: array<u32>;

const MOST_SHOWN = 8u;
const COLUMNS = vec4u(0, 1, 2, 3);
// A segment's samples are four words, with a byte for each subline. These are the first pixel's.
const FIRST_PIXEL = ((1u << PER_SUBLINE) - 1) * 0x01010101;
// In `Shown.pixels`.
const FIRST_COLUMN = 0x11111111u;

fn samples_in(outline: Outline) -> vec4u {
    var words: array<u32, 4>;
    for (var subline = 0u; subline < 16; subline++) {
        let left = left_of(span_ends(outline, subline_y(subline)), subline, SEGMENT);
        words[subline / 4] |= (left.x ^ left.y) << (subline % 4 * 8);
    }
    return vec4u(words[0], words[1], words[2], words[3]);
}

// The pixels that have any of them.
fn pixels_of(samples: vec4u) -> vec4<bool> {
    return (vec4u(samples.x | samples.y | samples.z | samples.w) & (vec4u(FIRST_PIXEL) << (COLUMNS * PER_SUBLINE))) != vec4u(0);
}

fn mask_in(samples: vec4u, column: u32) -> u32 {
    // The product brings the bits of a word's four sublines together in its top byte.
    let gathering = dot(vec4u(1) << (24 - COLUMNS * (8 - PER_SUBLINE)), vec4u(1));
    let fours = (((samples >> vec4u(column * PER_SUBLINE)) & vec4u(FIRST_PIXEL)) * gathering) >> vec4u(24);
    return dot(fours << (COLUMNS * 4 * PER_SUBLINE), vec4u(1));
}

// In each pixel, none of a span's samples is nearer or farther than these.
struct Depths {
    near: vec4i,
    far: vec4i,
}

fn depths_of(span: vec2u, strip: Strip, origin: vec2f) -> Depths {
    let middles = depth_at(strip, origin + 0.5) + vec4f(COLUMNS) * strip.slope.x;
    let fall = min(min(dot(strip.slope, strip.middle - strip.top), dot(strip.slope, strip.bottom - strip.top)), 0);
    let reach = abs(origin - strip.top) + abs(strip.middle - strip.top) + abs(strip.bottom - strip.top);
    let rounding = 1e-6 * abs(strip.depth) + dot(abs(strip.slope), 1e-6 * reach + 1.0 / 256);
    let half = (abs(strip.slope.x) + abs(strip.slope.y)) / 2;
    let near = min(bitcast<vec4i>(max(middles + half + rounding, vec4f(0))), vec4i(i32(near_of(span))));
    return Depths(near, bitcast<vec4i>(max(middles - half, vec4f(strip.depth + fall)) - rounding));
}

struct Shown {
    // Only fixed loops index them, so they stay in registers.
    ids: array<u32, MOST_SHOWN>,
    samples: array<vec4u, MOST_SHOWN>,
    count: u32,
    // Four bits for each, which say in which pixels it shows.
    pixels: u32,
    is_unsure: bool,
}

fn find_shown(first: u32, end: u32, origin: vec2f) -> Shown {
    var shown: Shown;
    var open = vec4u(FIRST_PIXEL * dot(vec4u(1) << (COLUMNS * PER_SUBLINE), vec4u(1)));
    // Of what shows in each pixel.
    var farthest = vec4i(0x7fffffff);
    var next = first;
    while next < end {
        let span = next_span(&next, end, touch_bits(COLUMNS), select(farthest, vec4i(0), pixels_of(open)));
        let strip = strip_at(span.x);
        let covered = samples_in(outline_of(strip, origin));
        let depths = depths_of(span, strip, origin);
        let own = covered & open;
        let pixels = pixels_of(own);
        var is_unsure = any(pixels_of(covered & ~open) & (depths.near >= farthest));
        for (var i = 0u; i < MOST_SHOWN; i++) {
            // The parts of a clipped polygon must become one fragment.
            is_unsure |= any(pixels) & (i < shown.count) & (shown.ids[i] == strip.id);
            shown.ids[i] = select(shown.ids[i], strip.id, i == shown.count);
            shown.samples[i] = select(shown.samples[i], own, i == shown.count);
        }
        shown.is_unsure = is_unsure | (any(pixels) & (shown.count == MOST_SHOWN));
        shown.pixels |= dot(select(vec4u(0), vec4u(1, 2, 4, 8), pixels), vec4u(1)) << (shown.count * SEGMENT);
        shown.count += u32(any(pixels));
        farthest = select(farthest, min(farthest, depths.far), pixels);
        open &= ~covered;
        next = select(next, end, shown.is_unsure);
        if next >= end {
            break;
        }
    }
    return shown;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let word = queues[SHORT_QUEUE * capacity_of(OPAQUE_SEGMENTS) + item];
    let task = unpack_task(word);
    let segment = load_opaque_segments(task.segment);
    var shown = find_shown(segment.x, segment.x + task.length, vec2f(vec2i(unpack_pixel(segment.z))));
    if shown.is_unsure {
        queues[atomicAdd(&counters[QUEUE], 1u)] = word;
        return;
    }

    let first_part = ((1u << (SEGMENT / PARTS)) - 1) * FIRST_COLUMN;
    let counts = countOneBits(vec2u(shown.pixels & first_part, shown.pixels & ~first_part));
    var at = allocate(FRAGMENTS, counts.x + counts.y);
    for (var part = 0u; part < PARTS; part++) {
        store_shares(task.segment * PARTS + part, vec2u(at + part * counts.x, counts[part]));
    }
    var due = select(shown.pixels, 0, at == NONE);
    // As in `mask`, the pixels of a part take turns, and each gives its lowest id.
    var waiting = NONE;
    while due != 0 {
        let in_part = select(due, due & first_part, (due & first_part) != 0);
        let in_turn = select(in_part, in_part & waiting, (in_part & waiting) != 0);
        let is_past = (vec3u(in_turn) & vec3u(FIRST_COLUMN, 3 * FIRST_COLUMN, 7 * FIRST_COLUMN)) == vec3u(0);
        let column = dot(vec3u(is_past), vec3u(1));
        waiting = ~((FIRST_COLUMN << (column + 1)) - FIRST_COLUMN);
        var id = NONE;
        var samples = vec4u(0);
        var own = 0u;
        for (var i = 0u; i < MOST_SHOWN; i++) {
            let pixel = due & ((1u << (i * SEGMENT)) << column);
            let is_lower = (pixel != 0) & (shown.ids[i] < id);
            id = select(id, shown.ids[i], is_lower);
            samples = select(samples, shown.samples[i], is_lower);
            own = select(own, pixel, is_lower);
        }
        let moments = moments_of_word(mask_in(samples, column), 0u) * vec2u(u32(SHARP), 1);
        let weight = unpack_second_moments(moments.y).count * (WHOLE / SAMPLES);
        store_fragments(at, pack_fragment(id, segment.z + column, weight, moments));
        at++;
        due ^= own;
        if due == 0 {
            break;
        }
    }
}
