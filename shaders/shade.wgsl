// Fragments to colours: texture and light, once per pixel and visible polygon.
// One invocation for some tasks. A task is fragments of one polygon, which share its set-up: a single one or a run.

import package::filter::grid::{FOR_COLOR, Footprint};
import package::host::{
    BATCH_STEP, GROUP_SIZE, NONE, ROLE_BASE, SHOW_LEVEL, SHOW_MATTE, TAKES_MAPPED, TAKES_PLAIN, TONE_UNBOUNDED,
    TRIANGLE_MATERIAL, Live, Refinement, unpack_id,
};
import package::lib::bend::{bend_at, mix_bends};
import package::lib::detail::{list_refinement, lobe_error, pieces_for, refinement_at};
import package::lib::edge_id::is_edge;
import package::lib::fragment::Fragment;
import package::lib::fragment_shape::shape_at;
import package::lib::fragment_table::fragment_at;
import package::lib::heat::heat;
import package::lib::light::Arrived;
import package::lib::lighting::light_on;
import package::lib::math::{largest, sum};
import package::lib::paint::map_footprint;
import package::lib::pixel::pack_pixel;
import package::lib::placement::find_placement;
import package::lib::point::Point;
import package::lib::respond::{Response, respond, shine_of};
import package::lib::seen::{Seen, afresh, point_on, see, see_afresh};
import package::lib::shaded::{Shaded, Unevenness, glass_flags, is_cell_for_pixel, shaded_with, with_edge_line};
import package::lib::shape::{WHOLE_PIXEL, Shape, part_of_pixel, piece_of, weights_in};
import package::lib::surface::{Surface, is_phong, surface_at};
import package::lib::texture::{filter_for_part, plan_for};
import package::lib::triangle::Weights;
import package::lib::work::{Invocation, batch_of, look, whole_batch, work};
import package::variant::{
    BAKE, BASE_MAP, BENDS, COAT, EDGE_LINES, FOR_GPU, LAYERED, LIT, REFINES, SHARP, SHOW, TONE, job,
};
@if(LAYERED) import package::lib::layered_color::{alpha_of, keep_color};
@if(!LAYERED) import package::lib::opaque_color::{alpha_of, keep_color};
@if(BAKE) import package::tables::{load_live_sources, store_live_fragments};

struct Job {
    // TAKES_PLAIN, TAKES_MAPPED or both.
    takes: u32,
    // In each task.
    fragments: u32,
    // Whether they are shaded again in pieces, and if so from which list. See `detail.wgsl`.
    is_refining: u32,
    has_many: u32,
}

fn unevenness_of(seen: Seen, surface: Surface, weights: Weights, point: Point, light: Arrived) -> Unevenness {
    let across = seen.normals * weights.per_x;
    let down = seen.normals * weights.per_y;
    let turns = vec2f(dot(across, across), dot(down, down));
    let roughness = clamp(surface.roughness, 0.04, 1);
    var alpha2 = (roughness * roughness) * (roughness * roughness);
    if is_phong(seen.material) {
        alpha2 = 2 / (surface.shininess + 2);
    }
    let shine = shine_of(seen.material, surface, light);
    var uneven = Unevenness(turns + 6 * point.bumps, alpha2, shine, 0);
    if COAT {
        let finish = light.finish;
        let coat = Unevenness(turns + 6 * finish.coat_bumps, finish.coat_alpha2, largest(light.coat) * finish.coat, 0);
        if lobe_error(coat) > lobe_error(uneven) {
            uneven = coat;
        }
    }
    uneven.turns = select(vec2f(0), uneven.turns, seen.is_lit);
    return uneven;
}

// `step` is the fragment's place in its run. The layered path has none.
fn shade(painted: Seen, weights: Weights, index: u32, step: u32, alpha: f32) -> Shaded {
    let surface = surface_at(painted.material, painted.paint, weights);
    let seen = afresh(painted, 1u);
    if !LIT {
        return shaded_with(seen, surface, Response(), Arrived(), alpha);
    }
    let point = point_on(seen, surface, weights, select(step, 0, LAYERED));
    let light = light_on(seen, surface, weights, point, index);
    var shaded = shaded_with(seen, surface, respond(seen.material, surface, light), light, alpha);
    if REFINES {
        shaded.uneven = unevenness_of(seen, surface, weights, point, light);
        shaded.uneven.light = shaded.brightness;
    }
    if BENDS {
        shaded.bend = bend_at(seen.material, point, light.finish.thickness, surface.roughness, seen.side, alpha);
    }
    return shaded;
}

// Puts a texture's level or a matte in place of the colour, if that is what is shown.
fn show(shaded: ptr<function, Shaded>, id: u32, map: vec4u, footprint: Footprint, alpha: f32) {
    if SHOW == SHOW_LEVEL {
        let color = select(heat(plan_for(map, footprint, FOR_COLOR).level / 8), vec3f(0.2), map.z == 0);
        (*shaded).color = color * (1 - (*shaded).through) / max(alpha, 1e-4);
    } else if SHOW == SHOW_MATTE {
        let order = find_placement(unpack_id(id).triangle, true, look.placement_count).order;
        let is_chosen = order >= look.matte.x && order < look.matte.y;
        (*shaded).through = vec3f(sum((*shaded).through) / 3);
        (*shaded).color = f32(is_chosen) * (1 - (*shaded).through) / max(alpha, 1e-4);
    }
}

// The mean so far, with one more piece, which has that share in it.
fn gathered(mean: Shaded, piece: Shaded, share: f32) -> Shaded {
    if !REFINES || share == 1 {
        return piece;
    }
    let gain = mix(mean.response.gain, piece.response.gain, share);
    let response = Response(gain, mix(mean.response.offset, piece.response.offset, share), piece.response.passing);
    let color = mix(mean.color, piece.color, share);
    let bend = mix_bends(mean.bend, piece.bend, share);
    return Shaded(color, mix(mean.through, piece.through, share), response, bend, piece.brightness, piece.uneven);
}

fn finish(seen: Seen, fragment: Fragment, index: u32, weights: Weights, shape: Shape, alpha: f32, whole: Shaded) {
    var shaded = whole;
    let footprint = map_footprint(seen.material, seen.material.base_map, ROLE_BASE, seen.paint, weights);
    show(&shaded, fragment.id, seen.material.base_map, footprint, alpha);
    let glass = glass_flags(seen);
    shaded = with_edge_line(shaded, fragment.id);
    if BAKE {
        let source = select(load_live_sources(seen.triangle.kind & TRIANGLE_MATERIAL).x, NONE, EDGE_LINES && is_edge(fragment.id));
        let response = shaded.response;
        let sides = vec4f(footprint.per_x, footprint.per_y);
        let pixel = pack_pixel(fragment.pixel);
        let is_lit = u32(seen.is_lit);
        let live = Live(
            response.gain, source, response.offset, is_lit, sides, footprint.at, shape.center, shape.sides, pixel, glass,
        );
        store_live_fragments(index, live);
        shaded.color = select(vec3f(0), shaded.color, source == NONE);
    }
    keep_color(index, fragment, shaded.color, shaded.through, alpha, glass, shaded.bend);
}

fn shade_task(task: Refinement, is_refining: bool) {
    let first = fragment_at(task.fragment);
    if LAYERED && first.weight == 0 {
        return;
    }
    var seen = see(first, is_refining);
    var shape = shape_at(task.fragment, first);
    if SHARP && BASE_MAP && is_cell_for_pixel(seen) {
        shape = WHOLE_PIXEL;
    }

    // One loop goes through either the fragments, or the pieces of one.
    let pieces = vec2f(vec2i(vec2u(task.across, task.down)));
    let count = job.fragments * task.across * task.down;
    var total: Shaded;
    var piece = vec2f(0);
    var nth = 0u;
    while nth < count {
        let along = select(nth, 0, is_refining);
        let index = task.fragment + along;
        let fragment = Fragment(first.id, first.pixel + vec2u(along, 0), first.weight, first.words);
        if FOR_GPU {
            seen = see_afresh(first, is_refining, nth);
        }
        let right = f32(i32(along));
        let alpha = alpha_of(first);
        let own_shape = piece_of(shape, piece, pieces);
        filter_for_part(part_of_pixel(own_shape), 1.0);
        let weights = weights_in(seen.edges, right, own_shape);
        var shaded = shade(seen, weights, index, along, alpha);
        if BAKE && is_refining && TONE != TONE_UNBOUNDED {
            // An address map applies the tone map to the mean, to which a piece must add no more than white.
            let offset = shaded.response.offset;
            shaded.response.gain *= step(offset, vec3f(1));
            shaded.response.offset = min(offset, vec3f(1));
        }
        total = gathered(total, shaded, 1 / (piece.y * pieces.x + piece.x + 1));
        if REFINES && !is_refining {
            list_refinement(index, pieces_for(shaded.uneven, part_of_pixel(shape) * alpha));
        }
        nth++;
        if !is_refining || nth == count {
            if FOR_GPU && BAKE {
                seen = see_afresh(first, is_refining, nth + 1);
            }
            finish(seen, fragment, index, weights_in(seen.edges, right, shape), shape, alpha, total);
        }
        if is_refining {
            piece = select(piece + vec2f(1, 0), vec2f(0, piece.y + 1), piece.x + 1 == pieces.x);
        }
        if nth == count {
            break;
        }
    }
}

// A bit for each task of the batch that this run is for.
fn due_in(batch: vec2u) -> u32 {
    var due = whole_batch(batch);
    let count = select(countOneBits(due), 0, FOR_GPU || job.takes == (TAKES_PLAIN | TAKES_MAPPED));
    for (var nth = 0u; nth < count; nth++) {
        let id = fragment_at(work.first + (batch.x + nth * BATCH_STEP) * job.fragments).id;
        due ^= u32(job.takes != select(TAKES_PLAIN, TAKES_MAPPED, unpack_id(id).is_mapped != 0)) << nth;
    }
    return due;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let batch = batch_of(invocation);
    let is_refining = REFINES && job.is_refining != 0;
    var due = due_in(batch);
    while due != 0 {
        let nth = batch.x + firstTrailingBit(due) * BATCH_STEP;
        var task = Refinement(work.first + nth * job.fragments, 1, 1);
        if is_refining {
            task = refinement_at(job.has_many != 0, nth);
        }
        shade_task(task, is_refining);
        due &= due - 1;
        if FOR_GPU || due == 0 {
            break;
        }
    }
}
