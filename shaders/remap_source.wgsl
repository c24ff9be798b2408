// A source's levels. One invocation per cell that is written.
// `cover` fits an application's texture, and lays it over the base colour. `halve` makes a level of the one before.

// Whether a side of the level that is halved is odd.
override ODD: bool = false;

struct Cover {
    base: vec3f,
    // Whether the texture's values are sRGB levels that its format does not decode.
    encoded: u32,
    // The texture's cell for the canvas's cell `at` is `at * scale + shift`.
    shift: vec2f,
    scale: f32,
    indexed: u32,
    table: array<vec4f, 256>,
}

@group(0) @binding(4) var level: texture_storage_2d<rgba8unorm, write>;
@group(0) @binding(5) var<uniform> how: Cover;

fn to_linear(levels: vec3f) -> vec3f {
    return select(pow((levels + 0.055) / 1.055, vec3f(2.4)), levels / 12.92, levels <= vec3f(0.04045));
}

@compute @workgroup_size(32, 4)
fn cover(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(level)) {
        return;
    }
    let place = vec2i(floor((vec2f(id.xy) + 0.5) * how.scale + how.shift));
    let inside = all(place >= vec2i()) && all(place < vec2i(textureDimensions(source)));
    let cell = saturate(textureLoad(source, select(vec2i(), place, inside), 0));
    var color = select(cell.rgb, to_linear(cell.rgb), how.encoded != 0u);
    if how.indexed != 0u {
        color = how.table[u32(dot(to_srgb(color), vec3f(0.2126, 0.7152, 0.0722)) * 255.0 + 0.5)].rgb;
    }
    textureStore(level, id.xy, vec4f(to_srgb(mix(how.base, color, select(0.0, cell.a, inside))), 1.0));
}

// Along an odd side a cell covers three larger ones, the outer two in part. One sample blends the first two of them,
// and another reads the third.
fn mean_of_three_by_three(cell: vec2f, size: vec2f) -> vec3f {
    let larger = vec2f(textureDimensions(source));
    let odd = larger == 2.0 * size + 1.0;
    let third = select(vec2f(), (cell + 1.0) / larger, odd);
    let near = (2.0 * cell + 0.5 + select(vec2f(0.5), size / (larger - cell - 1.0), odd)) / larger;
    let far = (2.0 * cell + 2.5) / larger;
    let upper = mix(at(near.x, near.y), at(far.x, near.y), third.x);
    let lower = mix(at(near.x, far.y), at(far.x, far.y), third.x);
    return mix(upper, lower, third.y);
}

fn at(u: f32, v: f32) -> vec3f {
    return textureSampleLevel(source, smoothing, vec2f(u, v), 0.0).rgb;
}

@compute @workgroup_size(32, 4)
fn halve(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(level);
    if any(id.xy >= size) {
        return;
    }
    let cell = vec2f(id.xy);
    var mean: vec3f;
    if ODD {
        mean = mean_of_three_by_three(cell, vec2f(size));
    } else {
        mean = textureSampleLevel(source, smoothing, (cell + 0.5) / vec2f(size), 0.0).rgb;
    }
    textureStore(level, id.xy, vec4f(to_srgb(mean), 1.0));
}
