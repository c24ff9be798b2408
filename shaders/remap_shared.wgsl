// What the passes of an address map share: their place in a dispatch, looking up a source, and encoding a pixel.

// 0 leaves light as it is, 1 clips it, and 2 is Khronos PBR Neutral.
override TONE_MAP: u32 = 0u;
// Whether cells may be smaller than pixels.
override SHRUNK: bool = false;

// Footprints are stored this much larger, which keeps them out of the half floats' coarse, lowest range.
const FOOTPRINT_SCALE = 256.0;
// Records lie in a texture of this width, because software drivers read those far faster than a buffer.
const RECORDS_WIDTH = 4096u;

struct Work {
    first: u32,
    end: u32,
    anisotropy: u32,
}

@group(0) @binding(0) var<uniform> work: Work;
@group(0) @binding(1) var records: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(2) var source: texture_2d<f32>;
@group(0) @binding(3) var smoothing: sampler;

fn record(texel: u32) -> vec4u {
    return textureLoad(records, vec2u(texel % RECORDS_WIDTH, texel / RECORDS_WIDTH));
}

// Records are sorted by their cost, and a software driver gives each thread one unbroken range of groups. So a dispatch
// is two groups high, and they take turns.
fn record_of(group: vec3u, lane: u32) -> u32 {
    return work.first + (group.x * 2u + group.y) * 64u + lane;
}

// Samples in a row along the longer side of a footprint.
struct Taps {
    count: u32,
    level: f32,
    step: vec2f,
}

fn estimated_length(cells: vec2f) -> f32 {
    let sides = abs(cells);
    return max(sides.x, sides.y) + 0.5 * min(sides.x, sides.y);
}

fn plan_taps(footprint: vec2u) -> Taps {
    let along_x = unpack2x16float(footprint.x) / FOOTPRINT_SCALE;
    let along_y = unpack2x16float(footprint.y) / FOOTPRINT_SCALE;
    let size = vec2f(textureDimensions(source));
    let lengths = vec2f(estimated_length(along_x * size), estimated_length(along_y * size));
    let longer = max(lengths.x, lengths.y);
    let shorter = max(min(lengths.x, lengths.y), 1.0);
    let count = clamp(round(longer / shorter), 1.0, f32(work.anisotropy));
    let level = log2(max(longer / count, shorter));
    return Taps(u32(i32(count)), level, select(along_y, along_x, lengths.x > lengths.y) / count);
}

fn smoothed(uv: vec2f, taps: Taps) -> vec3f {
    if !SHRUNK {
        return textureSampleLevel(source, smoothing, uv, 0.0).rgb;
    }
    let start = uv - taps.step * (0.5 * f32(i32(taps.count) - 1));
    var sum = vec3f();
    for (var tap = 0u; tap < taps.count; tap++) {
        sum += textureSampleLevel(source, smoothing, start + taps.step * f32(i32(tap)), taps.level).rgb;
        if tap + 1u == taps.count {
            break;
        }
    }
    return sum * (1.0 / f32(i32(taps.count)));
}

fn tone_mapped(light: vec3f) -> vec3f {
    if TONE_MAP == 0u {
        return light;
    }
    if TONE_MAP == 1u {
        return min(light, vec3f(1.0));
    }
    let least = min(light.r, min(light.g, light.b));
    let lowered = light - select(0.04, least - 6.25 * least * least, least < 0.08);
    // Below the knee at 0.76, the new peak is the old one and nothing changes.
    let peak = max(max(lowered.r, max(lowered.g, lowered.b)), 0.76);
    let new_peak = 1.0 - 0.0576 / (peak - 0.52);
    let kept = 1.0 / (0.15 * (peak - new_peak) + 1.0);
    return lowered * (kept * new_peak / peak) + new_peak * (1.0 - kept);
}

// The sRGB curve as a polynomial in the fourth root, within 0.01 of a level and much cheaper than `pow`.
fn to_srgb(color: vec3f) -> vec3f {
    let light = saturate(color);
    let t = sqrt(sqrt(light));
    let curve = (((0.08133253 * t - 0.33551564) * t + 1.1227014) * t + 0.19612567) * t - 0.06460984;
    return select(curve, 12.92 * light, light <= vec3f(0.0031308));
}
