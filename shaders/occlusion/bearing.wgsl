// The lines that occlusion is found along, each both ways, and the columns that the blockers are sorted into for each.
//
// A column is one voxel wide, and has a bit for each voxel along it. `grid.rs` lays them out.

import package::host::{BATCH, Bearing};
import package::tables::load_bearings;
import package::variant::job;

struct Job {
    count: u32,
    batch: u32,
    // Where the batch's sites start in their list.
    first_site: u32,
}

// `nth` is its number within the batch.
fn bearing_of(nth: u32) -> Bearing {
    return load_bearings(job.batch * BATCH + nth);
}

struct Column {
    first_word: u32,
    // Of the place.
    depth: f32,
}

fn column_of(bearing: Bearing, place: vec3f) -> Column {
    let at = vec4f(place, 1) * mat3x4f(bearing.across, bearing.up, bearing.along);
    return Column(bearing.first_word + dot(vec2u(vec2i(at.xy)), vec2u(bearing.words, bearing.row_words)), at.z);
}
