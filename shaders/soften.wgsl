// Sharp shadows to soft ones, for one view of a light that has a size. One invocation per fragment.
//
// Each level of the caster map gives the fragment's shadow with twice the blur of the last. Starting from the exact
// one, the step to each is taken as far as the casters seen there are far enough away to have such a penumbra. So one
// fragment can have both the sharp edge of something near and the wide edge of something far.

import package::host::{GROUP_SIZE, SEGMENT};
import package::lib::caster_map::{CELL_ENTRIES, MapLevel, cell_number, first_level, in_map, next_level, unpack_layers};
import package::lib::fragment_shape::shape_at;
import package::lib::fragment_table::fragment_at;
import package::lib::math::{largest, smallest, sum, unit};
import package::lib::receiver::{Points, project_step, receiving_points};
import package::lib::shadow_mask::{UNSHADOWED, light_left, pack_soft_shadow};
import package::lib::triangle::project;
import package::lib::work::{Invocation, item_of, light_eye, look, work};
import package::tables::{load_caster_map, load_shadows, store_shadows};
import package::variant::{SHEER, job};

struct Job {
    // Which of a fragment's words is for it. The sharp shadow is in the last.
    light: u32,
    // Whether the light's words are started here.
    is_first: u32,
    // Whether the view is one of six that overlap.
    is_side: u32,
    // Floats from here on. The depth of the farthest caster, and of the nearest.
    base: u32,
    top: u32,
    // Cells in a unit of length, or of slope in a perspective view.
    focal: u32,
    // The light's radius, or the tangent of a directional one's. Times a difference in depth, a penumbra's.
    radius: u32,
    // The side of the last level's cells.
    widest: u32,
}

// Beyond this, a plane counts as no steeper to the light.
const STEEPEST = 16.0;
// In cells: how far from its cell's middle a layer of the receiver's own plane may lie. On the first level, half that.
const LEEWAY = 0.8;
// Beyond that, for a layer that hardly covers its cell. Past the receiver's own border, it lies at the rim of the tent.
const SPARSE_LEEWAY = 0.7;
// A penumbra of less than this radius stays sharp. Mixing in the first level would let light in at a contact.
const NARROWEST = 0.5;

// In cells of the first level, and depths as the map has them.
struct Receiver {
    at: vec2f,
    depth: f32,
    // The change of depth over a cell: on its polygon, on the smooth surface, and at 45 degrees to the light.
    face: vec2f,
    rounded: vec2f,
    diagonal: f32,
    // From a difference in depth to the radius of a penumbra.
    spread: f32,
    // The slope of its direction in a perspective view. Off the axis, the light is drawn out that way by the secant,
    // and `spread` is for the mean of its two widths.
    aside: vec2f,
    secant: f32,
    // The ground is not in the map, so nothing there need be told from it.
    casts: bool,
}

fn slope_of(normal: vec3f, points: Points, diagonal: f32) -> vec2f {
    let seen = project(light_eye, points.position);
    let here = vec3f(seen.xy, light_eye.depth_scale * seen.w + light_eye.depth_offset) / seen.z;
    let along = unit(cross(normal, select(vec3f(1, 0, 0), vec3f(0, 1, 0), abs(normal.x) > 0.7)));
    let one = project_step(along);
    let other = project_step(cross(normal, along));
    let scale = vec3f(1 / f32(SEGMENT), 1, 1 / diagonal);
    let plane = cross(
        (vec3f(one.xy, light_eye.depth_scale * one.w) - here * one.z) * scale,
        (vec3f(other.xy, light_eye.depth_scale * other.w) - here * other.z) * scale,
    );
    let divisor = max(abs(plane.z), length(plane.xy) / STEEPEST + 1e-30);
    return plane.xy * (select(diagonal, -diagonal, plane.z > 0) / divisor);
}

fn receiver_of(points: Points) -> Receiver {
    let focal = bitcast<f32>(job.focal);
    let at = vec2f(dot(points.x, vec4f(0.25 / f32(SEGMENT))), dot(points.y, vec4f(0.25)));
    let depth = dot(points.depth, vec4f(0.25));
    let is_perspective = light_eye.position.w != 0;
    let diagonal = select(1, depth, is_perspective) / focal;
    let axis = project_step(vec3f(light_eye.from_x.w, light_eye.from_y.w, light_eye.from_z.w));
    let aside = select(vec2f(0), (at - axis.xy / vec2f(f32(SEGMENT), 1)) / focal, is_perspective);
    let secant = sqrt(1 + dot(aside, aside));
    let spread = bitcast<f32>(job.radius) * focal * sqrt(secant);
    let face = slope_of(points.face, points, diagonal);
    let rounded = slope_of(points.normal, points, diagonal);
    return Receiver(at, depth - bitcast<f32>(job.base), face, rounded, diagonal, spread, aside, secant, points.casts);
}

// Of the disc whose penumbra is most like what that level and the spline that reads it make of an edge.
fn radius_of(level: MapLevel) -> f32 {
    return 1.8 * sqrt(level.side * level.side / 2 - 1.0 / 6);
}

// Sums over the casters around a receiver.
struct Around {
    shadow: vec3f,
    cover: f32,
    // Of their penumbras.
    radius: f32,
    // The change of the cover over a cell.
    gradient: vec2f,
}

// `weight` is the cell's, and its change with x and y.
fn add_cell(around: ptr<function, Around>, receiver: Receiver, level: MapLevel, cell: vec2i, weight: vec3f) {
    let at = (level.first + cell_number(level, cell)) * CELL_ENTRIES;
    var colors = vec4u(0);
    if SHEER {
        colors = load_caster_map(at + 1);
    }
    let layers = unpack_layers(load_caster_map(at), colors);

    // What does not rise above the receiver's own planes casts nothing on it.
    let offset = (vec2f(cell) + 0.5) * level.side - receiver.at;
    let sparse = saturate(1 - 2 * layers.cover);
    let leeway = LEEWAY * (level.side - 0.5) + SPARSE_LEEWAY * (level.side - 1) * sparse * sparse;
    let rise = max(
        dot(receiver.face, offset) + dot(abs(receiver.face), vec2f(1)) * leeway,
        dot(receiver.rounded, offset) + dot(abs(receiver.rounded), vec2f(1)) * leeway,
    );
    let ramp = 0.3 * level.side * receiver.diagonal + 1e-4 * abs(receiver.depth);
    let plane = select(vec4f(-1e9), receiver.depth + rise + 0.3 * ramp, receiver.casts);
    let counts = saturate((layers.depth - plane) * (1 / ramp)) * f32(in_map(level, cell));

    let cover = counts * layers.cover;
    let radii = clamp((layers.depth - receiver.depth) * receiver.spread, vec4f(0), vec4f(2 * radius_of(level)));
    (*around).cover += dot(cover, vec4f(1)) * weight.x;
    (*around).gradient += dot(cover, vec4f(1)) * weight.yz;
    (*around).radius += dot(cover, radii) * weight.x;
    if SHEER {
        (*around).shadow += counts * layers.channels * weight.x;
    }
}

// A quadratic B-spline over nine cells.
fn casters_around(receiver: Receiver, level: MapLevel) -> Around {
    let place = receiver.at / level.side;
    let cell = vec2i(floor(place));
    let along = place - floor(place);
    let before = (1 - along) * (1 - along) / 2;
    let beyond = along * along / 2;
    let middle = 1 - before - beyond;
    let changes = mat2x3f(vec3f(along.x - 1, 1 - 2 * along.x, along.x), vec3f(along.y - 1, 1 - 2 * along.y, along.y));
    var around: Around;
    var rows = mat2x3f(vec3f(before.y, middle.y, beyond.y), changes[1]);
    for (var row = -1; row <= 1; row++) {
        let down = vec3f(rows[0].xx, rows[1].x);
        add_cell(&around, receiver, level, cell + vec2i(-1, row), vec3f(before.x, changes[0].x, before.x) * down);
        add_cell(&around, receiver, level, cell + vec2i(0, row), vec3f(middle.x, changes[0].y, middle.x) * down);
        add_cell(&around, receiver, level, cell + vec2i(1, row), vec3f(beyond.x, changes[0].z, beyond.x) * down);
        rows = mat2x3f(rows[0].yzx, rows[1].yzx);
    }
    // The filter is round, but a penumbra takes the light's width across its edge. With no edge, the mean serves.
    let across = dot(around.gradient, receiver.aside);
    let drawn_out = (across * across + 1e-6 * (receiver.secant - 1)) / (dot(around.gradient, around.gradient) + 1e-6);
    around.radius *= sqrt((1 + drawn_out) / receiver.secant);
    // A little more, so that rounded covers leave no light in an umbra.
    around.shadow = saturate(select(vec3f(around.cover), around.shadow, SHEER) * 1.003);
    return around;
}

// One cell, two levels up, holds all that a level's spline reads.
fn is_clear(receiver: Receiver, level: MapLevel) -> bool {
    let above = next_level(next_level(level));
    let cell = vec2i(floor(receiver.at / above.side));
    let words = load_caster_map((above.first + cell_number(above, cell)) * CELL_ENTRIES);
    return !in_map(above, cell) | all(words == vec4u(0));
}

// `footprint` is the radius that the sharp shadow's own samples smooth over.
fn soft_shadow(receiver: Receiver, sharp: vec3f, footprint: f32, is_wanted: bool) -> vec3f {
    let widest_spread = receiver.spread * sqrt(receiver.secant);
    let most = (bitcast<f32>(job.top) - bitcast<f32>(job.base) - receiver.depth) * widest_spread;
    let widest = select(0, bitcast<f32>(job.widest), is_wanted);
    var level = first_level();
    // The radius that the shadow so far stands for.
    var reached = NARROWEST;
    var is_passing = level.side <= widest;
    while is_passing {
        let is_fine = radius_of(level) < footprint;
        is_passing = is_fine | is_clear(receiver, level);
        if is_passing {
            reached = select(radius_of(level), NARROWEST, is_fine);
            level = next_level(level);
        }
        is_passing &= (level.side <= widest) & (reached < most);
        if !is_passing {
            break;
        }
    }

    var shadow = sharp;
    var last = sharp;
    // What casters with no wider penumbra have taken. Farther ones can only add to it.
    var least = vec3f(0);
    while (level.side <= widest) & (reached < most) & (smallest(least) < 0.998) {
        let around = casters_around(receiver, level);
        let blur = saturate((around.radius / max(around.cover, 1e-12) - reached) / (radius_of(level) - reached));
        // The samples of the first levels can miss a wire. The step then waits for a level that has seen it.
        let is_known = (around.cover > 0) | (level.side >= 4);
        least = select(least, max(least, shadow * (1 - blur)), is_known);
        shadow = clamp(shadow + (around.shadow - last) * blur, least, vec3f(1));
        last = select(last, around.shadow, is_known);
        reached = radius_of(level);
        level = next_level(level);
        if (level.side > widest) | (reached >= most) | (smallest(least) >= 0.998) {
            break;
        }
    }
    return shadow;
}

// The six sides of a cube share a direction near their edges, and their shares add up to 1.
fn share_of(position: vec3f) -> f32 {
    let offset = abs(position - light_eye.position.xyz);
    let sides = vec4f(offset, project(light_eye, position).w) / max(largest(offset), 1e-30);
    let shares = saturate(sides * 10 - 9);
    return select(1, shares.w / max(sum(shares.xyz), 1), job.is_side != 0);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let fragment = fragment_at(index);
    let points = receiving_points(fragment, shape_at(index, fragment));
    let sharp = 1 - light_left(load_shadows((index + 1) * look.shadow_count - 1));
    let share = share_of(points.position);
    let is_wanted = points.takes & !points.is_averted & (share > 0) & (fragment.weight > 0);

    let receiver = receiver_of(points);
    let x = points.x / f32(SEGMENT) - receiver.at.x;
    let y = points.y - receiver.at.y;
    let shadow = soft_shadow(receiver, sharp, sqrt(dot(x, x) + dot(y, y)) * 0.75, is_wanted);
    let address = index * look.shadow_count + job.light;
    let before = select(load_shadows(address), UNSHADOWED, job.is_first != 0);
    store_shadows(address, pack_soft_shadow(light_left(before) - share * shadow));
}
