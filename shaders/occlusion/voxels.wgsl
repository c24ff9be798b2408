// The grid that occlusion is found in. docs/occlusion.md has the method.
//
// A voxel has an entry for each of six ways that a surface in it can face: +x, -x, +y and so on. Blockers are kept in a
// finer grid. All places here are in voxels.

import package::host::{
    FINE, BlockageWord, SiteWord, pack_blockage_word, pack_site_word, unpack_blockage_word, unpack_site_word,
};
import package::lib::work::look;

fn to_voxels(position: vec3f) -> vec3f {
    return (position - look.voxels_origin) * look.per_voxel;
}

// The way that is nearest to a normal.
fn way_of(normal: vec3f) -> u32 {
    let size = abs(normal);
    let axis = select(select(2u, 1, size.y >= size.z), 0, size.x >= max(size.y, size.z));
    return axis * 2 + u32(to_way(normal, axis * 2).z < 0);
}

// The same vector, with the way's axis last.
fn to_way(v: vec3f, way: u32) -> vec3f {
    return select(select(v, v.zxy, way < 4), v.yzx, way < 2);
}

fn from_way(v: vec3f, way: u32) -> vec3f {
    return select(select(v, v.yzx, way < 4), v.zxy, way < 2);
}

// From one entry to the next along each axis, and from one way to the next.
fn strides_of(counts: vec3u) -> vec4u {
    return vec4u(1, counts.x, counts.x * counts.y, counts.x * counts.y * counts.z);
}

// Of the finer grid.
fn fine_counts() -> vec3u {
    return vec3u(vec3i(ceil(vec3f(vec3i(look.voxel_counts)) * FINE)));
}

fn entry_of(voxel: vec3u, way: u32) -> u32 {
    return dot(vec4u(voxel, way), strides_of(look.voxel_counts));
}

fn pack_site(voxel: vec3u, way: u32) -> u32 {
    return pack_site_word(SiteWord(voxel.x, voxel.y, voxel.z, way));
}

// A voxel, and a way.
fn unpack_site(word: u32) -> vec4u {
    let site = unpack_site_word(word);
    return vec4u(site.x, site.y, site.z, site.way);
}

// The grid's outermost voxels stay empty, so that every other has all its neighbours.
fn is_in_grid(place: vec3f) -> bool {
    return all((place >= vec3f(1)) & (place < vec3f(vec3i(look.voxel_counts) - 1)));
}

// The share of directions that is blocked, and the way's first two components of the lean towards the open ones.
fn pack_blockage(blockage: vec3f, is_front: u32) -> u32 {
    let steps = vec3u(vec3i(saturate(vec3f(blockage.x, (blockage.yz + 1) / 2)) * 1022 + 0.5));
    return pack_blockage_word(BlockageWord(steps.x, steps.y, steps.z, is_front, 1));
}

// Times its weight, and that weight. The back of a closed surface is its dark inside, and must not count for its front.
fn unpack_blockage(word: u32, is_front: u32) -> vec4f {
    let parts = unpack_blockage_word(word);
    let blockage = vec3f(vec3i(vec3u(parts.share, parts.u, parts.v))) * (vec3f(1, 2, 2) / 1022) - vec3f(0, 1, 1);
    return vec4f(blockage, 1) * (f32(i32(parts.is_known)) * select(1e-3, 1, parts.is_front == is_front));
}
