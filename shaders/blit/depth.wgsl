// A band of data into a depth target.

import package::blit::cover::{address_of, band};
import package::host::DataPixel;

var<storage> picture: array<DataPixel>;

@fragment
fn main(@builtin(position) position: vec4f) -> @builtin(frag_depth) f32 {
    let pixel = picture[address_of(position)];
    let depth = dot(band.depth, vec3f(1, pixel.depth, select(1 / pixel.depth, 0, band.depth.z == 0)));
    return select(saturate(depth), 1, pixel.id == 0);
}
