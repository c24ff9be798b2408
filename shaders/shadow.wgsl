// Fragments to shadow masks, for one view of one light. One invocation for some fragments.
//
// The casters have been binned as the light sees them. There a polygon's shadow volume is its outline and all behind
// it, so a point is tested against the volumes in its segment's list. That is exact at any size of segment, and needs
// neither closed meshes nor an eye in the light.
//
// The first round sets aside the fragments whose lists go on, and only those have later ones. Between rounds, each
// sample's dimming is kept after the masks of all fragments.

import package::host::{BATCH_STEP, CASTERS_PER_ROUND, DIMMING_WORDS, FRAGMENTS, GROUP_SIZE, NONE, SEGMENT, SET_ASIDE};
import package::lib::allocate::capacity_of;
import package::lib::casters::casters_of;
import package::lib::counters::counters;
import package::lib::dimming::{dimming_by, is_dark, left_by, sheer_of, transmittance};
import package::lib::fragment_shape::shape_at;
import package::lib::fragment_table::fragment_at;
import package::lib::pixel::{pack_pixel, unpack_pixel};
import package::lib::receiver::{Points, receiving_points};
import package::lib::shadow_mask::{UNSHADOWED, pack_shadow, shadow_lit, shadow_tint};
import package::lib::span::{bound_of, is_opaque, near_of, segment_of, touch_bits};
import package::lib::strip_table::strip_at;
import package::lib::volume::{first_of, in_volume, pick};
import package::lib::work::{Invocation, batch_of, light_eye, look};
import package::tables::{load_lists, load_shadows, load_sorted, store_shadows};
import package::variant::{FOR_GPU, HAS_ROUNDS, KEEPS_DIMMING, SHEER, job};
@if(HAS_ROUNDS) import package::tables::{load_lingering, store_lingering};

struct Job {
    // Which of a fragment's words is for it.
    light: u32,
    round: u32,
    // Whether the light's masks are started here, and whether the round is this view's last.
    is_first: u32,
    is_last: u32,
}

const LOOK_AHEAD = 3u;
// Whether casters are tested two at a time, so that they wait for memory together.
const IN_PAIRS = !SHEER && !FOR_GPU;

// The samples that share a segment of the light's view, and what is left of its list.
struct Visit {
    corner: vec2f,
    samples: vec4<bool>,
    deepest: f32,
    // As in a span.
    columns: u32,
    at: u32,
    end: u32,
    // Whether the list has more for later rounds.
    goes_on: bool,
}

// To the segment of the first sample that is waiting.
fn start_visit(points: Points, waiting: vec4<bool>) -> Visit {
    let columns = floor(points.x / f32(SEGMENT));
    let scanlines = floor(points.y);
    let home = vec2f(pick(columns, first_of(waiting)), pick(scanlines, first_of(waiting)));
    let here = waiting & (columns == home.xxxx) & (scanlines == home.yyyy);
    let depths = select(vec4f(3e38), points.depth, here);
    let deepest = min(min(depths.x, depths.y), min(depths.z, depths.w));
    let bits = select(vec4u(0), touch_bits(vec4u(vec4i(points.x)) % SEGMENT), here);
    let segment = segment_of(light_eye, vec2u(vec2i(home)) * vec2u(SEGMENT, 1));
    let casters = casters_of(segment, job.round);
    let goes_on = load_lists(segment).y > CASTERS_PER_ROUND;
    let corner = home * vec2f(f32(SEGMENT), 1);
    return Visit(corner, here, deepest, bits.x | bits.y | bits.z | bits.w, casters.x, casters.y, goes_on);
}

fn is_over(visit: Visit, lit: vec4<bool>) -> bool {
    return (visit.at >= visit.end) | !any(visit.samples & lit);
}

// Looks at the next few casters, and moves on past the first one or two that are nearer to the light than some sample, or
// else past them all. Returns their strips, or NONE.
// A loop that searched on would keep the lanes that have found one waiting.
fn next_casters(visit: ptr<function, Visit>) -> vec2u {
    let deepest = (*visit).deepest;
    var casters = vec2u(NONE);
    var after = 0u;
    var bound = 0u;
    for (var nth = 0u; nth < LOOK_AHEAD; nth++) {
        let at = (*visit).at + nth;
        let span = load_sorted(min(at, (*visit).end - 1));
        let is_next = (select(casters.x, casters.y, IN_PAIRS) == NONE) & (at < (*visit).end);
        let may_cast = is_next & (bitcast<f32>(near_of(span)) > deepest) & ((span.x & (*visit).columns) != 0);
        casters = select(casters, vec2u(span.x, casters.x), may_cast);
        after = select(after, at + 1, is_next);
        bound = select(bound, bound_of(span), is_next);
    }
    (*visit).at = select(after, (*visit).end, bitcast<f32>(bound) <= deepest);
    return casters;
}

struct Hit {
    id: u32,
    samples: vec4<bool>,
}

fn hit_by(caster: u32, points: Points) -> Hit {
    let strip = strip_at(select(caster, 0, caster == NONE));
    return Hit(strip.id, in_volume(strip, points.x, points.y, points.depth) & vec4(caster != NONE));
}

// Takes the samples that opaque casters hit out of `lit`, and stops at the first other caster that hits any.
// What that one lets through is dear to find, and lavapipe would pay for it in every turn of this loop.
fn next_hit(visit: ptr<function, Visit>, points: Points, lit: ptr<function, vec4<bool>>) -> Hit {
    var hit: Hit;
    while !is_over(*visit, *lit) {
        let casters = next_casters(visit);
        hit = hit_by(casters.x, points);
        if IN_PAIRS {
            hit.samples |= hit_by(casters.y, points).samples;
        }
        let samples = hit.samples & (*visit).samples & *lit;
        let sheer = SHEER && !is_opaque(casters.x, hit.id);
        *lit &= !samples | vec4(sheer);
        hit.samples = samples & vec4(sheer);
        if any(hit.samples) | is_over(*visit, *lit) {
            break;
        }
    }
    return hit;
}

// Dims the samples that a caster hits, and returns all that have no light left.
fn dim(dimming: ptr<function, mat3x4f>, caster: Hit, points: Points, origin: vec2f) -> vec4<bool> {
    let sheer = sheer_of(caster.id, origin);
    var hit = caster.samples;
    while any(hit) {
        let one = first_of(hit);
        hit &= !one;
        *dimming += dimming_by(transmittance(sheer, vec2f(pick(points.x, one), pick(points.y, one))), one);
        if !any(hit) {
            break;
        }
    }
    return is_dark(*dimming);
}

fn kept_dimming(at: u32) -> vec4f {
    return vec4f(vec4u(unpack_pixel(load_shadows(at)), unpack_pixel(load_shadows(at + 1))));
}

fn keep_dimming(at: u32, steps: vec4f) {
    let whole = vec4u(clamp(steps, vec4f(0), vec4f(0xffff)));
    store_shadows(at, pack_pixel(whole.xy));
    store_shadows(at + 1, pack_pixel(whole.zw));
}

fn shadow_item(item: u32) {
    let index = select(item, load_lingering(item), HAS_ROUNDS && job.round > 0);
    let fragment = fragment_at(index);
    let points = receiving_points(fragment, shape_at(index, fragment));
    let address = index * look.shadow_count + job.light;
    let before = select(load_shadows(address), UNSHADOWED, job.is_first != 0);
    var lit = shadow_lit(before) & vec4(!points.is_averted);
    var dimming: mat3x4f;
    let kept = capacity_of(FRAGMENTS) * look.shadow_count + index * DIMMING_WORDS;
    if KEEPS_DIMMING && job.round > 0 {
        dimming = mat3x4f(kept_dimming(kept), kept_dimming(kept + 2), kept_dimming(kept + 4));
    }

    var waiting = points.seen & lit & vec4(fragment.weight > 0);
    var unsure = vec4(false);
    while any(waiting) {
        var visit = start_visit(points, waiting);
        waiting &= !visit.samples;
        unsure |= visit.samples & vec4(visit.goes_on);
        if SHEER {
            while !is_over(visit, lit) {
                let hit = next_hit(&visit, points, &lit);
                lit &= !dim(&dimming, hit, points, visit.corner);
                if is_over(visit, lit) {
                    break;
                }
            }
        } else {
            next_hit(&visit, points, &lit);
        }
        if !any(waiting) {
            break;
        }
    }
    let lingers = HAS_ROUNDS && job.is_last == 0 && (job.round > 0 || any(unsure & lit));
    if HAS_ROUNDS && lingers && job.round == 0 {
        store_lingering(atomicAdd(&counters[SET_ASIDE], 1u), index);
    }
    var tint = vec3f(1);
    if SHEER {
        let left = mat3x4f(left_by(dimming[0]), left_by(dimming[1]), left_by(dimming[2]));
        let mean = vec4f(lit) * left / max(dot(vec4f(lit), vec4f(1)), 1);
        tint = shadow_tint(before) * select(mean, vec3f(1), lingers);
    }
    store_shadows(address, pack_shadow(lit, tint));
    if KEEPS_DIMMING && lingers {
        keep_dimming(kept, dimming[0]);
        keep_dimming(kept + 2, dimming[1]);
        keep_dimming(kept + 4, dimming[2]);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let batch = batch_of(invocation);
    var item = batch.x;
    while item < batch.y {
        shadow_item(item);
        item += BATCH_STEP;
        if FOR_GPU || item >= batch.y {
            break;
        }
    }
}
