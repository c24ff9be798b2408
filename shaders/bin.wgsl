// Strips to spans, one for each segment that a strip touches. One invocation per strip.
// Counts each segment's spans; a span's number in that count is its place in the segment's list.

// The first segment that the strip touches on a scanline, counted from the picture's left, and how many.
fn segments_on(outline: Outline, row: u32) -> vec2u {
    let touched = reach_on(outline, f32(i32(row)), eye.samples).touched;
    let first = i32(max(touched.x, f32(eye.band.x)));
    let last = i32(min(touched.y, f32(eye.band.z - 1)));
    let segments = vec2u(vec2i(first, last)) / SEGMENT;
    return vec2u(segments.x, select(0, segments.y + 1 - segments.x, first <= last));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let strip = load_strip(index);
    let outline = outline_of(strip, vec2f(0));
    let first_row = strip.rows & 0xffff;

    // The scanlines that have any span, so that one flat loop can go through them all. Each is its first segment,
    // the number of its segments << 14 and its own number << 28, in a queue of registers.
    var upper = vec4u(0);
    var lower = vec4u(0);
    var total = 0u;
    var found = 0u;
    var row = 0u;
    while row < (strip.rows >> 16 & 0xff) {
        let segments = segments_on(outline, first_row + row);
        let entry = vec4u(segments.x | segments.y << 14 | row << 28);
        upper = select(upper, entry, vec4u(found) == vec4u(0, 1, 2, 3));
        lower = select(lower, entry, vec4u(found) == vec4u(4, 5, 6, 7));
        found += u32(segments.y > 0);
        total += segments.y;
        row++;
        if row == (strip.rows >> 16 & 0xff) {
            break;
        }
    }
    if total == 0 {
        return;
    }

    let first = allocate(SPANS, total);
    if first == NONE {
        return;
    }
    var i = 0u;
    while i < total {
        let pixel = vec2u((upper.x & 0x3fff) * SEGMENT, first_row + (upper.x >> 28));
        let segment = segment_of(eye, pixel);
        let before = atomicAdd(&counts[segment], 1u);
        if LAYERS_ON && (strip.id & ID_LAYERED) != 0 && (before & COUNT_LAYERED) == 0 {
            atomicOr(&counts[segment], COUNT_LAYERED);
        }
        store_spans(first + i, vec4u(index, pack_pixel(pixel), before & ~COUNT_LAYERED, 0));
        let is_last = (upper.x >> 14 & 0x3fff) == 1;
        upper = select(vec4u(upper.x + 1 - (1 << 14), upper.yzw), vec4u(upper.yzw, lower.x), is_last);
        lower = select(lower, lower.yzww, is_last);
        i++;
        if i == total {
            break;
        }
    }
}
