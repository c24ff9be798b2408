// The lines that occlusion is found along, each both ways, and the columns that the blockers are sorted into for each.
//
// A column is one voxel wide, and has a bit for each voxel along it. The columns of one bearing take `job.words`.

import package::host::{BEARINGS, GOLDEN_TURN};
import package::lib::math::PI;
import package::lib::work::look;
import package::variant::job;

struct Job {
    count: u32,
    // The first of this batch of bearings.
    bearing: u32,
    words: u32,
}

struct Bearing {
    // Across the columns twice, and along them.
    axes: mat3x3f,
    // Half of what the grid takes along each.
    reach: vec3f,
}

// They spiral evenly over the upper half of the sphere. `grid.rs` finds the same.
fn bearing_of(number: u32) -> Bearing {
    let height = (f32(i32(number)) + 0.5) / f32(BEARINGS);
    let turn = (fract(f32(i32(number)) * GOLDEN_TURN) - 0.5) * (2 * PI);
    let around = vec2f(cos(turn), sin(turn));
    let ring = sqrt(1 - height * height);
    let axes = mat3x3f(vec3f(-around.y, around.x, 0), vec3f(around * -height, ring), vec3f(around * ring, height));
    let half = vec3f(vec3i(look.voxel_counts)) / 2;
    return Bearing(axes, vec3f(dot(abs(axes[0]), half), dot(abs(axes[1]), half), dot(abs(axes[2]), half)) + 2);
}

struct Column {
    first_word: u32,
    // Of the place, and of the column's end.
    depth: f32,
    end: f32,
}

// `nth` is the bearing's number within the batch.
fn column_of(bearing: Bearing, nth: u32, place: vec3f) -> Column {
    let at = (place - vec3f(vec3i(look.voxel_counts)) / 2) * bearing.axes + bearing.reach;
    let sizes = vec3u(vec3i(bearing.reach * vec3f(2, 2, 2.0 / 32))) + 1;
    let voxel = vec2u(vec2i(at.xy));
    return Column(nth * job.words + (voxel.y * sizes.x + voxel.x) * sizes.z, at.z, 2 * bearing.reach.z);
}
