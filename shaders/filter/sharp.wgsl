// The filter that fits a fragment's box: a grid of taps along its two sides, in a level whose cells are smaller than it.
//
// A bilinear read blurs by itself, so the taps are drawn in until all of them together spread as far as the box does.
// All changes smoothly with the footprint: a new tap comes in on top of another or with no weight, and a level gives
// way to the next by blending. docs/materials.md has the formulas.

import package::filter::grid::{Fineness, Footprint, Grid, Plan, grid_with, unlike_cell};
import package::host::ONE_TAP;
import package::variant::ANISOTROPY;

// A sheared box has long sides, and would take many taps. Their geometric mean counts as a thickness, over this.
const SHEAR = 1.5;

// For a texture of `size` cells, whose smallest level has the number `last`.
fn plan_taps(size: vec2f, last: f32, footprint: Footprint, fineness: Fineness) -> Plan {
    // A footprint that is longer than the map would take its taps anywhere.
    let box = mat2x2f(clamp(footprint.per_x, vec2f(-2), vec2f(2)), clamp(footprint.per_y, vec2f(-2), vec2f(2)));
    // A picture at its own size is read once, so that it comes out as it is. That has worn off a twentieth away.
    let sides = box * min(0.4 + 240 * unlike_cell(size, footprint), 1);
    let x = sides[0] * size;
    let y = sides[1] * size;
    let lengths = sqrt(vec2f(dot(x, x), dot(y, y)) + 1e-12);
    let long = max(lengths.x, lengths.y);
    let thickness = max(abs(x.x * y.y - x.y * y.x) / long, long / f32(ANISOTROPY));
    let cell = max(thickness, sqrt(lengths.x * lengths.y) * (1 / SHEAR)) * (1 / fineness.across);
    let ideal = clamp(log2(max(cell, 1)), 0, last);
    let next = clamp((fract(ideal) - 1) / (fineness.blended + 1e-9) + 1, 0, 0.999);
    return Plan(fineness, sides, lengths, floor(ideal) + next, last);
}

fn grid_of(plan: Plan, nth: u32) -> Grid {
    let level = i32(plan.level) + i32(nth);
    let scale = 1 / f32(1i << u32(level));
    let cells = plan.lengths * scale;
    let spacing = plan.fineness.spacing;
    let owed = plan.lengths * plan.lengths - ONE_TAP * ONE_TAP + plan.fineness.drawn_in;
    // Twelve times the variance that the taps must add to that of a read, in the square of their spacing.
    let spread = max(owed * (scale * scale) - plan.fineness.drawn_in, vec2f(0)) * (1 / (spacing * spacing));
    let wanted = max(1 + sqrt(spread * (1.0 / 3)), sqrt(1 + spread));
    // The smallest level is one cell. With no levels at all, the taps move apart instead.
    let most = select(select(16.0, 1, f32(level) >= plan.last_level), 4, plan.last_level == 0);
    let taps = min(wanted, vec2f(most));
    let widths = cells / taps;
    return grid_with(plan, nth, taps, spacing * wanted / (taps * cells), max(widths.x, widths.y));
}
