// The light on one plot of a path.
//
// The lights are dealt into LIGHT_RATE groups, and the pixel at phase g refreshes group g. So a group's second area
// starts one pixel after that of the group before, and its first takes in all the pixels up to there.

import package::lib::light::{Arrived, Gloss};
import package::lib::lighting::{add_lights, add_open_surroundings};
import package::lib::math::unit;
import package::lib::point::Point;
import package::lib::respond::respond;
import package::lib::seen::{Seen, plain_point};
import package::lib::surface::Surface;
import package::lib::triangle::weights_at;
import package::variant::{LIGHT_RATE, NORMAL_MAP};

// For each phase, the gain and the offset of a `Response`.
struct Phased {
    lights: array<mat2x3f, LIGHT_RATE>,
}

// What the plot's pixels share.
struct Plot {
    seen: Seen,
    surface: Surface,
    point: Point,
    gloss: Gloss,
    // From the leader's pixel: where the first group is found, and how much farther right each next one.
    center: vec2f,
    shift: f32,
    leader: u32,
}

// It keeps the tilt of the normal map.
fn shifted_point(plot: Plot, group: u32) -> Point {
    if group == 0 {
        return plot.point;
    }
    let place = plot.center + vec2f(plot.shift * f32(group), 0);
    var point = plain_point(plot.seen, weights_at(plot.seen.edges, place).value);
    if NORMAL_MAP {
        point.normal = unit(point.normal + plot.point.normal - plot.point.unbent.vector);
    }
    return point;
}

// The response to `total` with that group in it.
fn add_group(total: ptr<function, Arrived>, plot: Plot, group: u32) -> mat2x3f {
    add_lights(total, plot.seen, shifted_point(plot, group), plot.gloss, plot.leader, vec2u(group, group + 1));
    let response = respond(plot.seen.material, plot.surface, *total);
    return mat2x3f(response.gain, response.offset);
}

// For each g, the response to the surroundings and the groups up to g. `total` ends up with all the light.
fn sum_groups(total: ptr<function, Arrived>, plot: Plot) -> Phased {
    add_open_surroundings(total, plot.seen, plot.surface, plot.point, plot.gloss);
    // Written out, so that each of the few lights is compiled once.
    var sums: Phased;
    sums.lights[0] = add_group(total, plot, 0u);
    sums.lights[1] = add_group(total, plot, 1u);
    if LIGHT_RATE == 4 {
        sums.lights[LIGHT_RATE - 2] = add_group(total, plot, 2u);
        sums.lights[LIGHT_RATE - 1] = add_group(total, plot, 3u);
    }
    return sums;
}

// For each g, what the groups after g add.
fn later_groups(sums: Phased) -> Phased {
    var later = sums;
    for (var g = 0u; g < LIGHT_RATE; g++) {
        later.lights[g] = later.lights[LIGHT_RATE - 1] - later.lights[g];
    }
    return later;
}

fn light_at_phase(all_phases: Phased, phase: u32) -> mat2x3f {
    var lights = all_phases.lights;
    var light = lights[0];
    for (var g = 1u; g < LIGHT_RATE; g++) {
        light = mat2x3f(select(light[0], lights[g][0], phase == g), select(light[1], lights[g][1], phase == g));
    }
    return light;
}
