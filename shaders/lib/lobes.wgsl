// The terms that reflection is made of, by the formulas of docs/lighting.md.

import package::lib::math::{PI, fifth_power, largest};

// The square of the least alpha that a highlight has. Surroundings are mirrored sharply up to it.
const LEAST_ALPHA2 = (0.04 * 0.04) * (0.04 * 0.04);

// D Vis N·L, from the normal's cosines to the light, the eye and the halfway vector.
fn highlight(facing: f32, seen: f32, aligned: f32, alpha2: f32) -> f32 {
    let lobe = (1 - aligned * aligned) + aligned * aligned * alpha2;
    let to_light = facing + sqrt(alpha2 + (1 - alpha2) * facing * facing);
    return facing * alpha2 / (PI * lobe * lobe * to_light * (seen + sqrt(alpha2 + (1 - alpha2) * seen * seen)));
}

// The same with two alphas, from the light and the eye in the frame that has those along x and y.
fn stretched_highlight(to_light: vec3f, to_eye: vec3f, alphas: vec2f) -> f32 {
    let stretch = vec3f(alphas, 1);
    let halfway = to_light + to_eye;
    let lobe = dot(halfway / stretch, halfway / stretch) / (dot(halfway, halfway) + 1e-20) + 1e-10;
    let masking = (abs(to_light.z) + length(to_light * stretch)) * (abs(to_eye.z) + length(to_eye * stretch));
    return max(to_light.z, 0) / (PI * alphas.x * alphas.y * lobe * lobe * masking);
}

// What a lobe gives back of even light after one bounce: all of it, and the part that goes by the grazing colour.
fn single_bounce(seen: f32, alpha: f32) -> vec2f {
    let square = alpha * alpha;
    let away = 1 - seen;
    let shadowed = 0.21 * square / (square + 0.272 * seen * seen);
    let whole = 1 / (1 + square * (0.468 + (0.456 + 1.217 * alpha) * seen) + shadowed);
    let edge = fifth_power(away) * (seen + 0.045) / (seen + 0.045 + alpha * (0.59 + 7.9 * alpha));
    return vec2f(whole, min(whole, edge + 0.062 * alpha * (1 - alpha) * away * away));
}

// What is reflected head on, and at a grazing angle.
struct Fresnel {
    head_on: vec3f,
    grazing: vec3f,
}

// What gets past of each.
fn rest_of(fresnel: Fresnel) -> vec2f {
    return 1 - vec2f(largest(fresnel.head_on), largest(fresnel.grazing));
}

// The factor on what comes back after one bounce that makes it all that comes back.
fn later_bounces(fresnel: Fresnel, bounce: vec2f) -> vec3f {
    return 1 / (1 - (1 - bounce.x) * mix(fresnel.head_on, fresnel.grazing, 1.0 / 21));
}

fn sheen_curve(x: f32, smoothness: f32) -> f32 {
    let terms = mix(vec4f(21.5473, 3.82987, 0.19823, -1.9776), vec4f(25.3245, 3.32435, 0.16801, -1.27393), smoothness);
    return terms.x / (1 + terms.y * pow(max(x, 1e-20), terms.z)) + terms.w * x + mix(-4.32054, -4.85967, smoothness);
}

fn sheen_hidden(cosine: f32, smoothness: f32) -> f32 {
    let curve = sheen_curve(min(cosine, 1 - cosine), smoothness);
    return exp(select(2 * sheen_curve(0.5, smoothness) - curve, curve, cosine < 0.5));
}

// Conty and Kulla's sheen times N·L.
fn sheen_lobe(facing: f32, seen: f32, aligned: f32, roughness: f32) -> f32 {
    let alpha = roughness * roughness;
    let smoothness = (1 - alpha) * (1 - alpha);
    let distribution = (2 + 1 / alpha) * pow(max(1 - aligned * aligned, 1e-20), 0.5 / alpha) / (2 * PI);
    let hidden = 1 + sheen_hidden(seen, smoothness) + sheen_hidden(facing, smoothness);
    return select(0, distribution / (hidden * 4 * max(seen, 1e-3)), facing > 0);
}

// What white sheen gives back of even light.
fn sheen_albedo(seen: f32, roughness: f32) -> f32 {
    return min((0.517 + 0.163 * roughness) * exp2((0.915 * sqrt(seen) - 2.96 * seen) / roughness), 1);
}
