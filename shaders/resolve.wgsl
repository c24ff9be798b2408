// Opaque fragments to pixels. One invocation per opaque segment.
// Every fragment would retire from its slot at once, so the resolve is their sum, each weighted by its mask.

import package::host::{GROUP_SIZE, SEGMENT};
import package::lib::color::unpack_opaque_color;
import package::lib::encode::{pack_linear, pack_srgb8};
import package::lib::fragment::{SHARE_RUN, WHOLE};
import package::lib::picture::{over_background, pixel_address};
import package::lib::pixel::unpack_pixel;
import package::lib::work::{Invocation, hidden_zero, item_of, work};
import package::tables::{load_colors, load_opaque_segments, load_shares};
import package::variant::{LINEAR, PARTS};
@if(BACKDROP) import package::lib::background::background_at;
@if(!BACKDROP) import package::lib::plain_background::background_at;

var<storage, read_write> picture: array<vec4u>;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    // Light and cover of each pixel.
    var sums: array<vec4f, SEGMENT>;
    var share = load_shares(index * PARTS);
    let parts = select(PARTS, 1, share.y >= SHARE_RUN);
    share.y &= ~SHARE_RUN;
    var part = 0u;
    while part < parts {
        if share.y > 0 {
            let shaded = unpack_opaque_color(load_colors(share.x));
            let added = vec4f(shaded.color, 1) * (f32(i32(shaded.weight)) / f32(WHOLE));
            for (var pixel = 0u; pixel < SEGMENT; pixel++) {
                sums[pixel] += select(vec4f(0), added, shaded.column == pixel);
            }
        }
        share = vec2u(share.x + 1, max(share.y, 1) - 1);
        part += u32(share.y == 0);
        if PARTS > 1 && share.y == 0 {
            share = load_shares(index * PARTS + min(part, PARTS - 1));
        }
        if part == parts {
            break;
        }
    }

    let first = unpack_pixel(load_opaque_segments(index).z);
    var pixels: array<vec4f, SEGMENT>;
    for (var pixel = 0u; pixel < SEGMENT; pixel++) {
        let background = background_at(first + vec2u(pixel, 0));
        pixels[pixel] = over_background(sums[pixel].rgb, vec3f(1 - sums[pixel].a), background);
    }
    let at = pixel_address(first) / SEGMENT;
    if LINEAR {
        picture[at * 2] = vec4u(pack_linear(pixels[0]), pack_linear(pixels[1]));
        picture[at * 2 + 1] = vec4u(pack_linear(pixels[2]), pack_linear(pixels[3]));
    } else {
        let packed = vec4u(pack_srgb8(pixels[0]), pack_srgb8(pixels[1]), pack_srgb8(pixels[2]), pack_srgb8(pixels[3]));
        picture[at] = max(packed, vec4u(hidden_zero));
    }
}
