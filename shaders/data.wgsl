// The fragments of a frame with one sample a pixel, to depth, normals, ids and texture coordinates.
// One invocation per fragment. A pixel is two entries: the normal and the depth, then the coordinates and the id.

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let fragment = load_fragment(index);
    let triangle = load_triangle(eye, triangle_of(fragment.id));
    let weights = weights_at(edges_at(triangle.corners, center_of(fragment.pixel)), 0);
    let normals = seen_normals(triangle, fragment.id, seen_face_normal(eye, triangle));
    let distances = vec3f(triangle.corners[0].w, triangle.corners[1].w, triangle.corners[2].w);
    let depth = clamp(dot(distances, weights.value), smallest(distances), largest(distances)) * look.scene_unit;
    let uv = footprint_of(load_paint(triangle.vertices).uv, weights).at;
    let node = find_placement(triangle_of(fragment.id), true, look.placement_count).node;

    let at = pixel_address(fragment.pixel) * 2;
    picture[at] = bitcast<vec4u>(vec4f(unit(normals * inside(weights.value)), depth));
    picture[at + 1] = vec4u(bitcast<vec2u>(uv), node + 1, 0);
}
