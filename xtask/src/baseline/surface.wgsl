// From interpolated attributes to a fragment, as docs/materials.md says. One entry point for each `Step`.
// The capitals, the maps, `Varyings` and `unpack` are written by pipelines.rs for each kind of surface.

struct Material {
    base: vec4f,
    emissive: vec3f,
    alpha_cutoff: f32,
    specular: vec3f,
    shininess: f32,
    ambient: vec3f,
    normal_scale: f32,
    tint: vec3f,
    occlusion_strength: f32,
    metallic: f32,
    roughness: f32,
    fade_whole: f32,
    fade_gone: f32,
}

@group(1) @binding(0) var<uniform> material: Material;
@group(2) @binding(0) var last_layer: texture_depth_2d;

// Alpha that 8 bits cannot tell from 0 or 1.
const FAINT = 0.002;

struct Point {
    position: vec3f,
    normal: vec3f,
    uv: vec2f,
    color: vec4f,
}

struct Surface {
    position: vec3f,
    to_eye: vec3f,
    normal: vec3f,
    // How much the normal's change within a pixel adds to the squared width of a highlight.
    spread: f32,
    base: vec3f,
    alpha: f32,
    fade: f32,
    metallic: f32,
    roughness: f32,
    occlusion: f32,
    emissive: vec3f,
}

// Everything that needs neighbouring pixels is found here, before any of them is discarded.
fn surface_at(in: Varyings, front: bool) -> Surface {
    let point = unpack(in);
    let base = material.base * point.color * base_map(point.uv);
    let along_x = dpdx(point.position);
    let along_y = dpdy(point.position);
    let facing = normalize(cross(along_y, along_x));

    var surface: Surface;
    surface.position = point.position;
    surface.to_eye = normalize(frame.eye - point.position);
    surface.base = base.rgb;
    surface.alpha = base.a;
    surface.fade = 1.0;
    if FADES {
        let angle = asin(min(abs(dot(facing, surface.to_eye)), 1.0));
        surface.fade = saturate((angle - material.fade_gone) / (material.fade_whole - material.fade_gone));
    }
    if !LIT {
        return surface;
    }

    let side = select(1.0, -1.0, DOUBLE_SIDED && !front);
    surface.normal = facing;
    if NORMALS {
        surface.normal = normalize(point.normal) * side;
        let change = array(dpdx(surface.normal), dpdy(surface.normal));
        surface.spread = min((dot(change[0], change[0]) + dot(change[1], change[1])) / 6.0, 0.2);
    }
    if HAS_NORMAL_MAP {
        let uv_x = dpdx(point.uv);
        let uv_y = dpdy(point.uv);
        let turn = select(-side, side, uv_x.x * uv_y.y > uv_x.y * uv_y.x);
        let tangent = perpendicular((along_x * uv_y.y - along_y * uv_x.y) * turn, surface.normal);
        let bitangent = perpendicular((along_x * uv_y.x - along_y * uv_x.x) * turn, surface.normal);
        let tilt = (normal_map(point.uv).xyz * 2.0 - 1.0) * vec3(vec2(material.normal_scale), 1.0);
        surface.normal = normalize(mat3x3(tangent, bitangent, surface.normal) * tilt);
    }
    let packed = metallic_roughness_map(point.uv);
    surface.metallic = material.metallic * packed.b;
    surface.roughness = max(material.roughness * packed.g, 0.04);
    surface.occlusion = 1.0;
    if HAS_OCCLUSION_MAP {
        surface.occlusion += material.occlusion_strength * (occlusion_map(point.uv).r - 1.0);
    }
    if EMITS {
        surface.emissive = material.emissive * emissive_map(point.uv).rgb;
    }
    return surface;
}

fn perpendicular(vector: vec3f, normal: vec3f) -> vec3f {
    let across = vector - normal * dot(vector, normal);
    return across * inverseSqrt(max(dot(across, across), 1e-36));
}

// The part of the surface that is there. A fading cut-out keeps some samples whole and loses the others.
fn part(surface: Surface, pixel: vec4f) -> f32 {
    var there = select(1.0, surface.alpha, BLENDED);
    if CUT_OUT {
        there = step(material.alpha_cutoff, surface.alpha);
    }
    if FADES {
        var bits = (u32(pixel.x) * 0x9e3779b1u) ^ (u32(pixel.y) * 0x85ebca77u) ^ bitcast<u32>(pixel.z);
        bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
        there *= f32(f32(bits >> 16u) < surface.fade * 65536.0);
    }
    return there;
}

fn shows_through(there: f32) -> vec3f {
    return (1.0 - there) * material.tint;
}

@fragment
fn solid(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    if CUT_OUT || BLENDED || FADES {
        if part(surface, in.pixel) < 1.0 - FAINT {
            discard;
        }
    }
    return vec4(shade(surface), 1.0);
}

@fragment
fn coverage(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    var there = select(1.0, surface.alpha, BLENDED);
    if CUT_OUT {
        // One pixel wide, this ramp puts the outline into the samples.
        there = saturate((surface.alpha - material.alpha_cutoff) / max(fwidth(surface.alpha), 1e-4) + 0.5);
    }
    there *= surface.fade;
    if CUT_OUT || BLENDED || FADES {
        if there < FAINT {
            discard;
        }
    }
    return vec4(shade(surface), there);
}

@fragment
fn peel(in: Varyings, @builtin(front_facing) front: bool) {
    var absent = false;
    if CUT_OUT || (BLENDED && HAS_BASE_MAP && !TINTED) {
        absent = part(surface_at(in, front), in.pixel) < FAINT;
    }
    if absent || in.pixel.z <= textureLoad(last_layer, vec2u(in.pixel.xy), 0) {
        discard;
    }
}

@fragment
fn tint(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    return vec4(shows_through(part(surface, in.pixel)), 1.0);
}

// Alpha is what stays of the picture behind.
@fragment
fn over(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    let there = part(surface, in.pixel);
    return vec4(shade(surface) * there, select(shows_through(there).g, 1.0, TINTED));
}
