// Looking up a source. SHRUNK says that its cells may be smaller than pixels.

import package::host::FOOTPRINT_SCALE;
import package::lib::taps::{Footprint, Taps, plan_taps};
import package::variant::SHRUNK;

var source: texture_2d<f32>;
var smoothing: sampler;

fn unpack_step(halves: u32) -> vec2f {
    return unpack2x16float(halves) / f32(FOOTPRINT_SCALE);
}

// Counted from the address, so that the pixels of a run can share them.
fn source_taps(footprint: vec2u) -> Taps {
    let sides = Footprint(vec2f(0), unpack_step(footprint.x), unpack_step(footprint.y));
    return plan_taps(vec2f(textureDimensions(source)), 31u, sides);
}

fn look_up(uv: vec2f, taps: Taps) -> vec3f {
    if !SHRUNK {
        return textureSampleLevel(source, smoothing, uv, 0.0).rgb;
    }
    var total = vec3f(0);
    for (var tap = 0u; tap < taps.count; tap++) {
        total += textureSampleLevel(source, smoothing, uv + taps.first + taps.step * f32(i32(tap)), taps.level).rgb;
        if tap + 1 == taps.count {
            break;
        }
    }
    return total * (1 / f32(i32(taps.count)));
}
