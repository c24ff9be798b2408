// Going through a list of opaque spans, past those that are hidden.

import package::lib::span::{bound_of, near_of};
import package::variant::IS_SORTED;
@if(IS_SORTED) import package::tables::load_sorted;
@if(!IS_SORTED) import package::tables::load_filed;

// Moves `next` on past the next span that may show, and returns it. Skipping a hidden span costs one load, and
// all are hidden from the first bucket that lies behind every sample. `farthest` is each quarter's farthest depth.
fn next_span(next: ptr<function, u32>, end: u32, pixels: vec4u, farthest: vec4i) -> vec2u {
    let behind_all = min(min(farthest.x, farthest.y), min(farthest.z, farthest.w));
    var span = vec2u(0);
    while *next < end {
        span = select(load_filed(*next), load_sorted(*next), IS_SORTED);
        *next = select(*next + 1, end, IS_SORTED && i32(bound_of(span)) < behind_all);
        if any(((vec4u(span.x) & pixels) != vec4u(0)) & (vec4i(i32(near_of(span))) >= farthest)) | (*next == end) {
            break;
        }
    }
    return span;
}
