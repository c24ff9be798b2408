// Lists the lights that can reach each tile of the band, by their range and cone. One invocation per tile.
// Light i is in group i % LIGHT_RATE. A list is where each group ends in it, and then the lights, group by group.

import package::host::{GROUP_SIZE, LIGHT_TILE, Light};
import package::lib::work::{Invocation, eye, hidden_zero, item_of, look};
import package::tables::{load_lights, store_tiles};
import package::variant::{LIGHT_RATE, job};

struct Job { tiles: u32 }

// Whether any of the light's reach is on the positive side of the plane.
fn reaches(light: Light, plane: vec4f) -> bool {
    let scaled = plane / length(plane.xyz);
    let from_axis = acos(clamp(dot(scaled.xyz, light.direction), -1, 1));
    let nearest_ray = cos(max(from_axis - light.spread, 0));
    let range = inverseSqrt(light.over_range2 + 1e-12);
    return dot(scaled, vec4f(light.position.xyz, 1)) + range * max(nearest_ray + 1e-3, 0) >= 0;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let tile = item_of(invocation);
    if tile >= job.tiles {
        return;
    }
    let low = vec2f(eye.band.xy + vec2u(tile % look.tiles_per_row, tile / look.tiles_per_row) * LIGHT_TILE);
    let high = low + f32(LIGHT_TILE);
    let rows = transpose(mat4x4f(eye.from_x, eye.from_y, eye.from_z, eye.from_origin));
    let first = tile * (look.light_count + LIGHT_RATE);
    var end = LIGHT_RATE;
    for (var group = 0u; group < LIGHT_RATE; group++) {
        for (var i = group; i < look.light_count + hidden_zero; i += LIGHT_RATE) {
            let light = load_lights(i);
            let across = reaches(light, rows[0] - rows[2] * low.x) & reaches(light, rows[2] * high.x - rows[0]);
            let down = reaches(light, rows[1] - rows[2] * low.y) & reaches(light, rows[2] * high.y - rows[1]);
            if light.position.w == 0 || (across & down) {
                store_tiles(first + end, i);
                end++;
            }
        }
        store_tiles(first + group, end);
    }
}
