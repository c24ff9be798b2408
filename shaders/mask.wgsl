// Opaque spans to fragments, with depth per sample. One invocation per part of a queued segment; `job.x` is the queue.
// Reads the segment's spans, nearest first. Writes one fragment per pixel and visible polygon, weighted by its mask.
//
// An invocation holds up to 64 samples in registers, as ROWS vectors. The four components of a vector are the four
// quarters of its width, so at 16 samples they are four pixels and at 64 they are one.

const PIXELS = SEGMENT / PARTS;
const ROWS = SAMPLES * PIXELS / 4;
const ROWS_PER_SUBLINE = ROWS / SUBLINES;
const NOBODY = 0x7fffffffi;

// The id of the nearest polygon at each sample.
alias Owners = array<vec4i, ROWS>;

struct Samples {
    owners: Owners,
    depths: array<vec4i, ROWS>,
    // Of each quarter.
    farthest: vec4i,
}

// A span, counted from the invocation's first pixel.
struct Span {
    outline: Outline,
    // The depth at the top left of each quarter, and its change per pixel.
    corners: vec4f,
    slope: vec2f,
    id: vec4i,
}

const QUARTERS = vec4f(0, 1, 2, 3) * (f32(PIXELS) / 4);

fn cover_row(samples: ptr<function, Samples>, span: Span, row: u32) {
    let subline = row / ROWS_PER_SUBLINE;
    let at = vec2f((f32(row % ROWS_PER_SUBLINE) + subline_shift(subline)) / f32(PER_SUBLINE), subline_y(subline));
    let ends = span_ends(span.outline, at.y);
    let covered = (QUARTERS + at.x < vec4f(ends.x)) != (QUARTERS + at.x < vec4f(ends.y));
    let depth = bitcast<vec4i>(span.corners + dot(span.slope, at));
    // The lower id wins a tie.
    let favored = depth - select(vec4i(0), vec4i(-1), span.id < (*samples).owners[row]);
    let wins = covered & (favored > (*samples).depths[row]);
    (*samples).depths[row] = select((*samples).depths[row], depth, wins);
    (*samples).owners[row] = select((*samples).owners[row], span.id, wins);
    (*samples).farthest = min((*samples).farthest, (*samples).depths[row]);
}

// Written out, because a driver does not unroll a loop this long, and the samples would leave the registers.
fn cover_four_rows(samples: ptr<function, Samples>, span: Span, first: u32) {
    cover_row(samples, span, first);
    cover_row(samples, span, first + 1);
    cover_row(samples, span, first + 2);
    cover_row(samples, span, first + 3);
}

fn cover(samples: ptr<function, Samples>, strip: Strip, origin: vec2f) {
    let corners = depth_at(strip, origin) + QUARTERS * strip.slope.x;
    let span = Span(outline_of(strip, origin), corners, strip.slope, vec4i(i32(strip.id)));
    (*samples).farthest = vec4i(NOBODY);
    if ROWS == 1 {
        cover_row(samples, span, 0u);
    } else {
        cover_four_rows(samples, span, 0u);
        cover_four_rows(samples, span, 4u);
        cover_four_rows(samples, span, 8u);
        cover_four_rows(samples, span, 12u);
    }
}

// Moves `next` on past the next span that may show, and returns its strip. Skipping a hidden span costs one load, and
// all are hidden from the first bucket that lies behind every sample. `farthest` is each quarter's farthest depth.
fn next_span(next: ptr<function, u32>, end: u32, pixels: vec4u, farthest: vec4i) -> u32 {
    let behind_all = min(min(farthest.x, farthest.y), min(farthest.z, farthest.w));
    var strip = 0u;
    while *next < end {
        let span = load_sorted(*next);
        strip = span.x;
        *next = select(*next + 1, end, i32(bound_of(span)) < behind_all);
        if any(((vec4u(strip) & pixels) != vec4u(0)) & (vec4i(i32(near_of(span))) >= farthest)) | (*next == end) {
            break;
        }
    }
    return strip;
}

fn find_owners(first: u32, end: u32, origin: vec2f, first_pixel: u32) -> Owners {
    let pixels = vec4u(1u << 28) << (first_pixel + vec4u(0, 1, 2, 3) * PIXELS / 4);
    var samples: Samples;
    for (var row = 0u; row < ROWS; row++) {
        samples.owners[row] = vec4i(NOBODY);
        samples.depths[row] = vec4i(-NOBODY - 1);
    }
    var next = first;
    while next < end {
        // The last span is tested even if it is hidden. That changes nothing, and saves a branch around the registers.
        cover(&samples, load_strip(next_span(&next, end, pixels, samples.farthest)), origin);
        if next >= end {
            break;
        }
    }
    return samples.owners;
}

fn least_in_pixel(quarters: vec4i) -> vec4i {
    let halves = select(min(quarters, quarters.yxwz), quarters, PIXELS == 4);
    return select(halves, min(halves, halves.zwxy), PIXELS == 1);
}

fn sum_in_pixel(quarters: vec4i) -> vec4i {
    let halves = select(quarters + quarters.yxwz, quarters, PIXELS == 4);
    return select(halves, halves + halves.zwxy, PIXELS == 1);
}

// Each pixel's lowest owner above `id`. Rising order makes the resolve's sums come out the same every time.
fn next_owner(all_owners: Owners, id: vec4i) -> vec4i {
    var owners = all_owners;
    let least = min(id, vec4i(NOBODY - 1)) + 1;
    // Unsigned, the distance to a lower id wraps round to more than any other.
    var gap = vec4u(NOBODY - least);
    for (var row = 0u; row < ROWS; row++) {
        gap = min(gap, vec4u(owners[row] - least));
    }
    return least_in_pixel(least + vec4i(gap));
}

fn samples_of(all_owners: Owners, id: vec4i) -> vec4i {
    var owners = all_owners;
    var samples = vec4i(0);
    for (var row = 0u; row < ROWS; row++) {
        samples += select(vec4i(0), vec4i(-1), owners[row] == id);
    }
    return sum_in_pixel(-samples);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let task = queues[job.x * capacity_of(OPAQUE_SEGMENTS) + item / PARTS];
    let index = task >> 12;
    let segment = load_opaque_segments(index);
    let first_pixel = item % PARTS * PIXELS;
    let pixel = segment.z + first_pixel;
    let owners = find_owners(segment.x, segment.x + (task & 0xfff), vec2f(vec2i(unpack_pixel(pixel))), first_pixel);

    // Fragments are counted first, so that one atomic makes room for them all.
    let lowest = next_owner(owners, vec4i(-1));
    var counts = vec4u(0);
    var id = lowest;
    while any(id != vec4i(NOBODY)) {
        counts += vec4u(id != vec4i(NOBODY));
        id = next_owner(owners, id);
        if all(id == vec4i(NOBODY)) {
            break;
        }
    }
    let count = (counts.x + counts.y + counts.z + counts.w) / (4 / PIXELS);
    var first = NONE;
    if count > 0 {
        first = allocate(FRAGMENTS, count);
    }
    store_shares(index * PARTS + item % PARTS, vec2u(first, count));

    if first == NONE {
        return;
    }
    var at = first;
    id = lowest;
    while at - first < count {
        let weights = vec4u(samples_of(owners, id)) * (WHOLE / SAMPLES);
        // Micro-areas need a polygon's fragments side by side, which takes more turns.
        let due = (id == vec4i(min(min(id.x, id.y), min(id.z, id.w)))) | vec4(!BY_POLYGON);
        for (var along = 0u; along < PIXELS; along++) {
            let quarter = along * 4 / PIXELS;
            if due[quarter] & (id[quarter] != NOBODY) {
                store_fragments(at, pack_fragment(u32(id[quarter]), pixel + along, weights[quarter]));
                at++;
            }
        }
        id = select(id, next_owner(owners, id), due);
        if at - first == count {
            break;
        }
    }
}
