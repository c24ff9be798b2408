// Whether a span may cover any sample. Of a dense model's, a third pass between them all.
//
// A triangle is convex, so on every subline it lies within the lines of all three edges. Those are walked down the
// sublines by additions, with a margin that is wider than any rounding here or in the masks.

import package::host::SEGMENT;
import package::lib::pattern::{subline_shift, subline_y};
import package::lib::strip::Outline;
import package::variant::{PER_SUBLINE, SUBLINES};

// Two bounds on the left, then two on the right. Each is a point and its change of x per y.
struct Sieve {
    x: vec4f,
    y: vec4f,
    slopes: vec4f,
}

const OUTWARDS = vec4f(-1, -1, 1, 1);

fn sieve_of(outline: Outline) -> Sieve {
    let is_level = vec2(outline.middle.y == outline.top.y, outline.middle.y == outline.end);
    // Each short edge has its own side. Rounding can only give it the wrong one if it runs along the long edge.
    let is_upper_right = select(outline.upper > outline.long, outline.middle.x > outline.top.x, is_level.x);
    let is_lower_right = outline.lower < outline.long;
    let is_upper = vec4(!is_upper_right, false, is_upper_right, false);
    let is_lower = vec4(false, !is_lower_right, false, is_lower_right);
    let is_long = is_upper.zyxw;
    let is_bound = is_long | (is_upper & vec4(!is_level.x)) | (is_lower & vec4(!is_level.y));
    return Sieve(
        select(OUTWARDS * 1e9, select(outline.top.xxxx, outline.middle.xxxx, is_lower), is_bound),
        select(outline.top.yyyy, outline.middle.yyyy, is_lower),
        select(select(vec4f(outline.lower), vec4f(outline.upper), is_upper), vec4f(outline.long), is_long) * vec4f(is_bound),
    );
}

// In the segment that starts at `corner`.
fn may_cover(sieve: Sieve, corner: vec2f) -> bool {
    let across = sieve.x - corner.x;
    let down = corner.y - sieve.y + subline_y(0u);
    let margin = 4e-6 * (abs(across) + abs(sieve.slopes) * (abs(down) + 1) + f32(2 * SEGMENT));
    // In steps between samples, of which the segment starts at 1. Its bits then compare as integers, which is quicker.
    var bounds = (across + down * sieve.slopes + OUTWARDS * margin) * f32(PER_SUBLINE) + 1;
    var covers = false;
    for (var subline = 0u; subline < SUBLINES; subline++) {
        let bits = bitcast<vec4i>(bounds);
        let left = bitcast<f32>(max(max(bits.x, bits.y), bitcast<i32>(1.0f)));
        let right = bitcast<f32>(min(min(bits.z, bits.w), bitcast<i32>(f32(SEGMENT * PER_SUBLINE + 1))));
        covers |= ceil(left - subline_shift(subline)) + subline_shift(subline) < right;
        bounds += sieve.slopes * (f32(PER_SUBLINE) / f32(SUBLINES));
    }
    return covers;
}
