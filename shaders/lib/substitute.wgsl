// The substitution filter, in which a transparent cell lends no colour.

// One unit of the substitution filter. `w` is not zero for a solid input, and for a result that had one.
fn substitute(a: vec4f, b: vec4f, fraction: f32) -> vec4f {
    let share = select(select(fraction, 0, b.w == 0), 1, a.w == 0);
    return vec4f(mix(a.rgb, b.rgb, share), max(a.w, b.w));
}

// `cells` are upper left, upper right, lower left and lower right.
fn substitute_cells(cells: mat4x4f, fraction: vec2f) -> vec4f {
    let upper = substitute(cells[0], cells[1], fraction.x);
    return substitute(upper, substitute(cells[2], cells[3], fraction.x), fraction.y);
}
