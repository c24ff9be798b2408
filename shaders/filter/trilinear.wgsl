// The original cell smoothing: two levels, blended. With anisotropy, at a row of points along the longer side.

import package::filter::grid::{Fineness, Footprint, Grid, Plan, grid_with};
import package::variant::ANISOTROPY;

// The larger plus half the smaller is near enough to the length.
fn gradient_length(gradient: vec2f) -> f32 {
    let size = abs(gradient);
    return max(size.x, size.y) + min(size.x, size.y) / 2;
}

// `lengths` are the longer side's, then the shorter's.
fn points_along(lengths: vec2f, last: f32) -> f32 {
    return select(clamp(round(lengths.x / max(lengths.y, 1)), 1, f32(ANISOTROPY)), 1, last == 0);
}

// For a texture of `size` cells, whose smallest level has the number `last`.
fn plan_taps(size: vec2f, last: f32, footprint: Footprint, fineness: Fineness) -> Plan {
    let along_x = gradient_length(footprint.per_x * size);
    let along_y = gradient_length(footprint.per_y * size);
    let lengths = vec2f(max(along_x, along_y), min(along_x, along_y));
    let level = clamp(log2(max(max(lengths.x / points_along(lengths, last), lengths.y), 1)), 0, last);
    // A footprint that is longer than the map would take its taps anywhere.
    let long = clamp(select(footprint.per_y, footprint.per_x, along_x > along_y), vec2f(-1), vec2f(1));
    return Plan(fineness, mat2x2f(long, vec2f(0)), lengths, level, last);
}

fn grid_of(plan: Plan, nth: u32) -> Grid {
    let points = points_along(plan.lengths, plan.last_level);
    return grid_with(plan, nth, vec2f(points, 1), vec2f(1 / points, 0), 0);
}
