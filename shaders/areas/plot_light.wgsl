// The light on one plot of a path.
//
// The lights are dealt into LIGHT_RATE groups, and the pixel at phase g refreshes group g. So a group's second area
// starts one pixel after that of the group before, and its first takes in all the pixels up to there.

import package::lib::light::{Arrived, Gloss};
import package::lib::lighting::{add_lights, add_open_surroundings};
import package::lib::math::unit;
import package::lib::point::{Normal, Point};
import package::lib::respond::respond;
import package::lib::seen::Seen;
import package::lib::surface::Surface;
import package::variant::LIGHT_RATE;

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
    // Where the last group is found. The first is found at `point`, and the others evenly between.
    last: Point,
    leader: u32,
}

// It keeps the tilt of the normal map.
fn shifted_point(plot: Plot, group: u32) -> Point {
    var point = plot.point;
    if group > 0 {
        let part = f32(group) / f32(LIGHT_RATE - 1);
        point.position = mix(point.position, plot.last.position, part);
        point.weights = mix(point.weights, plot.last.weights, part);
        point.before = point.weights;
        let turn = (plot.last.normal - point.unbent.vector) * part;
        point.normal = unit(point.normal + turn);
        point.unbent = Normal(unit(point.unbent.vector + turn), unit(mix(point.unbent.own, plot.last.unbent.own, part)));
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

// For each g, what the groups after g add. Written out, since FXC cannot store to this array by index.
fn later_groups(sums: Phased) -> Phased {
    let all_groups = sums.lights[LIGHT_RATE - 1];
    var later: Phased;
    later.lights[0] = all_groups - sums.lights[0];
    if LIGHT_RATE == 4 {
        later.lights[1] = all_groups - sums.lights[1];
        later.lights[LIGHT_RATE - 2] = all_groups - sums.lights[LIGHT_RATE - 2];
    }
    return later;
}

fn together(sums: Phased, later: Phased) -> Phased {
    var both = sums;
    both.lights[0] += later.lights[0];
    if LIGHT_RATE == 4 {
        both.lights[1] += later.lights[1];
        both.lights[LIGHT_RATE - 2] += later.lights[LIGHT_RATE - 2];
    }
    return both;
}

fn light_at_phase(all_phases: Phased, phase: u32) -> mat2x3f {
    var lights = all_phases.lights;
    var light = lights[0];
    for (var g = 1u; g < LIGHT_RATE; g++) {
        light = mat2x3f(select(light[0], lights[g][0], phase == g), select(light[1], lights[g][1], phase == g));
    }
    return light;
}
