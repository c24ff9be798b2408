// In which pixels a strip may cover any sample. Of a dense model's spans, a third pass between them all.
//
// A triangle is convex, so on every subline it lies within the lines of all three edges. Those are walked down the
// sublines by additions, with a margin that is wider than any rounding here or in the masks.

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
    let slopes = select(select(vec4f(outline.lower), vec4f(outline.upper), is_upper), vec4f(outline.long), is_long);
    // The others stand for the top and the bottom. There they lie beside any picture, and a hair beyond have crossed it.
    return Sieve(
        select(OUTWARDS * 1e5, select(outline.top.xxxx, outline.middle.xxxx, is_lower), is_bound),
        select(vec2f(outline.top.y, outline.end).xyxy, select(outline.top.yyyy, outline.middle.yyyy, is_lower), is_bound),
        select(OUTWARDS * vec2f(1e8, -1e8).xyxy, slopes, is_bound),
    );
}

// Of a scanline's first and last pixel, those in which a sample may be covered. If there are none, they are out of order.
fn sifted(sieve: Sieve, pixels: vec2f, row: f32) -> vec2f {
    let across = sieve.x - pixels.x;
    let down = row - sieve.y + subline_y(0u);
    let width = pixels.y + 1 - pixels.x;
    let margin = 4e-6 * (abs(across) + abs(sieve.slopes) * (abs(down) + 1) + width + 8);
    // In steps between samples, of which the first pixel starts at 1. Their bits then compare as integers, which is quicker.
    var bounds = (across + down * sieve.slopes + OUTWARDS * margin) * f32(PER_SUBLINE) + 1;
    let end = width * f32(PER_SUBLINE) + 1;
    var covered = vec2i(bitcast<i32>(end), bitcast<i32>(1.0f));
    for (var subline = 0u; subline < SUBLINES; subline++) {
        let bits = bitcast<vec4i>(bounds);
        let ends = vec2i(max(max(bits.x, bits.y), bitcast<i32>(1.0f)), min(min(bits.z, bits.w), bitcast<i32>(end)));
        let steps = bitcast<vec2i>(ceil(bitcast<vec2f>(ends) - subline_shift(subline)));
        covered = select(covered, vec2i(min(covered.x, steps.x), max(covered.y, steps.y)), steps.x < steps.y);
        bounds += sieve.slopes * (f32(PER_SUBLINE) / f32(SUBLINES));
    }
    return pixels.x + floor((bitcast<vec2f>(covered) - vec2f(1, 2)) / f32(PER_SUBLINE));
}
