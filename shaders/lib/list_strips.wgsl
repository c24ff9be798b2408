// The Y sort: a triangle that needs no clipping is listed as strips of scanlines.

import package::host::{
    NONE, SEGMENT, STRIPS, STRIP_ENTRIES, STRIP_ROWS, TRIANGLE_CLOSED, TRIANGLE_DOUBLE_SIDED, TRIANGLE_INWARD,
    TRIANGLE_LAYERED, TRIANGLE_MAPPED, Id, Rows, pack_id, pack_rows,
};
import package::lib::allocate::allocate_in_stripe;
import package::lib::math::{largest, smallest};
import package::lib::pattern::{SAMPLES, subline_shift};
import package::lib::triangle::Triangle;
import package::lib::work::{eye, hidden_zero};
import package::tables::store_strips;
import package::variant::{PER_SUBLINE, SUBLINES};

// A strip takes about this many spans, so that the invocations that bin them finish together.
const STRIP_SPANS = 24.0;

// A corner's x and y in pixels and its depth.
fn to_screen(corner: vec4f) -> vec3f {
    return vec3f(corner.xy, eye.depth_scale * corner.w + eye.depth_offset) / corner.z;
}

fn snap(point: vec3f) -> vec2f {
    return round((point.xy - eye.lean * vec2f(1, 0.25)) * eye.snap) * (1 / eye.snap);
}

fn is_above(a: vec3f, b: vec3f) -> bool {
    return (a.y < b.y) | ((a.y == b.y) & (a.x < b.x));
}

fn twice_area(a: vec2f, b: vec2f, c: vec2f) -> f32 {
    return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

fn has_sample(subline: f32, ends: vec2f) -> bool {
    let steps = ends * f32(PER_SUBLINE) - subline_shift(u32(i32(subline)) % SUBLINES);
    return ceil(steps.x - 0.02) <= steps.y + 0.02;
}

// Whether a box is sure to lie between the samples, as most triangles of a dense model do in a small picture.
fn is_between_samples(low: vec2f, high: vec2f) -> bool {
    let sublines = ceil(vec2f(low.y, high.y) * f32(SUBLINES) - 0.5);
    let count = sublines.y - sublines.x;
    let ends = vec2f(low.x, high.x) - floor(low.x);
    let has = vec3(has_sample(sublines.x, ends), has_sample(sublines.x + 1, ends), has_sample(sublines.x + 2, ends));
    return (count <= 3) & !any(has & (vec3f(0, 1, 2) < vec3f(count)));
}

fn list_strips(index: u32, triangle: Triangle, corners: mat3x4f, part: u32) {
    let winding = select(1.0, -1.0, (triangle.normals.x & 1) != 0);
    let screen = mat3x3f(to_screen(corners[0]), to_screen(corners[1]), to_screen(corners[2]));
    list_on_screen(index, triangle.kind, winding, screen[0], screen[1], screen[2], part);
}

// `winding` is -1 where the placement mirrors.
fn list_on_screen(index: u32, kind: u32, winding: f32, a: vec3f, b: vec3f, c: vec3f, part: u32) {
    // y runs down, so a front face has a negative area. Culling goes by the snapped corners, as coverage does.
    let is_shell = (kind & (TRIANGLE_CLOSED * eye.is_outside)) != 0;
    let outwards = select(winding, -winding, is_shell & ((kind & TRIANGLE_INWARD) != 0));
    let area = twice_area(snap(a), snap(b), snap(c)) * outwards;
    let two_sided = ((kind & TRIANGLE_DOUBLE_SIDED) != 0 || eye.is_light != hidden_zero) && !is_shell;
    let back = two_sided && twice_area(a.xy, b.xy, c.xy) * winding > 0;

    // Ordered before the depth plane is found, so that equal triangles get equal depths however they are wound.
    let upper = select(b, a, is_above(a, b));
    let lower = select(a, b, is_above(a, b));
    let top = select(c, upper, is_above(upper, c));
    let bottom = select(lower, c, is_above(lower, c));
    let middle = select(select(c, upper, is_above(c, upper)), lower, is_above(lower, c));

    // The plane comes from the unsnapped corners, or close surfaces would fight.
    let normal = cross(middle - top, bottom - top);
    var slope = select(-normal.xy / normal.z, vec2f(0), abs(normal.z) < 1e-12);
    // Seen almost edge-on, it would run off to any depth within the step that snapping moves a corner.
    let depths = vec3f(a.z, b.z, c.z);
    let overshoot = (abs(slope.x) + abs(slope.y)) / eye.snap;
    let allowed = min(overshoot, largest(depths) - smallest(depths));
    slope *= select(1, allowed / overshoot, allowed < overshoot);
    let depth = top.z + dot(slope, snap(top) - top.xy);

    let low = vec2f(min(min(snap(a).x, snap(b).x), snap(c).x), snap(top).y);
    let high = vec2f(max(max(snap(a).x, snap(b).x), snap(c).x), snap(bottom).y);
    let first = max(ceil(low - eye.samples.zw), vec2f(eye.band.xy));
    let end = min(vec2f(floor(high.x - eye.samples.x) + 1, ceil(high.y - eye.samples.y)), vec2f(eye.band.zw));
    // A light's points, and the centres of the data passes, are bounded well enough by the box of a pixel's samples.
    let misses = SAMPLES > 1 && eye.is_light == hidden_zero && is_between_samples(low, high);
    if misses || !((area < 0 || (area > 0 && two_sided)) && all(first < end)) {
        return;
    }

    let height = end.y - first.y;
    let width = min((abs(area) / 2 + high.x - low.x) / max(high.y - low.y, 1), end.x - first.x);
    let rows = clamp(floor(STRIP_SPANS / (1 + width / f32(SEGMENT))), 1, f32(STRIP_ROWS));
    let count = u32(ceil((height - 0.5) / rows));
    let first_strip = allocate_in_stripe(STRIPS, count);
    if first_strip == NONE {
        return;
    }

    let id = pack_id(Id(u32((kind & TRIANGLE_LAYERED) != 0), u32((kind & TRIANGLE_MAPPED) != 0), index, u32(back)));
    let rise = max(dot(slope, snap(middle) - snap(top)), dot(slope, snap(bottom) - snap(top)));
    let nearest = depth + max(rise, 0) + allowed / 16;
    var i = 0u;
    while i < count {
        let row = first.y + f32(i) * rows;
        let packed_rows = pack_rows(Rows(u32(row), u32(min(rows, end.y - row)), part));
        let at = (first_strip + i) * STRIP_ENTRIES;
        store_strips(at, bitcast<vec4u>(vec4f(snap(top), snap(middle))));
        store_strips(at + 1, bitcast<vec4u>(vec4f(snap(bottom), slope)));
        store_strips(at + 2, vec4u(bitcast<u32>(depth), bitcast<u32>(nearest), id, packed_rows));
        i++;
        if i == count {
            break;
        }
    }
}
