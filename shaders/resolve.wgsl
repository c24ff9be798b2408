// Opaque fragments to pixels. One invocation per opaque segment.
// Every fragment would retire from its slot at once, so the resolve is their sum, each weighted by its mask.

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
            let entry = load_colors(share.x);
            let weight = f32(i32(entry.y >> 18)) / f32(WHOLE);
            let added = vec4f(unpack2x16float(entry.x), unpack2x16float(entry.y).x, 1) * weight;
            for (var pixel = 0u; pixel < SEGMENT; pixel++) {
                sums[pixel] += select(vec4f(0), added, (entry.y >> 16 & 3) == pixel);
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

    var pixels: array<vec4f, SEGMENT>;
    for (var pixel = 0u; pixel < SEGMENT; pixel++) {
        pixels[pixel] = over_background(sums[pixel].rgb, vec3f(1 - sums[pixel].a));
    }
    let at = pixel_address(unpack_pixel(load_opaque_segments(index).z)) / SEGMENT;
    if LINEAR {
        picture[at * 2] = vec4u(pack_linear(pixels[0]), pack_linear(pixels[1]));
        picture[at * 2 + 1] = vec4u(pack_linear(pixels[2]), pack_linear(pixels[3]));
    } else {
        picture[at] = vec4u(pack_srgb8(pixels[0]), pack_srgb8(pixels[1]), pack_srgb8(pixels[2]), pack_srgb8(pixels[3]));
    }
}
