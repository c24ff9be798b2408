// A caster's shadow volume, at four points of a light's view.

import package::lib::strip::{Outline, Strip, depth_at, outline_of, span_ends};

// 0 outside its outline.
fn caster_depth(strip: Strip, outline: Outline, x: f32, y: f32) -> f32 {
    let ends = span_ends(outline, y);
    return select(0, min(depth_at(strip, vec2f(x, y)), strip.nearest), (x < ends.x) != (x < ends.y));
}

// Written out, since FXC cannot store to a vector by index within the loops around this.
fn caster_depths(strip: Strip, x: vec4f, y: vec4f) -> vec4f {
    let outline = outline_of(strip, vec2f(0));
    return vec4(
        caster_depth(strip, outline, x[0], y[0]),
        caster_depth(strip, outline, x[1], y[1]),
        caster_depth(strip, outline, x[2], y[2]),
        caster_depth(strip, outline, x[3], y[3]),
    );
}

fn in_volume(strip: Strip, x: vec4f, y: vec4f, depth: vec4f) -> vec4<bool> {
    return caster_depths(strip, x, y) > max(depth, vec4f(0));
}

fn first_of(samples: vec4<bool>) -> vec4<bool> {
    return samples & !vec4(false, samples.x, samples.x | samples.y, samples.x | samples.y | samples.z);
}

fn pick(values: vec4f, one: vec4<bool>) -> f32 {
    return dot(select(vec4f(0), values, one), vec4f(1));
}
