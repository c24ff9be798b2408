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

    // The scanlines that have any span, so that one flat loop can go through them all.
    var rows: array<vec2u, 8>;
    var row_count = 0u;
    var total = 0u;
    for (var row = first_row; row < first_row + (strip.rows >> 16 & 0xff); row++) {
        let segments = segments_on(outline, row);
        rows[row_count] = vec2u(pack_pixel(vec2u(segments.x * SEGMENT, row)), segments.y);
        row_count += u32(segments.y > 0);
        total += segments.y;
    }
    if total == 0 {
        return;
    }

    let first = allocate(SPANS, total);
    var next_row = 0u;
    var along = 0u;
    for (var i = 0u; i < select(total, 0, first == NONE); i++) {
        let row = rows[next_row];
        let pixel = row.x + along * SEGMENT;
        let segment = segment_of(eye, unpack_pixel(pixel));
        let before = atomicAdd(&counts[segment], 1u);
        if (strip.id & ID_LAYERED) != 0 && (before & COUNT_LAYERED) == 0 {
            atomicOr(&counts[segment], COUNT_LAYERED);
        }
        store_spans(first + i, vec4u(index, pixel, before & ~COUNT_LAYERED, 0));
        along = select(along + 1, 0, along + 1 == row.y);
        next_row += u32(along == 0);
    }
}
