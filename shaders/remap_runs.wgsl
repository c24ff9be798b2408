// Address map to picture, where a surface fills its pixels. One invocation per run of four pixels.
// Reads the run's record and the source. Writes the four 8-bit pixels at once.

// Whether the record has gains and offsets. Without them, the pixel is the source's colour.
override SHADED: bool = false;

@group(0) @binding(4) var<storage, read_write> runs: array<vec4u>;

// Three square roots of ten bits, and two bits for their range.
fn unpack_light(word: u32) -> vec3f {
    let roots = vec3f(vec3i((vec3u(word) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)));
    let scaled = roots * (f32(1i << (word >> 30u)) * (1.0 / 2046.0));
    return scaled * scaled;
}

fn pixel(uv: vec2f, taps: Taps, gain: u32, offset: u32) -> u32 {
    var color = smoothed(uv, taps);
    if SHADED {
        color = tone_mapped(unpack_light(offset) + unpack_light(gain) * color);
    }
    // Packed as a float: lavapipe would move integer steps into its store, which goes lane by lane.
    return u32(i32(dot(round(to_srgb(color) * 255.0), vec3f(1.0, 256.0, 65536.0)) - 16777216.0));
}

@compute @workgroup_size(64)
fn show_runs(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let run = record_of(group, lane);
    let texel = min(run, work.end - 1u) * select(2u, 4u, SHADED);
    let head = record(texel);
    let steps = record(texel + 1u);
    var gains = vec4u();
    var offsets = vec4u();
    if SHADED {
        gains = record(texel + 2u);
        offsets = record(texel + 3u);
    }
    let uv = bitcast<vec2f>(head.xy);
    let taps = plan_taps(head.zw);
    let pixels = vec4u(
        pixel(uv, taps, gains.x, offsets.x),
        pixel(uv + unpack2x16float(steps.y) / FOOTPRINT_SCALE, taps, gains.y, offsets.y),
        pixel(uv + unpack2x16float(steps.z) / FOOTPRINT_SCALE, taps, gains.z, offsets.z),
        pixel(uv + unpack2x16float(steps.w) / FOOTPRINT_SCALE, taps, gains.w, offsets.w),
    );
    if run < work.end {
        runs[steps.x] = pixels;
    }
}
