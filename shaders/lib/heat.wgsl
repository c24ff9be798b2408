// The colours of the debug views.

// From blue at 0 through green to red at 1.
fn heat(value: f32) -> vec3f {
    let along = 2 * saturate(value) - 1;
    return saturate(vec3f(along, 1 - abs(along), -along));
}

// Black for none, and red for 16.
fn count_color(count: u32) -> vec3f {
    return select(heat(log2(f32(max(count, 1))) / 4), vec3f(0), count == 0);
}
