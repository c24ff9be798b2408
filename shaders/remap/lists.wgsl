// Adds the lights of a pixel's terms to its fixed colour. One invocation per pixel that is in no run.

import package::host::{GROUP_SIZE, TERM_LAST};
import package::lib::encode::{pack_linear, pack_srgb8};
import package::remap::record::{record_of, unpack_rgb};
import package::tables::load_records;
import package::variant::{LINEAR, job};

var<storage> lights: array<vec2u>;
var<storage, read_write> picture: array<u32>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let index = record_of(group, lane);
    if index >= job.end {
        return;
    }
    let list = load_records(index);
    let alpha = unpack2x16float(list.fixed.y).y;
    var total = unpack_rgb(list.fixed);
    var term = list.first;
    loop {
        let light = lights[term];
        total += unpack_rgb(light);
        term++;
        if (light.y & TERM_LAST) != 0 {
            break;
        }
    }
    let color = vec4f(total * (1 / max(alpha, 1e-6)), alpha);
    if LINEAR {
        picture[2 * list.place] = pack_linear(color).x;
        picture[2 * list.place + 1] = pack_linear(color).y;
    } else {
        picture[list.place] = pack_srgb8(color);
    }
}
