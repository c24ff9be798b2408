// What a thin film reflects: Belcour and Barla's interference, to the second order.

import package::lib::lobes::Fresnel;
import package::lib::math::{PI, fifth_power};

// The eye's answer to a spectrum that is a cosine of a path difference in micrometres, from Gaussians fitted to X, Y, Z
// and X's second hump.
fn sensitivity(path: f32, shift: vec3f) -> vec3f {
    let phase = 2 * PI * path;
    let heights = vec4f(0.846594, 1.000222, 1.001123, 0.153868);
    let waves = cos(vec4f(1.681, 1.7953, 2.2084, 2.2399) * phase + shift.xyzx);
    let bands = heights * waves * exp(vec4f(-4.3278e-3, -9.3046e-3, -6.6121e-3, -4.5282e-3) * (phase * phase));
    return vec3f(3.2404542, -0.969266, 0.0556434) * (bands.x + bands.w)
        + vec3f(-1.5371385, 1.8760108, -0.2040259) * bands.y
        + vec3f(-0.4985314, 0.041556, 1.0572252) * bands.z;
}

// `film` is the part that it covers, its index of refraction and its thickness in nanometres.
fn filmed(bare: Fresnel, film: vec3f, seen: f32) -> Fresnel {
    let ior = film.y;
    let within = sqrt(max(1 - (1 - seen * seen) / (ior * ior), 0));
    let root = sqrt(clamp(bare.head_on, vec3f(0), vec3f(0.9999)));
    let below = (1 + root) / (1 - root);
    let upper = (ior - 1) / (ior + 1);
    let lower = (below - ior) / (below + ior);
    let outer = mix(upper * upper, 1, fifth_power(1 - seen));
    let inner = mix(lower * lower, vec3f(1), fifth_power(1 - within));
    let shift = select(vec3f(PI), vec3f(0), below < vec3f(ior));
    let round_trip = clamp(inner * outer, vec3f(1e-5), vec3f(0.9999));
    let returned = (1 - outer) * (1 - outer) * inner / (1 - round_trip);
    let path = min(2e-3 * ior * film.z * within, 100);
    let orders = sqrt(round_trip) * sensitivity(path, shift) + round_trip * sensitivity(2 * path, vec3f(0));
    let reflected = saturate(outer + returned + 2 * (returned - (1 - outer)) * orders);
    let part = film.x * min(film.z / 30, 1);
    return Fresnel(mix(bare.head_on, reflected, part), mix(bare.grazing, reflected, part));
}
