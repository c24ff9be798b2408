// Micro-areas to colours: light once for each area, and texture once for each pixel. One invocation for some paths.

import package::areas::area::{BLOCK_ROWS, PHASES, path_address, phase_of, plots_in};
import package::areas::plot_light::{Phased, Plot, later_groups, light_at_phase, sum_groups, together};
import package::host::{BATCH_STEP, GROUP_SIZE, Member, unpack_member};
import package::lib::bend::bend_at;
import package::lib::fragment::{WHOLE, Fragment};
import package::lib::fragment_shape::shape_at;
import package::lib::fragment_table::fragment_at;
import package::lib::light::Arrived;
import package::lib::lighting::{before_light, gloss_of};
import package::lib::paint::{color_at, unbounded};
import package::lib::respond::{Response, glow_of, respond};
import package::lib::seen::{Seen, afresh, plain_point, point_on, see, see_afresh};
import package::lib::shaded::{glass_flags, is_cell_for_pixel, shaded_with, with_edge_line};
import package::lib::shape::{WHOLE_PIXEL, Shape, part_of_pixel, sides_of};
import package::lib::surface::{Surface, base_color_at, colorless_surface_at, emissive_at};
import package::lib::texture::filter_for_part;
import package::lib::triangle::{Weights, weights_at};
import package::lib::work::{Invocation, batch_of};
import package::tables::load_areas;
import package::variant::{BASE_MAP, BENDS, COLORS, FOR_GPU, LAYERED, LIGHT_RATE, SHARP, job};
@if(LAYERED) import package::lib::layered_color::{alpha_of, keep_color};
@if(!LAYERED) import package::lib::opaque_color::{alpha_of, keep_color};

struct Job { list: u32 }

// From the first pixel of its plot.
fn place_of(phase: u32) -> vec2u {
    return vec2u(phase / BLOCK_ROWS, phase % BLOCK_ROWS);
}

// What stands for all the samples of a plot's members, from the middle of the leader's pixel.
fn plot_shape(members: vec4u, index: u32, leader: Fragment) -> Shape {
    let weights = vec4f(vec4i(members >> vec4u(24) & vec4u(127)));
    let total = weights.x + weights.y + weights.z + weights.w;
    let columns = vec4f(PHASES / BLOCK_ROWS);
    let middle = vec2f(dot(weights, columns), dot(weights, vec4f(PHASES % BLOCK_ROWS))) / total;
    let center = middle - vec2f(vec2i(place_of(phase_of(leader.pixel))));
    if total == f32(WHOLE * LIGHT_RATE) {
        return Shape(center, vec3f(2, 0, f32(BLOCK_ROWS)));
    }
    let own = shape_at(index, leader);
    let part = f32(i32(leader.weight)) / total;
    return Shape(center + own.center * part, own.sides * inverseSqrt(part));
}

fn is_filled(member: Member) -> bool {
    return !LAYERED && member.weight == WHOLE;
}

fn member_shape(seen: Seen, member: Member) -> Shape {
    // Lavapipe reads in all lanes, and each would wait for memory.
    let fragment = fragment_at(select(member.fragment, 0, is_filled(member)));
    if is_filled(member) || (SHARP && BASE_MAP && is_cell_for_pixel(seen)) {
        return WHOLE_PIXEL;
    }
    return shape_at(member.fragment, fragment);
}

// What a plot's members take from the one that leads.
struct Lead {
    fragment: Fragment,
    surface: Surface,
    // With the sides of its footprint, so that taps are planned once for all.
    weights: Weights,
}

// `offset` is its pixel from the leader's.
fn shade_member(plot_seen: Seen, lead: Lead, member: Member, offset: vec2i, lit: Response, light: Arrived) {
    var seen = plot_seen;
    let fragment = Fragment(lead.fragment.id, vec2u(vec2i(lead.fragment.pixel) + offset), member.weight, vec2u(0));
    // Vertex colours change their slope at every edge, so they are not carried over from the leader.
    if COLORS {
        seen = see(fragment_at(member.fragment), false);
    }
    // The leader's coordinates go on over the rest of the surface, but must not reach beyond it.
    if is_filled(member) {
        seen.paint = unbounded(seen.paint);
    }
    let shape = member_shape(seen, member);
    var weights = sides_of(weights_at(seen.edges, shape.center + select(vec2f(offset), vec2f(0), COLORS)), shape);
    if !COLORS {
        weights = Weights(weights.value, lead.weights.per_x, lead.weights.per_y);
    }
    var surface = lead.surface;
    surface.base = base_color_at(seen.material, seen.paint, weights);
    surface.vertex_color = color_at(seen.paint, weights.value).rgb;
    surface.emissive = emissive_at(seen.material, seen.paint, weights);

    let alpha = alpha_of(fragment_at(member.fragment));
    let glowing = Response(lit.gain, lit.offset + glow_of(surface, light), lit.passing);
    var shaded = shaded_with(seen, surface, glowing, light, alpha);
    if BENDS {
        let point = point_on(seen, surface, weights, 0u);
        shaded.bend = bend_at(seen.material, point, light.finish.thickness, surface.roughness, seen.side, alpha);
    }
    shaded = with_edge_line(shaded, fragment.id);
    keep_color(member.fragment, fragment, shaded.color, shaded.through, alpha, glass_flags(seen), shaded.bend);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let batch = batch_of(invocation);
    let plots = plots_in(job.list);
    var earlier: Phased;
    var path = batch.x;
    var nth = 0u;
    while path < batch.y {
        let members = load_areas(path_address(job.list, path) + nth);
        let leading = unpack_member(max(max(members.x, members.y), max(members.z, members.w)));
        let index = leading.fragment;
        let leader = fragment_at(index);
        var seen = see(leader, false);
        let shape = plot_shape(members, index, leader);
        let weights = sides_of(weights_at(seen.edges, shape.center), shape);
        // Or the plot's own maps would be filtered like the members of the one before.
        filter_for_part(1.0, 1.0);
        let surface = colorless_surface_at(seen.material, seen.paint, weights);
        seen = afresh(seen, 1u);
        let point = point_on(seen, surface, weights, 0u);
        // About the middle of the pixels that the last group serves.
        let shift = f32(i32(plots) - 1) * (1 - 1 / f32(LIGHT_RATE));
        let last = plain_point(seen, weights_at(seen.edges, shape.center + vec2f(shift, 0)).value);
        var light = before_light(seen, weights, point);
        let gloss = gloss_of(seen, surface, weights);
        let sums = sum_groups(&light, Plot(seen, surface, point, gloss, last, index));
        let passing = respond(seen.material, surface, light).passing;
        if nth == 0 {
            earlier = later_groups(sums);
        }
        let phased = together(sums, earlier);

        let own_shape = member_shape(seen, leading);
        let lead = Lead(leader, surface, sides_of(weights_at(seen.edges, shape.center), own_shape));
        // Shared light errs by more than a coarser level does.
        filter_for_part(part_of_pixel(own_shape), 1 / f32(2 * LIGHT_RATE));
        var due = dot(select(vec4u(0), vec4u(1, 2, 4, 8), members != vec4u(0)), vec4u(1));
        while due != 0 {
            let phase = firstTrailingBit(due);
            let member = unpack_member(dot(select(vec4u(0), members, PHASES == vec4u(phase)), vec4u(1)));
            let offset = vec2i(place_of(phase)) - vec2i(place_of(phase_of(leader.pixel)));
            let own = light_at_phase(phased, phase);
            if FOR_GPU {
                seen = see_afresh(leader, false, phase + 2);
            }
            shade_member(seen, lead, member, offset, Response(own[0], own[1], passing), light);
            due &= due - 1;
            if due == 0 {
                break;
            }
        }
        nth = select(nth + 1, 0, nth + 1 == plots);
        path += select(0, BATCH_STEP, nth == 0);
        if path >= batch.y {
            break;
        }
    }
}
