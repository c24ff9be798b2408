// The fragments of a frame with one sample a pixel, to depth, normals, ids and texture coordinates.
// One invocation per fragment.

import package::host::{GROUP_SIZE, DataPixel, unpack_id};
import package::lib::fragment_table::{center_of, fragment_at};
import package::lib::math::{largest, smallest, unit};
import package::lib::paint::{footprint_of, paint_of};
import package::lib::picture::pixel_address;
import package::lib::placement::find_placement;
import package::lib::triangle::{edges_at, inside, seen_face_normal, seen_normals, triangle_at, weights_at};
import package::lib::work::{Invocation, eye, item_of, look, work};

var<storage, read_write> picture: array<DataPixel>;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let fragment = fragment_at(index);
    let triangle = triangle_at(eye, unpack_id(fragment.id).triangle);
    let weights = weights_at(edges_at(triangle.corners, center_of(fragment.pixel)), vec2f(0));
    let normals = seen_normals(triangle, fragment.id, seen_face_normal(eye, triangle));
    let distances = vec3f(triangle.corners[0].w, triangle.corners[1].w, triangle.corners[2].w);
    let depth = clamp(dot(distances, weights.value), smallest(distances), largest(distances)) * look.scene_unit;
    let uv = footprint_of(paint_of(triangle.vertices).uv, weights).at;
    let node = find_placement(unpack_id(fragment.id).triangle, true, look.placement_count).node;
    picture[pixel_address(fragment.pixel)] = DataPixel(unit(normals * inside(weights.value)), depth, uv, node + 1);
}
