// A light's sorted lists to the first level of its caster map, from four samples a cell. One invocation per cell.

import package::host::{CASTERS_PER_ROUND, FAILED, GROUP_SIZE, SEGMENT, unpack_id};
import package::lib::caster_map::{NO_DEPTHS, Layers, add_layers, depths_with, first_level, mean_layers, numbered_cell};
import package::lib::counters::counters;
import package::lib::dimming::{dimming_by, left_by, sheer_of, transmittance};
import package::lib::keep_cell::keep_cell;
import package::lib::math::{largest, smallest};
import package::lib::span::{bound_of, segment_of};
import package::lib::strip_table::strip_at;
import package::lib::volume::{caster_depths, first_of, pick};
import package::lib::work::{Invocation, item_of, light_eye};
import package::tables::{load_lists, load_sorted};
import package::variant::{SHEER, job};

struct Job {
    cells: u32,
    // A float: the depth of the farthest caster.
    base: u32,
}

// A rotated grid.
const CELL_X = vec4f(0.375, 0.875, 0.125, 0.625);
const CELL_Y = vec4f(0.125, 0.375, 0.625, 0.875);
// Lavapipe's loop turns last for lists of these lengths. What is left out of the map keeps its sharp shadow.
const LONGEST_SOLID = 12288u;
const LONGEST_SHEER = 3072u;

fn least_of(depths: vec4f) -> f32 {
    return min(smallest(depths.xyz), depths.w);
}

// Each round's share of a list is sorted by itself, so the rest of that can be passed over once it is hidden.
fn after(at: u32, first: u32, span: vec2u, hidden: f32) -> u32 {
    let next_round = first + ((at - first) / CASTERS_PER_ROUND + 1) * CASTERS_PER_ROUND;
    return select(at + 1, next_round, bitcast<f32>(bound_of(span)) <= hidden);
}

struct Solid {
    depth: vec4f,
    // Whether anything that is not opaque may lie before it.
    is_veiled: bool,
}

fn nearest_solid(first: u32, end: u32, x: vec4f, y: vec4f) -> Solid {
    var solid: Solid;
    var at = first;
    while at < end {
        let span = load_sorted(at);
        let strip = strip_at(span.x);
        let depths = caster_depths(strip, x, y);
        let sheer = SHEER && unpack_id(strip.id).is_layered != 0;
        solid.is_veiled |= sheer & any(depths > solid.depth);
        solid.depth = select(max(solid.depth, depths), solid.depth, sheer);
        at = after(at, first, span, least_of(solid.depth));
        if at >= end {
            break;
        }
    }
    return solid;
}

// All that dims a sample counts as one layer, at the nearest depth. What stops it counts as solid.
struct Veil {
    depth: vec4f,
    dimming: mat3x4f,
    solid: vec4f,
}

fn veil_before(solid: vec4f, first: u32, end: u32, x: vec4f, y: vec4f) -> Veil {
    var veil = Veil(vec4f(0), mat3x4f(), solid);
    var at = first;
    var id = 0u;
    var depths = vec4f(0);
    var waiting = vec4(false);
    // One turn for each sample that is hit, since what a caster lets through is dear to find.
    while (at < end) | any(waiting) {
        while (at < end) & !any(waiting) {
            let span = load_sorted(at);
            let strip = strip_at(span.x);
            id = strip.id;
            depths = caster_depths(strip, x, y);
            waiting = (depths > solid) & vec4(unpack_id(id).is_layered != 0);
            at = after(at, first, span, least_of(solid));
            if (at >= end) | any(waiting) {
                break;
            }
        }
        let one = first_of(waiting);
        waiting &= !one;
        let point = vec2f(pick(x, one), pick(y, one));
        let through = transmittance(sheer_of(id, point), point);
        let stops = one & vec4(largest(through) <= 0);
        let dims = one & !stops & vec4(smallest(through) < 1);
        veil.solid = select(veil.solid, max(veil.solid, depths), stops);
        veil.depth = select(veil.depth, max(veil.depth, depths), dims);
        veil.dimming += dimming_by(select(vec3f(1), through, any(dims)), dims);
        if (at >= end) & !any(waiting) {
            break;
        }
    }
    return veil;
}

fn layers_of(depth: vec4f, channels: mat3x4f) -> Layers {
    return Layers(max(depth - bitcast<f32>(job.base), vec4f(0)), channels * vec3f(1.0 / 3), channels);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let number = item_of(invocation);
    if number >= job.cells || atomicLoad(&counters[FAILED]) != 0 {
        return;
    }
    let cells = first_level().cells;
    let cell = numbered_cell(u32(cells.x), number);
    let is_inside = all(vec2u(cell) < vec2u(cells - 2));
    let list = load_lists(segment_of(light_eye, select(vec2u(0), vec2u(cell), is_inside) * vec2u(SEGMENT, 1)));
    let x = (f32(cell.x) + CELL_X) * f32(SEGMENT);
    let y = f32(cell.y) + CELL_Y;
    let solid = nearest_solid(list.x, list.x + select(0, list.y, is_inside & (list.y <= LONGEST_SOLID)), x, y);
    if !SHEER {
        let stopped = select(vec4f(0), vec4f(0.25), solid.depth > vec4f(0));
        keep_cell(0u, number, layers_of(solid.depth, mat3x4f(stopped, stopped, stopped)));
        return;
    }

    let end = list.x + select(0, list.y, solid.is_veiled & (list.y <= LONGEST_SHEER));
    let veil = veil_before(solid.depth, list.x, end, x, y);
    let shows = vec4f(veil.depth > veil.solid);
    let dimming = veil.dimming;
    let left = mat3x4f(left_by(dimming[0] * shows), left_by(dimming[1] * shows), left_by(dimming[2] * shows));
    let there = vec4f(veil.solid > vec4f(0));
    let front = layers_of(veil.depth, mat3x4f((1 - left[0]) * shows, (1 - left[1]) * shows, (1 - left[2]) * shows));
    let back = layers_of(veil.solid, mat3x4f(left[0] * there, left[1] * there, left[2] * there));
    let depths = depths_with(depths_with(NO_DEPTHS, front), back);
    var total: Layers;
    add_layers(&total, front, 0.25, depths);
    add_layers(&total, back, 0.25, depths);
    keep_cell(0u, number, mean_layers(total, depths));
}
