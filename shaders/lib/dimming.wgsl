// How much the casters that are not opaque dim a light.

import package::host::unpack_id;
import package::lib::transmittance::transmittance_at;
import package::lib::triangle::{edges_at, triangle_at, weights_at};
import package::lib::work::light_eye;

// In a halving of light. Sixteen bits of them are as good as black.
const DIMMING_STEPS = 4096.0;

// At one point of the light's view.
fn transmittance(id: u32, point: vec2f) -> vec3f {
    let triangle = triangle_at(light_eye, unpack_id(id).triangle);
    return transmittance_at(triangle, weights_at(edges_at(triangle.corners, point), vec2f(0)).value);
}

// For each channel of four samples, whole numbers of steps, whose sum does not depend on the order of a list.
fn dimming_by(through: vec3f, samples: vec4<bool>) -> mat3x4f {
    let steps = -round(log2(max(through, vec3f(1e-6))) * DIMMING_STEPS);
    return mat3x4f(vec4f(samples) * steps.r, vec4f(samples) * steps.g, vec4f(samples) * steps.b);
}

fn left_by(steps: vec4f) -> vec4f {
    return exp2(min(steps, vec4f(0xffff)) * (-1 / DIMMING_STEPS));
}
