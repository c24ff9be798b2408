// Fits an application's texture to a source's first level, and lays it over the base colour. One invocation per cell.

import package::host::{CELLS_X, CELLS_Y, Cover};
import package::lib::srgb::{to_light, to_srgb};

var<uniform> how: Cover;
// The colour for each grey level.
var<uniform> table: array<vec4f, 256>;
var source: texture_2d<f32>;
var level: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(CELLS_X, CELLS_Y)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(level)) {
        return;
    }
    let place = vec2i(floor((vec2f(id.xy) + 0.5) * how.scale + how.shift));
    let is_inside = all(place >= vec2i()) && all(place < vec2i(textureDimensions(source)));
    let cell = saturate(textureLoad(source, select(vec2i(), place, is_inside), 0));
    var color = select(cell.rgb, to_light(cell.rgb), how.is_encoded != 0);
    if how.is_indexed != 0 {
        color = table[u32(dot(to_srgb(color), vec3f(0.2126, 0.7152, 0.0722)) * 255 + 0.5)].rgb;
    }
    textureStore(level, id.xy, vec4f(to_srgb(mix(how.base, color, select(0, cell.a, is_inside))), 1));
}
