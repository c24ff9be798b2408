// How the line of sight goes on behind a point of glass, by the formulas of docs/glass.md.

import package::host::Material;
import package::lib::point::Point;
import package::lib::triangle::project;
import package::lib::work::eye;
import package::variant::{DISPERSION, VOLUME};

struct Bend {
    // In pixels: for green, and how much further for blue. Red goes as much less far.
    shift: vec2f,
    spread: vec2f,
    // The blur's standard deviation, in heights of the picture.
    blur: f32,
}

fn shift_of(point: Point, thickness: f32, ior: f32) -> vec2f {
    let here = project(eye, point.position);
    let there = project(eye, point.position + refract(-point.to_eye, point.normal, 1 / max(ior, 1)) * thickness);
    return clamp(there.xy / max(there.z, 1e-9) - here.xy / max(here.z, 1e-9), vec2f(-3e4), vec2f(3e4));
}

// `side` is -1 on a back face, and `part` is how much of the surface is there.
fn bend_at(material: Material, point: Point, thickness: f32, roughness: f32, side: f32, part: f32) -> Bend {
    var bend: Bend;
    if VOLUME {
        bend.shift = shift_of(point, thickness, material.ior) * part;
    }
    if DISPERSION {
        let blue = shift_of(point, thickness, material.ior + material.dispersion);
        bend.spread = (blue - shift_of(point, thickness, material.ior - material.dispersion)) * (part / 2);
    }
    let is_exit = VOLUME && side < 0 && material.thickness > 0;
    bend.blur = select(material.blur * saturate(roughness * roughness) * part, 0, is_exit);
    return bend;
}

fn mix_bends(a: Bend, b: Bend, share: f32) -> Bend {
    return Bend(mix(a.shift, b.shift, share), mix(a.spread, b.spread, share), mix(a.blur, b.blur, share));
}

// As `refract.wgsl` reads it from `bends`.
fn pack_bend(bend: Bend) -> vec4u {
    return vec4u(bitcast<vec2u>(bend.shift), pack2x16float(bend.spread), bitcast<u32>(bend.blur));
}
