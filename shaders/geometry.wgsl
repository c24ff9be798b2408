// Triangles to strips: transform and cull. One invocation per triangle; `job.x` is their number.
// The few that cross the near or far plane or leave the guard band are set aside for the clip pass.

// Bits for the sides of `box`, and for the near and far plane, that a corner is beyond.
fn beyond(corner: vec4f, box: vec4f) -> u32 {
    let limits = box * corner.z;
    let low = select(vec3u(0), vec3u(1, 2, 4), corner.xyw < vec3f(limits.xy, eye.near));
    let high = select(vec3u(0), vec3u(8, 16, 32), corner.xyw > vec3f(limits.zw, eye.far));
    let bits = low | high;
    return bits.x | bits.y | bits.z;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= job.x {
        return;
    }
    let triangle = load_triangle(eye, index);
    let corners = triangle.corners;
    let band = vec4f(eye.band) + vec4f(-1, -1, 1, 1);
    let unseen = (beyond(corners[0], band) & beyond(corners[1], band) & beyond(corners[2], band)) != 0;
    // A pose can overflow. The comparison is false for NaN too.
    let finite = all(abs(corners[0]) + abs(corners[1]) + abs(corners[2]) < vec4f(1e30));
    if unseen || !finite || (eye.is_light != hidden_zero && (triangle.kind & TRIANGLE_NO_SHADOW) != 0) {
        return;
    }
    if (beyond(corners[0], eye.guard) | beyond(corners[1], eye.guard) | beyond(corners[2], eye.guard)) == 0 {
        list_strips(index, triangle, corners, 0u);
    } else {
        let at = allocate(CLIPPED, 1u);
        if at != NONE {
            clipped[at] = index;
        }
    }
}
