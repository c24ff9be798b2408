// Address map to picture, where a surface fills its pixels. One invocation per run, whose four 8-bit pixels it writes
// at once. Unless it is SHADED, a pixel is the source's colour.

import package::host::{GROUP_SIZE, ROOT_STEPS, unpack_roots};
import package::lib::srgb::to_srgb;
import package::lib::tone::tone_map;
import package::remap::lookup::{look_up, plan_lookup, unpack_step};
import package::remap::record::record_of;
import package::tables::load_records;
import package::variant::{SHADED, job};
@if(SHADED) import package::tables::load_run_lights;

var<storage, read_write> picture: array<vec4u>;

fn unpack_light(word: u32) -> vec3f {
    let roots = unpack_roots(word);
    let scaled = vec3f(vec3i(vec3u(roots.r, roots.g, roots.b))) * (f32(1i << roots.range) * (1 / f32(ROOT_STEPS)));
    return scaled * scaled;
}

fn pixel(found: vec3f, gain: u32, offset: u32) -> u32 {
    var color = found;
    if SHADED {
        color = tone_map(unpack_light(offset) + unpack_light(gain) * color);
    }
    // Packed as a float: lavapipe would move integer steps into its store, which goes lane by lane.
    return u32(i32(dot(round(to_srgb(color) * 255), vec3f(1, 256, 65536)) - 16777216));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let index = record_of(group, lane);
    let run = load_records(min(index, job.end - 1));
    let light = load_run_lights(min(index, job.end - 1));
    let steps = mat4x2f(vec2f(0), unpack_step(run.steps.x), unpack_step(run.steps.y), unpack_step(run.steps.z));
    let found = look_up(mat4x2f(run.uv, run.uv, run.uv, run.uv) + steps, plan_lookup(run.footprint));
    let pixels = vec4u(
        pixel(found[0], light.gains.x, light.offsets.x),
        pixel(found[1], light.gains.y, light.offsets.y),
        pixel(found[2], light.gains.z, light.offsets.z),
        pixel(found[3], light.gains.w, light.offsets.w),
    );
    if index < job.end {
        picture[run.place] = pixels;
    }
}
