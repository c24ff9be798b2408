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

fn tap_at(uv: vec2f, level: f32) -> vec3f {
    return textureSampleLevel(source, smoothing, uv, level).rgb;
}

fn taps_at(uvs: mat4x2f, by: vec2f, level: f32) -> mat4x3f {
    return mat4x3f(
        tap_at(uvs[0] + by, level), tap_at(uvs[1] + by, level), tap_at(uvs[2] + by, level), tap_at(uvs[3] + by, level),
    );
}

// At four places that share a plan. A compiler leaves out those that nothing uses.
fn look_up(uvs: mat4x2f, plan: Plan) -> mat4x3f {
    if !SHRUNK {
        return taps_at(uvs, vec2f(0), 0);
    }
    var total: mat4x3f;
    for (var nth = 0u; nth < grid_count(plan); nth++) {
        let grid = grid_of(plan, nth);
        var place = -grid.reach;
        for (var n = 0u; n < grid.count; n++) {
            let tap = next_tap(grid, &place);
            total += taps_at(uvs, plan.sides * tap.side, f32(i32(grid.level))) * tap.weight;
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
