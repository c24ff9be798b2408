// Opaque fragments to pixels. One invocation per opaque segment.
// Every fragment would retire from its slot at once, so the resolve is their sum, each weighted by its mask.

import package::areas::standing::standing_bit;
import package::host::{GROUP_SIZE, NONE, SEGMENT};
import package::lib::color::unpack_opaque_color;
import package::lib::encode::{pack_linear, pack_srgb8};
import package::lib::fragment::WHOLE;
import package::lib::picture::{over_background, pixel_address};
import package::lib::pixel::unpack_pixel;
import package::lib::shares::{PART_WIDTH, PartShare, fragments_in};
import package::lib::work::{Invocation, hidden_zero, item_of, work};
import package::tables::{load_colors, load_opaque_segments};
import package::variant::{IN_AREAS, LINEAR, PARTS};
@if(BACKDROP) import package::lib::background::background_at;
@if(!BACKDROP) import package::lib::plain_background::background_at;
@if(IN_AREAS) import package::tables::load_standing;

var<storage, read_write> picture: array<vec4u>;

// Light and cover of each pixel. The parts go side by side, so that their loads wait together.
fn sums_of(segment: u32) -> array<vec4f, SEGMENT> {
    var shares: array<PartShare, PARTS>;
    var longest = 0u;
    for (var part = 0u; part < PARTS; part++) {
        shares[part] = fragments_in(segment, part);
        longest = max(longest, shares[part].count);
    }
    let standing = load_standing(segment);
    var sums: array<vec4f, SEGMENT>;
    var nth = 0u;
    while nth < longest {
        for (var part = 0u; part < PARTS; part++) {
            let index = shares[part].first + nth;
            let counts = (nth < shares[part].count) & (!IN_AREAS || (standing & standing_bit(part, index)) != 0);
            let shaded = unpack_opaque_color(load_colors(select(NONE, index, counts)));
            let added = vec4f(shaded.color, 1) * (f32(i32(shaded.weight)) / f32(WHOLE));
            for (var along = 0u; along < PART_WIDTH; along++) {
                let pixel = part * PART_WIDTH + along;
                sums[pixel] += select(vec4f(0), added, counts & (shaded.column == pixel));
            }
        }
        nth++;
        if nth == longest {
            break;
        }
    }
    return sums;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    var sums = sums_of(index);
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
