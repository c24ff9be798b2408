// A strip is a screen triangle's share of a few scanlines. It takes three table entries.

struct Strip {
    // Snapped, in pixels of the whole picture.
    top: vec2f,
    middle: vec2f,
    bottom: vec2f,
    // Depth is larger nearer the eye, and linear on the screen: its change per pixel, and its value at `top`.
    slope: vec2f,
    depth: f32,
    nearest: f32,
    id: u32,
    // Packed `Rows`.
    rows: u32,
}

fn unpack_strip(a: vec4u, b: vec4u, c: vec4u) -> Strip {
    let upper = bitcast<vec4f>(a);
    let lower = bitcast<vec4f>(b);
    return Strip(upper.xy, upper.zw, lower.xy, lower.zw, bitcast<f32>(c.x), bitcast<f32>(c.y), c.z, c.w);
}

fn depth_at(strip: Strip, point: vec2f) -> f32 {
    return strip.depth + dot(strip.slope, point - strip.top);
}

// From the depth at a pixel's top left, with a margin for rounding.
fn farthest_in_pixel(corner: f32, slope: vec2f) -> f32 {
    return (corner + min(slope.x, 0) + min(slope.y, 0)) * 0.999999;
}

// The three edges, each as its upper end and its change of x per y.
struct Outline {
    top: vec2f,
    middle: vec2f,
    end: f32,
    long: f32,
    upper: f32,
    lower: f32,
}

fn edge_slope(upper: vec2f, lower: vec2f) -> f32 {
    return select((lower.x - upper.x) / (lower.y - upper.y), 0, lower.y == upper.y);
}

// Counted from `origin`. Snapped corners less a whole pixel are exact, so both triangles of an edge still agree.
fn outline_of(strip: Strip, origin: vec2f) -> Outline {
    return Outline(
        strip.top - origin,
        strip.middle - origin,
        strip.bottom.y - origin.y,
        edge_slope(strip.top, strip.bottom),
        edge_slope(strip.top, strip.middle),
        edge_slope(strip.middle, strip.bottom),
    );
}

// Both triangles of an edge must round alike, so it is always walked from its upper end.
fn edge_crossing(upper: vec2f, slope: f32, y: f32) -> f32 {
    return fma(y - upper.y, slope, upper.x);
}

// Where the long edge and one of the short ones cross a height between the top and the bottom.
fn crossings(outline: Outline, y: f32) -> vec2f {
    let above = y < outline.middle.y;
    let start = select(outline.middle, outline.top, above);
    let short = edge_crossing(start, select(outline.lower, outline.upper, above), y);
    return vec2f(edge_crossing(outline.top, outline.long, y), short);
}

// The two ends of the span on a subline, in either order; equal if there is none. A sample is covered if exactly one
// end lies to its right.
fn span_ends(outline: Outline, y: f32) -> vec2f {
    let ends = crossings(outline, y);
    return vec2f(ends.x, select(ends.x, ends.y, (y >= outline.top.y) & (y < outline.end)));
}

// What a triangle's spans on the sublines of one scanline come to.
struct Reach {
    // The first and last pixel in which a sample may be covered.
    touched: vec2f,
    // The first and last pixel in which all certainly are.
    filled: vec2f,
}

// `samples` is the box around a pixel's samples.
fn reach_on(outline: Outline, row: f32, samples: vec4f, margin: f32) -> Reach {
    let sublines = row + samples.yw;
    let y = clamp(sublines, vec2f(outline.top.y), vec2f(outline.end));
    let a = crossings(outline, y.x);
    let b = crossings(outline, y.y);
    let corner = select(a.x, outline.middle.x, (outline.middle.y >= y.x) & (outline.middle.y <= y.y));
    let lefts = min(vec2f(a.x, b.x), vec2f(a.y, b.y));
    let rights = max(vec2f(a.x, b.x), vec2f(a.y, b.y));
    let touched = vec2f(
        ceil(min(min(lefts.x, lefts.y), corner) - samples.z - margin),
        floor(max(max(rights.x, rights.y), corner) - samples.x + margin),
    );
    let filled = vec2f(
        ceil(max(lefts.x, lefts.y) - samples.x + margin),
        floor(min(rights.x, rights.y) - samples.z - margin),
    );
    return Reach(touched, select(vec2f(1, 0), filled, (sublines.x >= outline.top.y) & (sublines.y < outline.end)));
}
