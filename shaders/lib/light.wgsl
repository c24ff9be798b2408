// Lights and the surroundings at a point, by the formulas of docs/lighting.md. The cosines come from a shading mode.

import package::host::{NONE, PANORAMA_CURVE, PANORAMA_LEVELS, TONE_UNBOUNDED, Light};
import package::lib::math::{PI, fifth_power, largest, sum};
import package::lib::point::{Point, offset_to};
import package::lib::shadow_mask::light_left;
import package::lib::work::look;
import package::variant::{NEAR_LIGHTS, PANORAMA, PHONG, SHADOWS, SHARP, SPOT_EXPONENTS, TONE};
@if(POLAR) import package::shading::polar::{Basis, cosines_at};
@if(POLAR_FAST) import package::shading::polar_fast::{Basis, cosines_at};
@if(PLANAR) import package::shading::planar::{Basis, cosines_at};
@if(VECTOR) import package::shading::vector::{Basis, cosines_at};
@if(SHADOWS) import package::tables::load_shadows;

var panorama: texture_2d<f32>;
var panorama_smoothing: sampler;

struct Gloss {
    // The square of alpha, widened for the pixel.
    alpha2: f32,
    is_phong: bool,
    exponent: f32,
    peak: f32,
    // The most that one light's lobe may come to.
    ceiling: f32,
}

// Light that has arrived, before the surface's colours: what the diffuse colour, F0 and white are multiplied by.
// Kept apart from those, it can serve a whole micro-area while the texture changes.
struct Arrived {
    diffuse: vec3f,
    specular: vec3f,
    grazing: vec3f,
    // For the ground: what the lights with shadows would give, and what of that is lost.
    offered: f32,
    lost: f32,
}

fn add_light(total: ptr<function, Arrived>, light: Light, basis: Basis, point: Point, gloss: Gloss, fragment: u32) {
    var to_light = light.position.xyz;
    var illuminance = light.color;
    if NEAR_LIGHTS {
        let offset = offset_to(light, point.position);
        let square = dot(offset, offset) + 1e-20;
        let closeness = inverseSqrt(square);
        to_light = offset * closeness;
        let used = square * light.over_range2;
        let along = -dot(to_light, light.direction);
        var beam = saturate(along * light.cone.x + light.cone.y);
        beam *= beam;
        if SPOT_EXPONENTS && light.exponent > 0 {
            beam = select(0, pow(along, light.exponent), along > 0);
        }
        illuminance *= saturate(1 - used * used) * closeness * closeness * beam;
    }

    let cosines = cosines_at(basis, point, light, to_light);
    let facing = max(cosines.light, 0);
    if SHADOWS && light.shadow != NONE {
        let left = light_left(load_shadows(fragment * look.shadow_count + light.shadow));
        (*total).offered += sum(illuminance) * facing;
        (*total).lost += sum(illuminance * (1 - left)) * facing;
        illuminance *= left;
    }

    let a2 = gloss.alpha2;
    let halfway = saturate(cosines.halfway);
    let seen = abs(dot(point.normal, point.to_eye));
    let lobe = (1 - halfway * halfway) + halfway * halfway * a2;
    let masking = (facing + sqrt(a2 + (1 - a2) * facing * facing)) * (seen + sqrt(a2 + (1 - a2) * seen * seen));
    let highlight = facing * a2 / (PI * lobe * lobe * masking);
    let edge = fifth_power(1 - min(abs(cosines.eye_halfway), 1));
    var terms = vec3f(facing * (0.96 / PI) * (1 - edge), highlight * (1 - edge), highlight * edge);
    if PHONG && gloss.is_phong {
        terms = vec3f(facing, select(0, gloss.peak * pow(max(halfway, 1e-9), gloss.exponent), facing > 0), 0) / PI;
    }
    if SHARP && TONE != TONE_UNBOUNDED {
        terms = vec3f(terms.x, terms.yz * min(gloss.ceiling / (largest(illuminance) * (terms.y + terms.z) + 1e-9), 1));
    }
    (*total).diffuse += illuminance * terms.x;
    (*total).specular += illuminance * terms.y;
    (*total).grazing += illuminance * terms.z;
}

fn softbox(direction: vec3f, alpha: f32, toward: vec4f, sharpness: f32) -> f32 {
    let narrowing = 1 / (1 + 0.6 * alpha * sharpness);
    let fall = max(1 + sharpness * narrowing * (dot(direction, toward.xyz) - 1) / 4, 0);
    return toward.w * narrowing * (fall * fall) * (fall * fall);
}

fn around(direction: vec3f, roughness: f32) -> vec3f {
    if PANORAMA {
        let local = vec3f(dot(direction, look.right), dot(direction, look.up), dot(direction, look.front));
        let uv = vec2f(0.5 + atan2(local.x, 1e-9 - local.z) / (2 * PI), acos(clamp(local.y, -1, 1)) / PI);
        let level = pow(roughness, 1 / PANORAMA_CURVE) * f32(PANORAMA_LEVELS - 1);
        return textureSampleLevel(panorama, panorama_smoothing, uv, level).rgb * look.ambient;
    }
    let alpha = roughness * roughness;
    let sky = mix(look.gradient.x, look.gradient.y, 0.5 + 0.5 * dot(direction, look.up) * (1 - alpha / 3));
    let key = softbox(direction, alpha, look.key, look.sharpness.x);
    return vec3f((sky + key + softbox(direction, alpha, look.rim, look.sharpness.y)) * look.ambient);
}

// `ambient` is what a Phong surface takes of the surrounding light.
fn add_surroundings(total: ptr<function, Arrived>, point: Point, gloss: Gloss, occlusion: f32, ambient: vec3f) {
    let roughness = sqrt(sqrt(gloss.alpha2));
    let seen = dot(point.normal, point.to_eye);
    let phong = PHONG && gloss.is_phong;
    let mirrored = around(point.normal * (2 * seen) - point.to_eye, roughness) * select(occlusion, 0, phong);
    let edge = fifth_power(1 - min(abs(seen), 1)) * (1 - roughness) * (1 - roughness);
    (*total).diffuse += around(point.normal, 1.0) * occlusion * select(vec3f(0.96), ambient, phong);
    (*total).specular += mirrored * ((1 - 0.45 * roughness * roughness) * (1 - edge));
    (*total).grazing += mirrored * edge;
}
