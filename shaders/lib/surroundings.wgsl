// The light from all around: a panorama or the studio, by the formulas of docs/lighting.md.

import package::host::{PANORAMA_CURVE, PANORAMA_LEVELS};
import package::lib::math::PI;
import package::lib::work::look;
import package::variant::PANORAMA;

var panorama: texture_2d<f32>;
var panorama_smoothing: sampler;

// Alpha at the first level that is blurred. The levels before it are only smaller, and halve alpha as they double.
const FIRST_BLUR = pow(1 / f32(PANORAMA_LEVELS - 1), 2 * PANORAMA_CURVE);

fn panorama_at(direction: vec3f, level: f32) -> vec3f {
    let local = vec3f(dot(direction, look.right), dot(direction, look.up), dot(direction, look.front));
    let uv = vec2f(0.5 + atan2(local.x, 1e-9 - local.z) / (2 * PI), atan2(length(local.xz), local.y) / PI);
    return textureSampleLevel(panorama, panorama_smoothing, uv, look.sharper_levels + level).rgb * look.ambient;
}

// Along the two sides of a soft box. It is as bright in all as a sharp one, however wide its edge.
fn profiles(from_middle: vec2f, half_size: vec2f, edge: f32) -> vec2f {
    let inner = max(half_size - edge, vec2f(0));
    let outer = half_size + edge;
    let over_both = 1 / ((outer - inner) * (outer + inner));
    let within = saturate((outer - abs(from_middle)) * (outer + inner) * over_both);
    return within * within * (3 - 2 * within) * 2 * half_size * (outer - inner) * over_both;
}

// The direction of its middle with its radiance, and those of its sides with their half sizes.
fn softbox(direction: vec3f, edge: f32, middle: vec4f, across: vec4f, upward: vec4f) -> f32 {
    let cosine = dot(direction, middle.xyz);
    let equal_area = inverseSqrt(max(0.5 + 0.5 * cosine, 0.05));
    let place = vec2f(dot(direction, across.xyz), dot(direction, upward.xyz)) * equal_area;
    let both = profiles(place, vec2f(across.w, upward.w), edge);
    return select(0, middle.w * both.x * both.y, cosine > -0.9);
}

// The radiance from around a direction, blurred for that roughness.
fn around(direction: vec3f, alpha: f32) -> vec3f {
    if PANORAMA {
        let octaves = log2(alpha + 1e-9);
        let blurred = exp2(octaves * (0.5 / PANORAMA_CURVE)) * f32(PANORAMA_LEVELS - 1);
        return panorama_at(direction, select(blurred, 1 + octaves - log2(FIRST_BLUR), alpha < FIRST_BLUR));
    }
    let height = dot(direction, look.up);
    let above = height / mix(abs(height), 1, 0.06 + 0.94 * alpha);
    // Dark below the horizon and bright above it, which is what makes chrome look like chrome.
    let contrast = 1 + (0.9 - 0.5 * above) * (1 - alpha) * above * (0.5 - abs(height));
    let sky = mix(look.gradient.x, look.gradient.y, 0.5 + 0.5 * above) * contrast;
    let edge = look.box_edge + 2.3 * alpha / (1 + alpha);
    let key = softbox(direction, edge, look.key, look.key_across, look.key_upward);
    let rim = softbox(direction, edge, look.rim, look.rim_across, look.rim_upward);
    let fill = softbox(direction, edge, look.fill, look.fill_across, look.fill_upward);
    return vec3f((sky + key + rim + fill) * look.ambient);
}

// What a white matte surface with that normal gives back.
fn scattered(normal: vec3f) -> vec3f {
    if PANORAMA {
        return panorama_at(normal, f32(PANORAMA_LEVELS - 1));
    }
    let facing = 0.5 + 0.5 * vec3f(dot(normal, look.key.xyz), dot(normal, look.rim.xyz), dot(normal, look.fill.xyz));
    let sky = mix(look.gradient.x, look.gradient.y, 0.5 + 0.5 * dot(normal, look.up));
    return vec3f((sky + dot(look.box_light, facing * facing * facing)) * look.ambient);
}
