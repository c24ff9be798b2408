// How much the casters that are not opaque dim a light.

import package::host::{Material, unpack_id};
import package::lib::paint::{Paint, paint_of};
import package::lib::transmittance::{material_of, transmittance_at};
import package::lib::triangle::{Edges, edges_at, triangle_at, weights_at};
import package::lib::work::light_eye;

// In a halving of light. Sixteen bits of them are as good as black.
const DIMMING_STEPS = 4096.0;

// A caster, set up for points of the light's view that are near `origin`.
struct Sheer {
    material: Material,
    paint: Paint,
    edges: Edges,
    origin: vec2f,
}

fn sheer_of(id: u32, origin: vec2f) -> Sheer {
    let triangle = triangle_at(light_eye, unpack_id(id).triangle);
    return Sheer(material_of(triangle), paint_of(triangle.vertices), edges_at(triangle.corners, origin), origin);
}

fn transmittance(caster: Sheer, point: vec2f) -> vec3f {
    return transmittance_at(caster.material, caster.paint, weights_at(caster.edges, point - caster.origin).value);
}

// For each channel of four samples, whole numbers of steps, whose sum does not depend on the order of a list.
fn dimming_by(through: vec3f, samples: vec4<bool>) -> mat3x4f {
    let steps = -round(log2(max(through, vec3f(1e-6))) * DIMMING_STEPS);
    return mat3x4f(vec4f(samples) * steps.r, vec4f(samples) * steps.g, vec4f(samples) * steps.b);
}

fn left_by(steps: vec4f) -> vec4f {
    return exp2(min(steps, vec4f(0xffff)) * (-1 / DIMMING_STEPS));
}

// Whether less is left than a shadow's tint can hold.
fn is_dark(dimming: mat3x4f) -> vec4<bool> {
    return min(min(dimming[0], dimming[1]), dimming[2]) >= vec4f(10 * DIMMING_STEPS);
}
