// Makes a source's level of the one before. One invocation per cell. ODD says that a side of the larger level is odd.

import package::host::{CELLS_X, CELLS_Y};
import package::lib::srgb::to_srgb;
import package::variant::ODD;

var source: texture_2d<f32>;
var smoothing: sampler;
var level: texture_storage_2d<rgba8unorm, write>;

fn larger_at(u: f32, v: f32) -> vec3f {
    return textureSampleLevel(source, smoothing, vec2f(u, v), 0).rgb;
}

// Along an odd side a cell covers three larger ones, the outer two in part. One sample blends the first two of them,
// and another reads the third.
fn mean_of_three_by_three(cell: vec2f, size: vec2f) -> vec3f {
    let larger = vec2f(textureDimensions(source));
    let odd = larger == 2 * size + 1;
    let third = select(vec2f(), (cell + 1) / larger, odd);
    let near = (2 * cell + 0.5 + select(vec2f(0.5), size / (larger - cell - 1), odd)) / larger;
    let far = (2 * cell + 2.5) / larger;
    let upper = mix(larger_at(near.x, near.y), larger_at(far.x, near.y), third.x);
    let lower = mix(larger_at(near.x, far.y), larger_at(far.x, far.y), third.x);
    return mix(upper, lower, third.y);
}

@compute @workgroup_size(CELLS_X, CELLS_Y)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(level);
    if any(id.xy >= size) {
        return;
    }
    let cell = vec2f(id.xy);
    var mean: vec3f;
    if ODD {
        mean = mean_of_three_by_three(cell, vec2f(size));
    } else {
        mean = textureSampleLevel(source, smoothing, (cell + 0.5) / vec2f(size), 0).rgb;
    }
    textureStore(level, id.xy, vec4f(to_srgb(mean), 1));
}
