// The X sort: files each span in its segment's list, with the range of depth that it has there.
// One invocation per span. Depths are positive floats, so their bits compare as integers.

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let span = load_spans(index);
    let pixel = unpack_pixel(span.y);
    let list = load_lists(segment_of(eye, pixel));
    let strip = load_strip(span.x);

    let origin = vec2f(vec2i(pixel));
    let reach = reach_on(outline_of(strip, origin), 0, eye.samples);
    let last = f32(SEGMENT - 1);
    let touched = clamp(reach.touched, vec2f(0), vec2f(last));
    let across = strip.slope.x * (touched + eye.samples.xz);
    let down = strip.slope.y * eye.samples.yw;
    let corner = depth_at(strip, origin);
    let rounding = 1e-6 * (abs(strip.depth) + dot(abs(strip.slope), abs(origin - strip.top) + last));
    // No sample is nearer than this, so what is rejected by it could not have shown.
    let near = max(min(corner + max(across.x, across.y) + max(down.x, down.y), strip.nearest) + rounding, 1e-30);

    if !LAYERS_ON || list.z == NONE {
        // An opaque span that fills the segment hides all that lies behind its far end.
        let fills = reach.filled.x <= 0 && reach.filled.y >= last && (strip.id & ID_LAYERED) == 0;
        let far = clamp(corner + min(across.x, across.y) + min(down.x, down.y) - rounding, 0, near);
        let pixels = (2u << u32(i32(touched.y))) - (1u << u32(i32(touched.x)));
        let entry = vec4u(span.x | pixels << 28, bitcast<u32>(near), select(0, bitcast<u32>(far), fills), strip.id);
        store_filed(list.x + span.z, entry);
    } else {
        store_layers(list.x + span.z, vec4u(span.x | (strip.rows & ~STRIP_INDEX), bitcast<u32>(near), strip.id, list.z));
    }
}
