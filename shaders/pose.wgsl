// Meshes to the world: morph targets, skins and node transforms. One invocation per placed vertex.
// Runs when the scene moves, not when the camera does.

import package::host::{GROUP_SIZE, NONE};
import package::lib::math::largest;
import package::lib::normal::{has_direction, pack_direction, unpack_direction};
import package::lib::placement::find_placement;
import package::lib::work::{Invocation, item_of, work};
import package::tables::{load_rest, store_vertices};
import package::variant::{DEFORMS, EXTRAS, job};
@if(DEFORMS) import package::tables::{load_deforms, load_poses};
@if(EXTRAS) import package::tables::{load_rest_extras, store_extras};

struct Job { placements: u32 }

fn joint_matrix(first: u32) -> mat3x4f {
    return mat3x4f(pose_entry(first), pose_entry(first + 1), pose_entry(first + 2));
}

fn pose_entry(index: u32) -> vec4f {
    return bitcast<vec4f>(load_poses(index));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let vertex = item_of(invocation);
    if vertex >= work.count {
        return;
    }
    let placement = find_placement(vertex, false, job.placements);
    let local = vertex - placement.first_vertex;
    let rest = load_rest(placement.first_rest + local);
    var position = bitcast<vec3f>(rest.xyz);
    var normal = select(vec3f(0), unpack_direction(rest.w), has_direction(rest.w));
    let extra = load_rest_extras(placement.first_rest + local);
    var tangent = select(vec3f(0), unpack_direction(extra.z), has_direction(extra.z));

    var rows = mat3x4f(placement.x, placement.y, placement.z);
    if DEFORMS {
        let heads = min(placement.morph_targets, 1);
        let at = placement.first_deform + local * (heads + placement.joint_sets * 2) + heads;
        let head = load_deforms(at - heads) * heads;
        for (var i = 0u; i < head.y; i++) {
            // An offset, and three times its target plus what it moves.
            let entry = load_deforms(placement.first_deform + head.x + i);
            let offset = bitcast<vec3f>(entry.xyz) * pose_entry(placement.first_weight + entry.w / 3).x;
            position += select(vec3f(0), offset, entry.w % 3 == 0);
            normal += select(vec3f(0), offset, entry.w % 3 == 1);
            tangent += select(vec3f(0), offset, entry.w % 3 == 2);
        }
        // The rows of a skinned placement are zero.
        for (var i = 0u; i < select(placement.joint_sets * 4, 0, placement.first_joint == NONE); i++) {
            let joint = load_deforms(at + i / 4 * 2)[i % 4];
            let weight = bitcast<f32>(load_deforms(at + i / 4 * 2 + 1)[i % 4]);
            rows += joint_matrix(placement.first_joint + joint * 3) * weight;
        }
    }

    // Only directions matter from here on, so the matrix is brought to a size whose products stay in range.
    let size = 1 / (largest(abs(rows[0].xyz) + abs(rows[1].xyz) + abs(rows[2].xyz)) + 1e-36);
    let x = rows[0].xyz * size;
    let y = rows[1].xyz * size;
    let z = rows[2].xyz * size;
    let mirrored = dot(x, cross(y, z)) < 0;
    let turned = normal * mat3x3f(cross(y, z), cross(z, x), cross(x, y)) * select(1.0, -1.0, mirrored);
    store_vertices(vertex, vec4u(bitcast<vec3u>(vec4f(position, 1) * rows), pack_direction(turned) | u32(mirrored)));
    if EXTRAS {
        let left_handed = (extra.z & 1) ^ u32(mirrored);
        let lengths = sqrt(x * x + y * y + z * z);
        let scale = bitcast<u32>((lengths.x + lengths.y + lengths.z) / (3 * size));
        store_extras(vertex, vec4u(extra.xy, pack_direction(tangent * mat3x3f(x, y, z)) | left_handed, scale));
    }
}
