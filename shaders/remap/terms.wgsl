// The light of the terms that are in no run: edges, and what lies behind glass. One invocation per term of one source.

import package::host::{GROUP_SIZE, TERM_LIT};
import package::lib::halves::pack_light;
import package::lib::tone::tone_map;
import package::remap::lookup::{look_up, plan_lookup};
import package::remap::record::{record_of, unpack_rgb};
import package::tables::load_records;
import package::variant::job;

// In the order of the pixels' lists: red and green, then blue with the term's flags.
var<storage, read_write> lights: array<vec2u>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let index = record_of(group, lane);
    if index >= job.end {
        return;
    }
    let term = load_records(index);
    let found = look_up(mat4x2f(term.uv, term.uv, term.uv, term.uv), plan_lookup(term.footprint))[0];
    let color = unpack_rgb(term.offset) + unpack_rgb(term.gain) * found;
    let toned = select(color, tone_map(color), (term.flags & TERM_LIT) != 0);
    let light = unpack_rgb(term.weight) * toned;
    lights[term.place] = vec2u(pack_light(light.rg), pack_light(vec2f(light.b, 0)) | term.flags);
}
