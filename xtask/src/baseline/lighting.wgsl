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

struct Frame {
    to_clip: mat4x4f,
    eye: vec3f,
    ambient: f32,
    up: vec3f,
    emission: f32,
    gradient: vec2f,
    sharpness: vec2f,
    // Direction and radiance.
    softboxes: array<vec4f, 2>,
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
    return surface.base * ((1.0 - surface.metallic) * select(1.0, 1.0 - material.transmission, TRANSMITS));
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

fn around(direction: vec3f, width: f32) -> f32 {
    let sky = mix(frame.gradient.x, frame.gradient.y, 0.5 + 0.5 * dot(direction, frame.up) * (1.0 - width / 3.0));
    let dimming = 1.0 / (1.0 + 0.6 * width * frame.sharpness);
    let cosines = vec2(dot(direction, frame.softboxes[0].xyz), dot(direction, frame.softboxes[1].xyz));
    var patches = max(1.0 + frame.sharpness * dimming * (cosines - 1.0) / 4.0, vec2(0.0));
    patches *= patches;
    return frame.ambient * (sky + dot(patches * patches * dimming, vec2(frame.softboxes[0].w, frame.softboxes[1].w)));
}

fn from_around(surface: Surface) -> vec3f {
    let scattered = diffuse(surface) * around(surface.normal, 1.0);
    if PHONG {
        return material.ambient * scattered;
    }
    let r = surface.roughness;
    let grazing = fifth(1.0 - abs(dot(surface.normal, surface.to_eye))) * (1.0 - r) * (1.0 - r);
    let mirror = head_on(surface) * ((1.0 - 0.45 * r * r) * (1.0 - grazing)) + grazing;
    return 0.96 * scattered + mirror * around(reflect(-surface.to_eye, surface.normal), r * r);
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
