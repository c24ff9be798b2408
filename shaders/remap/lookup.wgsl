// Looking up a source. SHRUNK says that its cells may be smaller than pixels.

import package::filter::grid::{FOR_COLOR, Footprint, Plan, grid_count, next_tap};
import package::host::FOOTPRINT_SCALE;
import package::variant::SHRUNK;
@if(SHARP) import package::filter::sharp::{grid_of, plan_taps};
@if(!SHARP) import package::filter::trilinear::{grid_of, plan_taps};

var source: texture_2d<f32>;
var smoothing: sampler;

fn unpack_step(halves: u32) -> vec2f {
    return unpack2x16float(halves) / f32(FOOTPRINT_SCALE);
}

fn plan_lookup(footprint: vec2u) -> Plan {
    let size = textureDimensions(source);
    let sides = Footprint(vec2f(0), unpack_step(footprint.x), unpack_step(footprint.y));
    return plan_taps(vec2f(size), f32(firstLeadingBit(max(size.x, size.y))), sides, FOR_COLOR);
}

fn look_up(uv: vec2f, plan: Plan) -> vec3f {
    if !SHRUNK {
        return textureSampleLevel(source, smoothing, uv, 0.0).rgb;
    }
    var total = vec3f(0);
    for (var nth = 0u; nth < grid_count(plan); nth++) {
        let grid = grid_of(plan, nth);
        var place = -grid.reach;
        for (var n = 0u; n < grid.count; n++) {
            let tap = next_tap(grid, &place);
            total += textureSampleLevel(source, smoothing, uv + plan.sides * tap.side, f32(i32(grid.level))).rgb * tap.weight;
            if n + 1 == grid.count {
                break;
            }
        }
        if nth + 1 == grid_count(plan) {
            break;
        }
    }
    return total;
}
