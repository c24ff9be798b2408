// The light of glass, which is added to what is behind it before the tone map. See docs/glass.md.

import package::lib::math::{largest, smallest};
import package::lib::tone::tone_map;

// Stands in for a transparent background.
const UNKNOWN_BEHIND = 0.08;

// The light that the neutral tone map makes `shown` of, with that scaled to a peak of at most `most`.
fn before_tone_map(shown: vec3f, most: f32) -> vec3f {
    let peak = max(largest(shown), 0.76);
    let rolled = min(peak, most);
    let before = 0.24 * 0.24 / (1 - rolled) + 0.52;
    let unrolled = before * max(1 + (shown / peak - 1) * (1 + 0.15 * (before - rolled)), vec3f(0));
    let color = select(shown, unrolled, peak > 0.76);
    let least = clamp(smallest(color), 0, 0.04);
    return color + (0.4 * sqrt(least) - least);
}

// Premultiplied light, and how much of a transparent background shows through it.
struct Sight {
    color: vec3f,
    through: vec3f,
}

fn with_glare(sight: Sight, glare: vec3f) -> Sight {
    let light = before_tone_map(sight.color + sight.through * UNKNOWN_BEHIND, 0.9);
    let added = select(vec3f(0), tone_map(light + glare) - tone_map(light), largest(glare) > 0);
    return Sight(max(sight.color + added, vec3f(0)), min(sight.through, vec3f(1 - max(largest(added), 0))));
}
