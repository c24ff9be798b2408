// From a surface to its colour, as docs/lighting.md says. `from_lights` is written by pipelines.rs.

struct Light {
    power: vec3f,
    over_range_squared: f32,
    position: vec3f,
    // A cone's slope in the cosine, or a spot's exponent.
    falloff: f32,
    // Against the way that it shines.
    back: vec3f,
    cos_outer: f32,
}

// The studio's three, one in each lane.
struct Softboxes {
    // A direction times these gives its cosines to their middles, and to their two sides.
    middles: mat3x3f,
    across: mat3x3f,
    along: mat3x3f,
    half_width: vec3f,
    half_height: vec3f,
    edge: vec3f,
    radiance: vec3f,
    // What a white surface that faces one gives back of it.
    facing: vec3f,
}

struct Frame {
    to_clip: mat4x4f,
    eye: vec3f,
    ambient: f32,
    up: vec3f,
    emission: f32,
    gradient: vec2f,
    veil: f32,
    softboxes: Softboxes,
    lights: array<Light, LIGHTS + 1>,
}

@group(0) @binding(0) var<uniform> frame: Frame;

const PI = 3.14159265;

struct Arrival {
    to_light: vec3f,
    illuminance: vec3f,
}

fn directional(light: Light, position: vec3f) -> Arrival {
    return Arrival(light.back, light.power);
}

fn bulb(light: Light, position: vec3f) -> Arrival {
    let offset = light.position - position;
    let squared = dot(offset, offset);
    let reach = squared * light.over_range_squared;
    return Arrival(offset * inverseSqrt(squared), light.power * (saturate(1.0 - reach * reach) / squared));
}

fn cone(light: Light, position: vec3f) -> Arrival {
    let arrival = bulb(light, position);
    let inside = saturate((dot(arrival.to_light, light.back) - light.cos_outer) * light.falloff);
    return Arrival(arrival.to_light, arrival.illuminance * (inside * inside));
}

fn spot(light: Light, position: vec3f) -> Arrival {
    let arrival = bulb(light, position);
    let beam = pow(max(dot(arrival.to_light, light.back), 1e-9), light.falloff);
    return Arrival(arrival.to_light, arrival.illuminance * beam);
}

fn fifth(x: f32) -> f32 {
    let squared = x * x;
    return squared * squared * x;
}

fn diffuse(surface: Surface) -> vec3f {
    return surface.base * (1.0 - surface.metallic);
}

fn head_on(surface: Surface) -> vec3f {
    return mix(vec3(0.04), surface.base, surface.metallic);
}

fn reflected(surface: Surface, light: Arrival) -> vec3f {
    let halfway = normalize(light.to_light + surface.to_eye);
    let n_l = max(dot(surface.normal, light.to_light), 0.0);
    let n_h = max(dot(surface.normal, halfway), 1e-9);
    if PHONG {
        let peak = 1.0 / (1.0 + surface.spread * (material.shininess + 2.0) / 2.0);
        let highlight = select(0.0, peak * pow(n_h, material.shininess * peak), n_l > 0.0);
        return light.illuminance / PI * (diffuse(surface) * n_l + material.specular * highlight);
    }
    let n_v = abs(dot(surface.normal, surface.to_eye));
    let width = surface.roughness * surface.roughness;
    let a2 = min(width * width + surface.spread, 1.0);
    let lobe = n_h * n_h * (a2 - 1.0) + 1.0;
    let masking = (n_l + sqrt(a2 + (1.0 - a2) * n_l * n_l)) * (n_v + sqrt(a2 + (1.0 - a2) * n_v * n_v));
    let k = fifth(1.0 - abs(dot(surface.to_eye, halfway)));
    let specular = mix(head_on(surface), vec3(1.0), k) * (a2 / (lobe * lobe * masking));
    return light.illuminance * (n_l / PI) * (0.96 * (1.0 - k) * diffuse(surface) + specular);
}

fn profile(place: vec3f, half: vec3f, edge: vec3f) -> vec3f {
    let inner = max(half - edge, vec3(0.0));
    let outer = half + edge;
    let within = saturate((outer - abs(place)) / (outer - inner));
    return within * within * (3.0 - 2.0 * within) * 2.0 * half / (inner + outer);
}

fn around(direction: vec3f, width: f32) -> f32 {
    let height = dot(direction, frame.up);
    let above = height / mix(abs(height), 1.0, 0.06 + 0.94 * width);
    let glow = 1.0 + (0.9 - 0.5 * above) * (1.0 - width) * above * (0.5 - abs(height));
    let sky = mix(frame.gradient.x, frame.gradient.y, 0.5 + 0.5 * above) * glow;
    let boxes = frame.softboxes;
    let cosines = direction * boxes.middles;
    let equal_area = inverseSqrt(max(0.5 + 0.5 * cosines, vec3(5e-5)));
    let edge = boxes.edge + 2.3 * width / (1.0 + width);
    let across = profile(direction * boxes.across * equal_area, boxes.half_width, edge);
    let along = profile(direction * boxes.along * equal_area, boxes.half_height, edge);
    return frame.ambient * (sky + dot(boxes.radiance, across * along * step(vec3(-0.9), cosines)));
}

fn scattered(normal: vec3f) -> f32 {
    let sky = mix(frame.gradient.x, frame.gradient.y, 0.5 + 0.5 * dot(normal, frame.up));
    let turned = 0.5 + 0.5 * (normal * frame.softboxes.middles);
    return frame.ambient * (sky + dot(frame.softboxes.facing, turned * turned * turned));
}

fn from_around(surface: Surface) -> vec3f {
    let matte = surface.base * scattered(surface.normal);
    if PHONG {
        return material.ambient * matte + frame.veil;
    }
    let seen = min(abs(dot(surface.normal, surface.to_eye)), 1.0);
    let width = surface.roughness * surface.roughness;
    let a2 = width * width;
    let once = 1.0 / (1.0 + a2 * (0.468 + (0.456 + 1.217 * width) * seen) + 0.21 * a2 / (a2 + 0.272 * seen * seen));
    let sharp = fifth(1.0 - seen) / (1.0 + width * (0.59 + 7.9 * width) / (seen + 0.045));
    let grazing = min(once, sharp + 0.062 * width * (1.0 - width) * (1.0 - seen) * (1.0 - seen));
    // Of the metal, and last of the dielectric.
    let head_on = vec4(surface.base, 0.04);
    let back = (head_on * (once - grazing) + grazing) / (1.0 - (1.0 - once) * mix(head_on, vec4(1.0), 1.0 / 21.0));
    let direction = normalize(mix(reflect(-surface.to_eye, surface.normal), surface.normal, a2));
    let mirrored = mix(back.aaa, back.rgb, surface.metallic) * around(direction, sqrt(max(a2 - 2.56e-6, 0.0)));
    return (1.0 - surface.metallic) * (matte * (1.0 - back.a) + frame.veil * (1.0 - 0.4 * once)) + mirrored;
}

// Khronos PBR Neutral.
fn tone_map(light: vec3f) -> vec3f {
    let least = min(light.r, min(light.g, light.b));
    let color = light - select(0.04, least - 6.25 * least * least, least < 0.08);
    let peak = max(color.r, max(color.g, color.b));
    let compressed = 1.0 - 0.24 * 0.24 / (peak - 0.52);
    let whitened = 1.0 - 1.0 / (0.15 * (peak - compressed) + 1.0);
    return select(mix(color * (compressed / peak), vec3(compressed), whitened), color, peak < 0.76);
}

fn shade(surface: Surface) -> vec3f {
    if !LIT {
        return diffuse(surface);
    }
    let light = from_lights(surface) + surface.occlusion * from_around(surface) + surface.emissive * frame.emission;
    return select(saturate(light), tone_map(light), NEUTRAL);
}
