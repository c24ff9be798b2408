// Lights and the surroundings at a point, by the formulas of docs/lighting.md. The cosines come from a shading mode.

import package::host::{NONE, Light};
import package::lib::finish::Finish;
import package::lib::lobes::{LEAST_ALPHA2, highlight, sheen_albedo, sheen_lobe, single_bounce, stretched_highlight};
import package::lib::math::{PI, fifth_power, largest, sum, unit};
import package::lib::point::{Incidence, Point, offset_to, ray_along};
import package::lib::shadow_mask::light_left;
import package::lib::surroundings::{around, scattered};
import package::lib::work::look;
import package::occlusion::openness::{Openness, open_towards};
import package::variant::{
    BRUSHED, COAT, HOLDS_HIGHLIGHTS, MICROFACETS, NEAR_LIGHTS, OCCLUDES, PHONG, SHADOWS, SHEEN, SPOT_EXPONENTS,
    TRANSLUCENT,
};
@if(SHADOWS) import package::tables::load_shadows;

struct Gloss {
    // The square of alpha, widened for the pixel.
    alpha2: f32,
    is_phong: bool,
    exponent: f32,
    peak: f32,
    // The most that one light's lobe may come to, if this is the fragment's last shading.
    ceiling: f32,
    is_final: bool,
    // What has been added to `alpha2` for that.
    widening: f32,
}

// Light that has arrived, before the surface's colours.
struct Arrived {
    // Set before any light is added.
    finish: Finish,
    // From the lights, for the diffuse colour and for the lobe: what goes by F0, and what by F90.
    diffuse: vec3f,
    diffuse_grazing: vec3f,
    specular: vec3f,
    grazing: vec3f,
    from_behind: vec3f,
    // From the surroundings.
    scattered: vec3f,
    scattered_behind: vec3f,
    mirrored: vec3f,
    veil: f32,
    // The cosine to the eye, and `single_bounce` for it.
    seen: f32,
    bounce: vec2f,
    // From both, for white layers.
    sheen: vec3f,
    coat: vec3f,
    // For the ground: what the lights with shadows would give, and what of that is lost.
    offered: f32,
    lost: f32,
    // And its share of the surroundings.
    open: f32,
}

// Along the stretch of a highlight, and across it.
fn alphas_of(gloss: Gloss, finish: Finish) -> vec2f {
    let alpha = sqrt(gloss.alpha2);
    return vec2f(mix(alpha, 1, finish.anisotropy * finish.anisotropy), alpha);
}

// For a lobe that reflects so much, and of whose widened area the true highlight takes that part.
fn ceiling_of(part: f32, reflectance: f32) -> f32 {
    return part * inverseSqrt(sqrt(max(1 - part, 0)) + 1e-12) / (reflectance + 1e-6);
}

fn held(lobe: f32, illuminance: vec3f, ceiling: f32, is_final: bool) -> f32 {
    return select(lobe, min(lobe, ceiling / (largest(illuminance) + 1e-9)), HOLDS_HIGHLIGHTS && is_final);
}

// The light on the fragment of that index.
fn add_light(total: ptr<function, Arrived>, light: Light, cosines: Incidence, point: Point, gloss: Gloss, fragment: u32) {
    var illuminance = light.color;
    if NEAR_LIGHTS {
        let used = cosines.ray.square * light.over_range2;
        var beam = saturate(cosines.axis * light.cone.x + light.cone.y);
        beam *= beam;
        if SPOT_EXPONENTS && light.exponent > 0 {
            beam = select(0, pow(cosines.axis, light.exponent), cosines.axis > 0);
        }
        illuminance *= saturate(1 - used * used) * cosines.ray.closeness * cosines.ray.closeness * beam;
    }

    let facing = max(cosines.light, 0);
    if SHADOWS && light.shadow != NONE {
        let left = light_left(load_shadows(fragment * look.shadow_count + light.shadow));
        (*total).offered += sum(illuminance) * facing;
        (*total).lost += sum(illuminance * (1 - left)) * facing;
        illuminance *= left;
    }

    // A stretched highlight and a varnish have axes of their own, and need the vector.
    let to_light = ray_along(offset_to(light, point.position)).direction;
    let finish = (*total).finish;
    let aligned = saturate(cosines.halfway);
    let seen = min(abs(dot(point.normal, point.to_eye)), 1);
    var lobe = highlight(facing, seen, aligned, gloss.alpha2);
    if BRUSHED && finish.anisotropy > 0 {
        let frame = mat3x3f(cross(finish.grooves, point.normal), finish.grooves, point.normal);
        lobe = stretched_highlight(to_light * frame, point.to_eye * frame, alphas_of(gloss, finish));
    }
    var edge = fifth_power(1 - min(abs(cosines.eye_halfway), 1));
    if PHONG && gloss.is_phong {
        lobe = select(0, gloss.peak * pow(max(aligned, 1e-9), gloss.exponent), facing > 0) * (1 / PI);
        edge = 0;
    }
    lobe = held(lobe, illuminance, gloss.ceiling, gloss.is_final);
    (*total).diffuse += illuminance * (facing * (1 / PI) * (1 - edge));
    (*total).diffuse_grazing += illuminance * (facing * (1 / PI) * edge);
    (*total).specular += illuminance * (lobe * (1 - edge));
    (*total).grazing += illuminance * (lobe * edge);
    if TRANSLUCENT {
        (*total).from_behind += illuminance * (max(-cosines.light, 0) * (1 / PI));
    }
    if SHEEN {
        (*total).sheen += illuminance * sheen_lobe(facing, seen, aligned, finish.sheen_roughness);
    }
    if COAT {
        let to_coat = finish.coat_normal * mat3x3f(to_light, point.to_eye, unit(to_light + point.to_eye));
        let alpha2 = min(finish.coat_alpha2 + gloss.widening, 1);
        let varnish = highlight(max(to_coat.x, 0), abs(to_coat.y), saturate(to_coat.z), alpha2);
        let ceiling = ceiling_of(finish.coat_alpha2 / alpha2, finish.coat);
        (*total).coat += illuminance * held(varnish, illuminance, ceiling, gloss.is_final);
    }
}

// A rough lobe leans from the mirror direction towards the normal.
fn mirrored_by(normal: vec3f, to_eye: vec3f, alpha2: f32, openness: Openness, mapped: f32) -> vec3f {
    let direction = unit(mix(reflect(-to_eye, normal), normal, alpha2));
    return around(direction, sqrt(max(alpha2 - LEAST_ALPHA2, 0))) * min(open_towards(openness, direction, alpha2), mapped);
}

// `ambient` is what a Phong surface takes of the surrounding light. `mapped` is the occlusion map's share, which
// stands for the same blockers as `openness`, so the lesser holds.
fn add_surroundings(
    total: ptr<function, Arrived>, point: Point, gloss: Gloss, openness: Openness, mapped: f32, ambient: vec3f,
) {
    let occlusion = min(openness.share, mapped);
    (*total).open = openness.share;
    let finish = (*total).finish;
    let phong = gloss.is_phong;
    let seen = min(abs(dot(point.normal, point.to_eye)), 1);
    var normal = point.normal;
    var alpha2 = gloss.alpha2;
    if BRUSHED {
        let alphas = alphas_of(gloss, finish);
        let leaning = unit(point.to_eye - finish.grooves * dot(point.to_eye, finish.grooves));
        let kept = 1 - finish.anisotropy * (1 - sqrt(alphas.y));
        normal = unit(mix(leaning, normal, (kept * kept) * (kept * kept)));
        alpha2 = alphas.x * alphas.y;
    }
    let front = scattered(select(point.normal, unit(point.normal + openness.lean), OCCLUDES)) * occlusion;
    (*total).seen = seen;
    (*total).bounce = single_bounce(seen, sqrt(select(alpha2, LEAST_ALPHA2, phong)));
    (*total).scattered = front * select(vec3f(1), ambient, phong);
    if MICROFACETS {
        (*total).mirrored = mirrored_by(normal, point.to_eye, alpha2, openness, mapped) * f32(!phong);
    }
    (*total).veil = look.veil * occlusion;
    if TRANSLUCENT {
        (*total).scattered_behind = scattered(-point.normal) * mapped;
    }
    if SHEEN {
        (*total).sheen += front * sheen_albedo(seen, finish.sheen_roughness);
    }
    if COAT {
        let widened = min(finish.coat_alpha2 + gloss.widening, 1);
        (*total).coat += mirrored_by(finish.coat_normal, point.to_eye, widened, openness, mapped);
    }
}
