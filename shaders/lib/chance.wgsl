// Numbers that look random, and are the same every time.

fn scramble(seed: u32) -> u32 {
    let mixed = (seed ^ seed >> 16) * 0x7feb352du;
    let again = (mixed ^ mixed >> 15) * 0x846ca68bu;
    return again ^ again >> 16;
}

// From 0 to 1.
fn chance(seed: u32) -> f32 {
    return f32(i32(scramble(seed) >> 16)) / 65536;
}
