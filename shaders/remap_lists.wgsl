// Address map to picture, for the pixels that are in no run: edges, and what lies behind glass.
// `shade_terms` has one invocation per term of one source, and writes its light to its place in its pixel's list.
// `sum_lists` has one per pixel, and adds that list to the pixel's fixed colour.

// Whether pixels are linear half floats, and not 8-bit sRGB.
override LINEAR: bool = false;

const LIT = 0x10000u;
const LAST = 0x20000u;

// Red and green, then blue with the term's flags.
@group(0) @binding(4) var<storage, read_write> lights: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> picture: array<u32>;

fn unpack_rgb(red_green: u32, blue: u32) -> vec3f {
    return vec3f(unpack2x16float(red_green), unpack2x16float(blue).x);
}

@compute @workgroup_size(64)
fn shade_terms(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let term = record_of(group, lane);
    if term >= work.end {
        return;
    }
    let address = record(3u * term);
    let shading = record(3u * term + 1u);
    let share = record(3u * term + 2u);
    let base = smoothed(bitcast<vec2f>(address.xy), plan_taps(address.zw));
    let color = unpack_rgb(shading.z, shading.w) + unpack_rgb(shading.x, shading.y) * base;
    let toned = select(color, tone_mapped(color), (share.z & LIT) != 0u);
    let light = min(unpack_rgb(share.x, share.y) * toned, vec3f(65504.0));
    lights[share.w] = vec2u(pack2x16float(light.rg), pack2x16float(vec2f(light.b, 0.0)) | share.z);
}

@compute @workgroup_size(64)
fn sum_lists(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    if record_of(group, lane) >= work.end {
        return;
    }
    let list = record(record_of(group, lane));
    let alpha = unpack2x16float(list.y).y;
    var sum = unpack_rgb(list.x, list.y);
    var term = list.z;
    loop {
        let light = lights[term];
        sum += unpack_rgb(light.x, light.y);
        term++;
        continuing {
            break if (light.y & LAST) != 0u;
        }
    }
    let color = min(sum * (1.0 / max(alpha, 1e-6)), vec3f(65504.0));
    if LINEAR {
        picture[2u * list.w] = pack2x16float(color.rg);
        picture[2u * list.w + 1u] = pack2x16float(vec2f(color.b, alpha));
    } else {
        picture[list.w] = pack4x8unorm(vec4f(to_srgb(color), alpha));
    }
}
