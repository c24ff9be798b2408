// Clips triangles to the near and far plane and the guard band, and lists the fan that is left as strips.
// One invocation per triangle that the geometry pass set aside.

import package::host::GROUP_SIZE;
import package::lib::list_strips::list_strips;
import package::lib::triangle::triangle_at;
import package::lib::work::{Invocation, eye, item_of, work};

var<storage> clipped: array<u32>;

// Each of six planes adds at most one corner.
const MOST_CORNERS = 9u;

// Not negative on the side that is kept.
fn clearance(corner: vec4f, plane: u32) -> f32 {
    let limits = eye.guard * corner.z;
    var sides = array(
        corner.w - eye.near,
        eye.far - corner.w,
        corner.x - limits.x,
        corner.y - limits.y,
        limits.z - corner.x,
        limits.w - corner.y,
    );
    return sides[plane];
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

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let index = clipped[item];
    let triangle = triangle_at(eye, index);

    // Two polygons, which take turns to be read and written.
    var corners: array<vec4f, MOST_CORNERS * 2>;
    corners[0] = triangle.corners[0];
    corners[1] = triangle.corners[1];
    corners[2] = triangle.corners[2];
    var count = 3u;
    for (var plane = 0u; plane < 6 && count >= 3; plane++) {
        let source = plane % 2 * MOST_CORNERS;
        let result = MOST_CORNERS - source;
        var made = 0u;
        var last = corners[source + count - 1];
        for (var i = 0u; i < count; i++) {
            let corner = corners[source + i];
            let kept = clearance(corner, plane) >= 0;
            if kept != (clearance(last, plane) >= 0) && made < MOST_CORNERS {
                corners[result + made] = cut(select(last, corner, kept), select(corner, last, kept), plane);
                made++;
            }
            if kept && made < MOST_CORNERS {
                corners[result + made] = corner;
                made++;
            }
            last = corner;
        }
        count = made;
    }
    for (var i = 2u; i < count; i++) {
        list_strips(index, triangle, mat3x4f(corners[0], corners[i - 1], corners[i]), i - 2);
    }
}
