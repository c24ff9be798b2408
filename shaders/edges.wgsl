// Edges to strips. One invocation per chosen edge.
//
// A line of even depth would sink into a face that rises towards the eye, and one that is pulled far enough forward
// would show through what hides it. So each side of a line follows the face that it lies on, just in front of it.

import package::host::{FIRST_EDGE, GROUP_SIZE, TRIANGLE_DOUBLE_SIDED};
import package::lib::edge::edge_at;
import package::lib::list_strips::{list_on_screen, to_screen};
import package::lib::math::largest;
import package::lib::work::{Invocation, eye, item_of, look, work};
import package::tables::load_chosen_edges;

// Pixels of depth that a line lies before its faces, beyond half its width.
const CLEARANCE = 0.25;
// Beyond a face that is narrower than the line, the surface is taken to rise by no more than this for each pixel.
const STEEPEST = 4.0;

// An edge on the screen. Depth is larger nearer the eye.
struct Line {
    start: vec3f,
    end: vec3f,
    length: f32,
    along: vec2f,
    across: vec2f,
    half_width: f32,
    // Pixels of depth by which it clears the faces next to its own, and may come through others.
    leeway: f32,
    // The depth that is as long as a pixel is wide, at each end.
    pixels: vec2f,
}

// Not negative on the sides that are kept: left, top and near, then right, bottom and far.
fn clearances(end: vec4f) -> mat2x3f {
    return mat2x3f(end.xyw - vec3f(eye.guard.xy * end.z, eye.near), vec3f(eye.guard.zw * end.z, eye.far) - end.xyw);
}

fn share_cut(own: vec3f, other: vec3f) -> f32 {
    return largest(select(vec3f(0), own / min(own - other, vec3f(-1e-30)), own < vec3f(0)));
}

// The part of the way to `other` that clipping takes from `end`.
fn share_clipped(end: vec4f, other: vec4f) -> f32 {
    let own = clearances(end);
    let others = clearances(other);
    return min(max(share_cut(own[0], others[0]), share_cut(own[1], others[1])), 1);
}

fn clipped_end(end: vec4f, other: vec4f, share: f32) -> vec3f {
    var point = fma(other - end, vec4f(share), end);
    point.w = max(point.w, eye.near);
    point.z = select(1, point.w, eye.position.w != 0);
    let screen = to_screen(point);
    return vec3f(clamp(screen.xy, eye.guard.xy, eye.guard.zw), screen.z);
}

fn line_between(start: vec3f, end: vec3f, is_buried: bool) -> Line {
    let length = distance(start.xy, end.xy);
    let along = (end.xy - start.xy) / max(length, 1e-9);
    let pixels = look.pixel_size * select(vec2f(1), vec2f(start.z, end.z), eye.position.w != 0);
    let half_width = eye.line_width / 2;
    return Line(start, end, length, along, vec2f(-along.y, along.x), half_width, select(half_width, 0, is_buried), pixels);
}

// A face's third corner, from the line.
struct Face {
    // Pixels to the side.
    across: f32,
    // Depth above the line, and above its farther end.
    rise: f32,
    height: f32,
}

fn face_of(line: Line, corner: vec4f) -> Face {
    let offset = corner.xy - line.start.xy * corner.z;
    let depth = eye.depth_scale * corner.w + eye.depth_offset;
    let climb = (line.end.z - line.start.z) * dot(offset, line.along) / line.length;
    // Behind the eye a corner has no place on the screen. Its face keeps its side and its slope, and is very wide.
    let scale = 1 / max(corner.z, 1e-9);
    let height = depth - min(line.start.z, line.end.z) * corner.z;
    return Face(dot(offset, line.across) * scale, (depth - line.start.z * corner.z - climb) * scale, height * scale);
}

// How far a curved surface rises within the line's half width of its outline: the parabola through both faces.
fn bulge_of(line: Line, one: Face, other: Face) -> f32 {
    let pixel = max(line.pixels.x, line.pixels.y);
    let rises = abs(vec2f(one.rise, other.rise)) / pixel + 1e-3;
    let leans = abs(vec2f(one.across, other.across)) / rises;
    // A long face behind the outline says nothing of the curve before it.
    let step = min(max(max(one.rise, other.rise), 0) / pixel, (rises.x + rises.y) / 2);
    let radius = min(step / (leans.x + leans.y + 1e-9), 1 / look.pixel_size);
    return 1.25 * sqrt(2 * radius * line.half_width) * pixel;
}

// The depth that one half of the line needs above the edge: at the edge itself, and at its rim.
fn lift_over(line: Line, face: Face, bulge: f32) -> vec2f {
    let width = abs(face.across);
    let rise = face.rise * line.half_width / max(width, 1e-6);
    let steepest = STEEPEST * line.half_width * max(line.pixels.x, line.pixels.y);
    // The nearer a face is to edge-on, the less of the line it can hide, and the less of its height counts.
    let own = min(face.rise, face.height) * (width * width) / (line.half_width * line.half_width);
    let most = max(max(own, steepest), bulge);
    return select(vec2f(0, rise), vec2f(most), (width < line.half_width) & (rise > most));
}

// The same for the half on that side, over both faces. With none there, the line stays level.
fn side_lift(side: f32, across: vec2f, shows: vec2<bool>, lifts: mat2x2f) -> vec2f {
    let lies = shows & ((across >= vec2f(0)) == vec2(side > 0));
    let highest = max(select(lifts[1], lifts[0], lies.x), select(lifts[0], lifts[1], lies.y));
    return select(vec2f(0), highest, any(lies));
}

// `end` is 0 or 1, and `side` from -1 to 1.
fn corner_of(line: Line, end: f32, side: f32, lift: f32) -> vec3f {
    // Lines reach a little past their ends, which closes the corners where they meet.
    // One that runs towards the eye reaches less far, or it would come through what lies before its end.
    let pixel = select(line.pixels.x, line.pixels.y, end > 0);
    let climb = (line.end.z - line.start.z) * (end * 2 - 1) / pixel;
    let cap = min(min(line.half_width / line.length, max(line.leeway, CLEARANCE) / max(climb, 1e-9)), 0.25) * (end * 2 - 1);
    let on_edge = select(line.start, line.end, end > 0) + (line.end - line.start) * cap;
    let clearance = (line.leeway + CLEARANCE) * pixel;
    let depth = (on_edge.z + lift + clearance) * (1 + 2e-6);
    return vec3f(on_edge.xy + line.across * (side * line.half_width), max(depth, 0));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let index = load_chosen_edges(item);
    let edge = edge_at(index);
    let a = edge.ends[0];
    let b = edge.ends[1];
    let lost = vec2f(share_clipped(a, b), share_clipped(b, a));
    let line = line_between(clipped_end(a, b, lost.x), clipped_end(b, a, lost.y), edge.is_buried);
    if lost.x + lost.y >= 1 || line.length < 1e-3 {
        return;
    }

    let one = face_of(line, edge.corners[0]);
    let other = face_of(line, edge.corners[1]);
    let bulge = select(0, bulge_of(line, one, other), edge.is_outline & !edge.is_sharp);
    let lifts = mat2x2f(lift_over(line, one, bulge), lift_over(line, other, bulge));
    let left = side_lift(-1, vec2f(one.across, other.across), edge.shows, lifts);
    let right = side_lift(1, vec2f(one.across, other.across), edge.shows, lifts);

    // Where one plane lies close above both faces, the line is one quad. Otherwise each half is one.
    let highest = max(max(left.y, right.y), 0);
    let rims = max(vec2f(left.y, right.y), vec2f(-highest));
    let is_whole = (left.x + right.x == 0) & (rims.x + rims.y < 2 * min(line.pixels.x, line.pixels.y));
    // Snapping moves a steep face's depth.
    let slack = highest / (line.half_width * 64);
    let count = select(4u, 2u, is_whole);
    var part = 0u;
    while part < count {
        // A quad runs from its inner side to its rim.
        let side = select(1.0, -1.0, part >= 2);
        let lift = select(max(select(right, left, part >= 2), vec2f(0)), rims, is_whole) + slack;
        let inner = select(0.0, -1.0, is_whole);
        let is_second = part % 2 == 1;
        let third = corner_of(line, f32(is_second), select(side, inner, is_second), select(lift.y, lift.x, is_second));
        let first = corner_of(line, 0, inner, lift.x);
        list_on_screen(FIRST_EDGE + index, TRIANGLE_DOUBLE_SIDED, 1, first, corner_of(line, 1, side, lift.y), third, part);
        part++;
        if part == count {
            break;
        }
    }
}
