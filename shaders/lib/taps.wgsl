// Where a texture is read for one pixel: taps in a row along the longer side of its footprint.

import package::variant::ANISOTROPY;

// Where a map is read, and how that changes from pixel to pixel.
struct Footprint {
    at: vec2f,
    per_x: vec2f,
    per_y: vec2f,
}

struct Taps {
    first: vec2f,
    step: vec2f,
    count: u32,
    level: f32,
    // Cells that the footprint is long.
    length: f32,
}

// The larger plus half the smaller is near enough to the length.
fn gradient_length(gradient: vec2f) -> f32 {
    let size = abs(gradient);
    return max(size.x, size.y) + min(size.x, size.y) / 2;
}

// For a texture of `size` cells, whose smallest level has the number `last`.
fn plan_taps(size: vec2f, last: u32, footprint: Footprint) -> Taps {
    let along_x = gradient_length(footprint.per_x * size);
    let along_y = gradient_length(footprint.per_y * size);
    let long = max(along_x, along_y);
    let short = min(along_x, along_y);
    var count = 1.0;
    if ANISOTROPY > 1 {
        count = select(clamp(round(long / max(short, 1)), 1, f32(ANISOTROPY)), 1, last == 0);
    }
    let level = clamp(log2(max(max(long / count, short), 1)), 0, f32(i32(last)));
    // A footprint that is longer than the map would take its taps anywhere.
    let step = clamp(select(footprint.per_y, footprint.per_x, along_x > along_y), vec2f(-1), vec2f(1)) / count;
    return Taps(footprint.at - step * (count - 1) / 2, step, u32(i32(count)), level, long);
}
