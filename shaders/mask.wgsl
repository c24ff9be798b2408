// Opaque spans to fragments, with depth per sample. One invocation per part of a queued segment; `job.x` is the queue.
// Reads the segment's spans, nearest first. Writes one fragment per pixel and visible polygon, weighted by its mask.
//
// An invocation holds up to 64 samples in registers, as ROWS vectors. The four components of a vector are the four
// quarters of its width, so at 16 samples they are four pixels and at 64 they are one.

const PIXELS = SEGMENT / PARTS;
// A pixel of 256 samples is done in four sweeps.
const SWEEPS = (SAMPLES + 63) / 64;
const ROWS = SAMPLES * PIXELS / SWEEPS / 4;
const ROWS_PER_SUBLINE = ROWS / SUBLINES;
const SWEEP_WIDTH = f32(PIXELS) / f32(SWEEPS);
const NOBODY = 0x7fffffffi;

var<private> depths: array<vec4i, ROWS>;
var<private> owners: array<vec4i, ROWS>;

// Each visible polygon's id, and its samples << 2 | its pixel.
var<private> found: array<vec2u, SAMPLES * PIXELS>;
var<private> found_count: u32;

// Tests one span against every sample, and returns each quarter's farthest depth.
fn cover(strip: Strip, near: i32, origin: vec2f) -> vec4i {
    let outline = outline_of(strip, origin);
    let quarters = vec4f(0, 1, 2, 3) * (SWEEP_WIDTH / 4);
    let corner = depth_at(strip, origin) + quarters * strip.slope.x;
    let id = vec4i(i32(strip.id));
    var farthest = vec4i(NOBODY);
    for (var row = 0u; row < ROWS; row++) {
        let subline = row / ROWS_PER_SUBLINE;
        let x = (f32(row % ROWS_PER_SUBLINE) + subline_shift(subline)) / f32(PER_SUBLINE);
        let y = subline_y(subline);
        let ends = span_ends(outline, y);
        let covered = (quarters + x < vec4f(ends.x)) != (quarters + x < vec4f(ends.y));
        // A sliver's plane can run off to any depth, but it must still beat an empty sample.
        let depth = clamp(bitcast<vec4i>(corner + dot(strip.slope, vec2f(x, y))), vec4i(1), vec4i(near));
        let wins = covered & (depth + vec4i(id < owners[row]) > depths[row]);
        depths[row] = select(depths[row], depth, wins);
        owners[row] = select(owners[row], id, wins);
        farthest = min(farthest, depths[row]);
    }
    return farthest;
}

fn walk(first: u32, end: u32, origin: vec2f, first_pixel: u32) {
    for (var row = 0u; row < ROWS; row++) {
        depths[row] = vec4i(0);
        owners[row] = vec4i(NOBODY);
    }
    let pixel_bits = vec4u(1u << 28) << (first_pixel + vec4u(0, 1, 2, 3) * PIXELS / 4);
    var farthest = vec4i(0);
    var next = first;
    loop {
        // Skipping a hidden span costs one load, and all are hidden from the first bucket behind everything.
        let behind_all = min(min(farthest.x, farthest.y), min(farthest.z, farthest.w));
        var span: vec4u;
        var shows: bool;
        loop {
            span = load_sorted(min(next, end - 1));
            shows = (next < end) & any(((vec4u(span.x) & pixel_bits) != vec4u(0)) & (vec4i(i32(span.y)) >= farthest));
            next = select(next + 1, end, i32(span.z) < behind_all);
            if shows | (next >= end) {
                break;
            }
        }
        // A span that does not show changes nothing, and testing it anyway saves a branch around all the registers.
        farthest = cover(load_strip(span.x), i32(span.y), origin);
        if next >= end {
            break;
        }
    }
}

fn least_in_pixel(quarters: vec4i) -> vec4i {
    let halves = select(min(quarters, quarters.yxwz), quarters, PIXELS == 4);
    return select(halves, min(halves, halves.zwxy), PIXELS == 1);
}

fn sum_in_pixel(quarters: vec4i) -> vec4i {
    let halves = select(quarters + quarters.yxwz, quarters, PIXELS == 4);
    return select(halves, halves + halves.zwxy, PIXELS == 1);
}

fn note(id: u32, samples: u32, pixel: u32) {
    var at = found_count;
    if SWEEPS > 1 {
        for (at = 0; at < found_count && found[at].x != id; at++) {}
        found[at] = vec2u(id, found[at].y + (samples << 2));
    } else {
        found[at] = vec2u(id, samples << 2 | pixel);
    }
    found_count = max(found_count, at + 1);
}

// Joins each pixel's samples by owner, in rising order of id, so that sums come out the same every time.
fn join() {
    var id = vec4i(NOBODY);
    for (var row = 0u; row < ROWS; row++) {
        id = min(id, owners[row]);
    }
    id = least_in_pixel(id);
    loop {
        var samples = vec4i(0);
        // Unsigned, the distance to an id that is done wraps round to more than any other.
        var gap = vec4u(NOBODY - id - 1);
        for (var row = 0u; row < ROWS; row++) {
            samples += vec4i(owners[row] == id);
            gap = min(gap, vec4u(owners[row] - (id + 1)));
        }
        samples = sum_in_pixel(samples);
        for (var pixel = 0u; pixel < PIXELS; pixel++) {
            let quarter = pixel * 4 / PIXELS;
            if id[quarter] != NOBODY {
                note(u32(id[quarter]), u32(samples[quarter]), pixel);
            }
        }
        id = select(least_in_pixel(id + 1 + vec4i(gap)), id, id == vec4i(NOBODY));
        if all(id == vec4i(NOBODY)) {
            break;
        }
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let index = queues[job.x * capacity_of(OPAQUE_SEGMENTS) + item / PARTS];
    let segment = load_opaque_segments(index);
    let first_pixel = item % PARTS * PIXELS;
    let pixel = segment.z + first_pixel;
    let end = segment.x + load_sorted(segment.x).w;
    for (var sweep = 0u; sweep < SWEEPS; sweep++) {
        walk(segment.x, end, vec2f(vec2i(unpack_pixel(pixel))) + vec2f(f32(sweep) * SWEEP_WIDTH, 0), first_pixel);
        join();
    }

    var first = 0u;
    if found_count > 0 {
        first = allocate(FRAGMENTS, found_count);
    }
    for (var i = 0u; i < select(found_count, 0, first == NONE); i++) {
        let weight = f32(i32(found[i].y >> 2)) / f32(SAMPLES);
        store_fragments(first + i, vec4u(found[i].x, pixel + (found[i].y & 3), bitcast<u32>(weight), first + i));
    }
    store_shares(index * PARTS + item % PARTS, vec4u(first, found_count, 0, 0));
}
