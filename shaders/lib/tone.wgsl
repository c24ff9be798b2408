// What becomes of light that is brighter than white.

import package::host::{TONE_CLIP, TONE_UNBOUNDED};
import package::lib::math::{largest, smallest};
import package::variant::TONE;

// Khronos PBR Neutral, or a clip.
fn tone_map(light: vec3f) -> vec3f {
    if TONE == TONE_UNBOUNDED {
        return light;
    } else if TONE == TONE_CLIP {
        return min(light, vec3f(1));
    }
    let least = smallest(light);
    let color = light - select(0.04, least - 6.25 * least * least, least < 0.08);
    let peak = max(largest(color), 0.76);
    let new_peak = 1 - 0.24 * 0.24 / (peak - 0.52);
    return mix(vec3f(new_peak), color * (new_peak / peak), 1 / (0.15 * (peak - new_peak) + 1));
}
