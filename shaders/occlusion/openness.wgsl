// How open a point is to the surrounding light.

import package::lib::work::look;
import package::occlusion::voxels::{
    entry_of, from_way, is_in_grid, strides_of, to_voxels, to_way, unpack_blockage, way_of,
};
import package::variant::OCCLUDES;
@if(OCCLUDES) import package::tables::load_blockages;

struct Openness {
    // Of the directions above it, by their cosines.
    share: f32,
    // From its polygon's normal towards the middle of those.
    lean: vec3f,
}

fn blockage_along(entry: u32, fraction: f32, is_front: u32) -> vec4f {
    let first = unpack_blockage(load_blockages(entry), is_front);
    return mix(first, unpack_blockage(load_blockages(entry + 1), is_front), fraction);
}

fn blockage_across(entry: u32, fraction: vec2f, is_front: u32) -> vec4f {
    let first = blockage_along(entry, fraction.x, is_front);
    return mix(first, blockage_along(entry + look.voxel_counts.x, fraction.x, is_front), fraction.y);
}

// Between the eight voxels around it, as far as they hold a surface that faces the same way.
fn openness_at(position: vec3f, face: vec3f, is_front: u32) -> Openness {
    if !OCCLUDES {
        return Openness(1, vec3f(0));
    }
    let place = to_voxels(position);
    let is_known = is_in_grid(place);
    let corner = select(vec3f(0), floor(place - 0.5), is_known);
    let fraction = place - 0.5 - corner;
    let way = way_of(face);
    let entry = entry_of(vec3u(vec3i(corner)), way);
    let near = blockage_across(entry, fraction.xy, is_front);
    let far = blockage_across(entry + strides_of(look.voxel_counts).z, fraction.xy, is_front);
    let total = mix(near, far, fraction.z);
    let blockage = select(vec3f(0), total.xyz / max(total.w, 1e-9), is_known);
    // The lean lies in the polygon's plane, which gives its third component.
    let facing = to_way(face, way);
    return Openness(1 - blockage.x, from_way(vec3f(blockage.yz, -dot(blockage.yz, facing.xy) / facing.z), way));
}

// The share of a lobe about that direction that is open. A wide one takes the mean.
fn open_towards(openness: Openness, direction: vec3f, alpha2: f32) -> f32 {
    return select(1, saturate(openness.share + 1.3 * dot(openness.lean, direction) * (1 - alpha2)), OCCLUDES);
}
