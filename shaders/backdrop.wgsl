// Fills the band's picture with a background that is not one colour. One invocation per pixel.

import package::host::GROUP_SIZE;
import package::lib::encode::{pack_linear, pack_srgb8};
import package::lib::picture::{over_background, pixel_address};
import package::lib::work::{Invocation, eye, item_of};
import package::variant::LINEAR;
@if(BACKDROP) import package::lib::background::background_at;

var<storage, read_write> picture: array<u32>;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    let width = eye.band.z - eye.band.x;
    let pixel = eye.band.xy + vec2u(item % width, item / width);
    if pixel.y >= eye.band.w {
        return;
    }
    let color = over_background(vec3f(0), vec3f(1), background_at(pixel));
    let at = pixel_address(pixel);
    if LINEAR {
        picture[at * 2] = pack_linear(color).x;
        picture[at * 2 + 1] = pack_linear(color).y;
    } else {
        picture[at] = pack_srgb8(color);
    }
}
