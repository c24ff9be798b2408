// What both filters come to: a grid of bilinear reads, or taps, in each of one or two levels.

// Where a texture is read, and the two sides of the parallelogram around that which a fragment covers.
struct Footprint {
    at: vec2f,
    per_x: vec2f,
    per_y: vec2f,
}

// The square of how far the footprint is from one cell of a texture of that size.
fn unlike_cell(size: vec2f, footprint: Footprint) -> f32 {
    let off = abs(vec4f(footprint.per_x * size, footprint.per_y * size)) - vec4f(1, 0, 0, 1);
    return dot(off, off);
}

// How finely the sharp filter reads.
struct Fineness {
    // The least cells of its level that the footprint is thick.
    across: f32,
    // Cells from one tap to the next.
    spacing: f32,
    // How much of a read's own blur the taps make up for by drawing in: 3 for all, and 0 for none.
    drawn_in: f32,
    // The end of each level's range, in which the next is blended in.
    blended: f32,
}

const FOR_COLOR = Fineness(1.7, 1.5, 3, 0.2);
// Blended maps lie in many layers, whose errors add up.
const BLENDED_ACROSS = 3.5;
// Outlines show blur most. And every cell must count about alike, wherever it falls between two pixels, or foliage would
// gain and lose cover.
const FOR_ALPHA = Fineness(2.6, 1.5, 2.5, 0.2);

struct Plan {
    fineness: Fineness,
    sides: mat2x2f,
    // The sides' lengths in cells of the full picture.
    lengths: vec2f,
    // Its fraction is the share of the next level.
    level: f32,
    last_level: f32,
}

struct Grid {
    level: u32,
    count: u32,
    // Taps from the middle to the last one along each side.
    reach: vec2f,
    // The taps along a side may be worth this much less than their number. The middle ones then overlap or weigh less.
    lack: vec2f,
    // From one tap to the next, in parts of the sides.
    steps: vec2f,
    // Of a whole tap.
    weight: f32,
    // Cells of the level that a tap stands for; 0 for a point.
    width: f32,
}

fn grid_count(plan: Plan) -> u32 {
    return 1 + u32(fract(plan.level) > 0);
}

// The nth grid of a plan, with so many taps' worth along each side.
fn grid_with(plan: Plan, nth: u32, taps: vec2f, steps: vec2f, width: f32) -> Grid {
    let share = select(1 - fract(plan.level), fract(plan.level), nth == 1);
    let counts = ceil(taps);
    // No footprint wants so many, unless it is no number. `mask_front` counts on the bound.
    let count = clamp(u32(i32(counts.x * counts.y)), 1, 80);
    return Grid(u32(i32(plan.level)) + nth, count, (counts - 1) / 2, counts - taps, steps, share / (taps.x * taps.y), width);
}

struct Tap {
    // From the footprint's middle, in parts of its sides.
    side: vec2f,
    // Those of a plan add up to 1.
    weight: f32,
}

// `place` starts at minus the grid's reach, and is moved on row by row.
fn next_tap(grid: Grid, place: ptr<function, vec2f>) -> Tap {
    let at = *place;
    let ends_row = at.x >= grid.reach.x;
    *place = vec2f(select(at.x + 1, -grid.reach.x, ends_row), at.y + f32(ends_row));
    let shares = 1 - grid.lack * max(1 - abs(at), vec2f(0));
    return Tap((at - clamp(at, vec2f(-0.5), vec2f(0.5)) * grid.lack) * grid.steps, shares.x * shares.y * grid.weight);
}
