// Clips triangles to the near and far plane and the guard band, and lists the fan that is left as strips.
// One invocation per triangle that the geometry pass set aside.

import package::host::GROUP_SIZE;
import package::lib::list_strips::list_strips;
import package::lib::triangle::triangle_at;
import package::lib::work::{Invocation, eye, hidden_zero, item_of, work};

var<storage> clipped: array<u32>;

// Each of six planes adds at most one corner.
const MOST_CORNERS = 9u;

// Not negative on the side that is kept.
fn clearance(corner: vec4f, plane: u32) -> f32 {
    let limits = eye.guard * corner.z;
    let sides = vec4f(corner.xy - limits.xy, limits.zw - corner.xy);
    let pair = select(select(sides.zw, sides.xy, plane < 4), vec2f(corner.w - eye.near, eye.far - corner.w), plane < 2);
    return select(pair.x, pair.y, plane % 2 == 1);
}

// Both triangles of an edge must get the same point, so it is always found from the end that is kept.
fn cut(kept: vec4f, lost: vec4f, plane: u32) -> vec4f {
    let room = clearance(kept, plane);
    var point = fma(lost - kept, vec4f(room / (room - clearance(lost, plane))), kept);
    // The near plane may be closer to the eye than the rounding of a long edge.
    point.w = max(point.w, eye.near);
    point.z = select(1, point.w, eye.position.w != 0);
    return point;
}

// Only fixed loops index its corners, so they stay in registers.
struct Polygon {
    corners: array<vec4f, MOST_CORNERS>,
    count: u32,
}

fn corner_of(polygon: ptr<function, Polygon>, nth: u32) -> vec4f {
    var corner = vec4f(0);
    for (var i = 0u; i < MOST_CORNERS; i++) {
        corner = select(corner, (*polygon).corners[i], i == nth);
    }
    return corner;
}

fn add_corner(polygon: ptr<function, Polygon>, corner: vec4f, is_wanted: bool) {
    for (var i = 0u; i < MOST_CORNERS; i++) {
        (*polygon).corners[i] = select((*polygon).corners[i], corner, i == (*polygon).count);
    }
    (*polygon).count = min((*polygon).count + u32(is_wanted), MOST_CORNERS);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let index = clipped[item];
    let triangle = triangle_at(eye, index);

    var polygon: Polygon;
    for (var i = 0u; i < 3; i++) {
        add_corner(&polygon, triangle.corners[i], true);
    }
    for (var plane = 0u; (plane < 6) & (polygon.count + hidden_zero >= 3); plane++) {
        var left: Polygon;
        var last = corner_of(&polygon, polygon.count - 1);
        for (var i = 0u; i < polygon.count; i++) {
            let corner = corner_of(&polygon, i);
            let kept = clearance(corner, plane) >= 0;
            let crossing = cut(select(last, corner, kept), select(corner, last, kept), plane);
            add_corner(&left, crossing, kept != (clearance(last, plane) >= 0));
            add_corner(&left, corner, kept);
            last = corner;
        }
        polygon = left;
    }
    for (var i = 2u; i < polygon.count; i++) {
        let corners = mat3x4f(polygon.corners[0], corner_of(&polygon, i - 1), corner_of(&polygon, i));
        list_strips(index, triangle, corners, i - 2);
    }
}
