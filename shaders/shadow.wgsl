// Fragments to shadow masks, for one view of one light. One invocation per fragment.
//
// The casters have been binned as the light sees them. There a polygon's shadow volume is its outline and all behind
// it, so a point is tested against the volumes in its segment's list. That is exact at any size of segment, and needs
// neither closed meshes nor an eye in the light.
//
// Between rounds, each sample's dimming is kept after the masks of all fragments.

import package::host::{
    DIMMING_WORDS, FRAGMENTS, GROUP_SIZE, SEGMENT, TRIANGLE_LAYERED, TRIANGLE_TRANSLUCENT, TRIANGLE_WIDE, unpack_id,
};
import package::lib::allocate::capacity_of;
import package::lib::casters::casters_of;
import package::lib::fragment::Fragment;
import package::lib::fragment_shape::shape_at;
import package::lib::fragment_table::{center_of, fragment_at};
import package::lib::math::largest;
import package::lib::pixel::{pack_pixel, unpack_pixel};
import package::lib::shadow_mask::{UNSHADOWED, pack_shadow, shadow_lit, shadow_tint};
import package::lib::shape::Shape;
import package::lib::span::{bound_of, near_of, segment_of, touch_bits};
import package::lib::strip::{Outline, Strip, depth_at, outline_of, span_ends};
import package::lib::strip_table::strip_at;
import package::lib::transmittance::transmittance_at;
import package::lib::triangle::{Edges, edges_at, project, seen_face_normal, towards_eye, triangle_at, weights_at};
import package::lib::work::{Invocation, eye, item_of, light_eye, look, work};
import package::tables::{load_shadows, load_sorted, store_shadows};
import package::variant::{COARSE, KEEPS_DIMMING, SHEER, job};

struct Job {
    // Its number among those with shadows.
    light: u32,
    round: u32,
    // Whether the light's masks are started here, and whether the round is this view's last.
    is_first: u32,
    is_last: u32,
}

// A rotated grid in the fragment's shape; the coarse mask has the centre alone.
const SAMPLE_X = select(vec4f(-0.125, 0.375, -0.375, 0.125), vec4f(0), COARSE);
const SAMPLE_Y = select(vec4f(-0.375, -0.125, 0.125, 0.375), vec4f(0), COARSE);

// In pixels. On the very edge, a sample that is lifted off its polygon could come out behind the neighbour.
const INSET = 1.0 / 32;
// In a halving of light. Sixteen bits of them are as good as black.
const DIMMING_STEPS = 4096.0;

// Four points as the light sees them.
struct Points {
    x: vec4f,
    y: vec4f,
    depth: vec4f,
    seen: vec4<bool>,
    // An opaque polygon that turns the side in view from the light is in its own shadow.
    is_averted: bool,
}

// The samples are moved into the triangle: beyond it they would dip under a concave neighbour, and be shadowed by it.
fn receiving_points(fragment: Fragment, shape: Shape) -> Points {
    let triangle = triangle_at(eye, unpack_id(fragment.id).triangle);
    var edges = edges_at(triangle.corners, center_of(fragment.pixel));
    let w = vec3f(triangle.corners[0].z, triangle.corners[1].z, triangle.corners[2].z);
    let side = select(1.0, -1.0, dot(edges.value, w) < 0);
    edges = Edges(edges.value * side, edges.per_x * side, edges.per_y * side);
    var x = shape.center.x + shape.sides.x * SAMPLE_X;
    var y = shape.center.y + shape.sides.y * SAMPLE_X + shape.sides.z * SAMPLE_Y;
    for (var i = 0u; i < 3; i++) {
        let gradient = vec2f(edges.per_x[i], edges.per_y[i]);
        let square = dot(gradient, gradient) + 1e-36;
        let outside = min(edges.value[i] + gradient.x * x + gradient.y * y - sqrt(square) * INSET, vec4f(0)) / square;
        x -= gradient.x * outside;
        y -= gradient.y * outside;
    }
    var weights: array<vec4f, 3>;
    for (var i = 0u; i < 3; i++) {
        weights[i] = max(edges.value[i] + edges.per_x[i] * x + edges.per_y[i] * y, vec4f(1e-30));
    }
    let scale = 1 / (weights[0] + weights[1] + weights[2]);

    // Lifted off the surface by a little more than rounding, which is too little to open a gap at a contact.
    let p = triangle.positions;
    let reach = abs(p[0]) + abs(p[1]) + abs(p[2]) + abs(light_eye.position.xyz) * light_eye.position.w * 4;
    var face = seen_face_normal(eye, triangle);
    // A leaf takes the light on whichever side it comes from.
    if (triangle.kind & TRIANGLE_TRANSLUCENT) != 0 && dot(face, towards_eye(light_eye, p[0])) < 0 {
        face = -face;
    }
    let lift = face * (largest(reach) + light_eye.rounding) * 3e-7;
    let a = project(light_eye, p[0] + lift);
    let b = project(light_eye, p[1] + lift) - a;
    let c = project(light_eye, p[2] + lift) - a;
    var seen: array<vec4f, 4>;
    for (var i = 0u; i < 4; i++) {
        seen[i] = a[i] + (b[i] * weights[1] + c[i] * weights[2]) * scale;
    }
    let over_w = 1 / seen[2];
    let light_x = seen[0] * over_w;
    let light_y = seen[1] * over_w;
    let band = vec4f(light_eye.band);
    let within = (light_x >= band.xxxx) & (light_y >= band.yyyy) & (light_x < band.zzzz) & (light_y < band.wwww);
    let depth = (light_eye.depth_scale * seen[3] + light_eye.depth_offset) * over_w;
    let casts = (triangle.kind & TRIANGLE_WIDE) == 0;
    let is_averted = (triangle.kind & TRIANGLE_LAYERED) == 0 && dot(face, towards_eye(light_eye, p[0])) < 0;
    return Points(light_x, light_y, depth, within & (seen[3] > vec4f(light_eye.near)) & vec4(casts), is_averted);
}

fn is_in_volume(strip: Strip, outline: Outline, x: f32, y: f32, depth: f32) -> bool {
    let ends = span_ends(outline, y);
    return ((x < ends.x) != (x < ends.y)) & (min(depth_at(strip, vec2f(x, y)), strip.nearest) > depth);
}

// Written out, since FXC cannot store to a vector by index within the loops around this.
fn in_volume(strip: Strip, points: Points) -> vec4<bool> {
    let outline = outline_of(strip, vec2f(0));
    return vec4(
        is_in_volume(strip, outline, points.x[0], points.y[0], points.depth[0]),
        is_in_volume(strip, outline, points.x[1], points.y[1], points.depth[1]),
        is_in_volume(strip, outline, points.x[2], points.y[2], points.depth[2]),
        is_in_volume(strip, outline, points.x[3], points.y[3], points.depth[3]),
    );
}

// What a caster that is not opaque lets through at one point of the light's view.
fn transmittance(id: u32, point: vec2f) -> vec3f {
    let triangle = triangle_at(light_eye, unpack_id(id).triangle);
    return transmittance_at(triangle, weights_at(edges_at(triangle.corners, point), vec2f(0)).value);
}

fn first_of(samples: vec4<bool>) -> vec4<bool> {
    return samples & !vec4(false, samples.x, samples.x | samples.y, samples.x | samples.y | samples.z);
}

fn pick(values: vec4f, one: vec4<bool>) -> f32 {
    return dot(select(vec4f(0), values, one), vec4f(1));
}

// The samples that share a segment of the light's view, and what is left of its list.
struct Visit {
    samples: vec4<bool>,
    deepest: f32,
    // As in a span.
    columns: u32,
    at: u32,
    end: u32,
}

// To the segment of the first sample that is waiting.
fn start_visit(points: Points, waiting: vec4<bool>) -> Visit {
    let cell_x = floor(points.x / f32(SEGMENT));
    let cell_y = floor(points.y);
    let cell = vec2f(pick(cell_x, first_of(waiting)), pick(cell_y, first_of(waiting)));
    let here = waiting & (cell_x == cell.xxxx) & (cell_y == cell.yyyy);
    let depths = select(vec4f(3e38), points.depth, here);
    let deepest = min(min(depths.x, depths.y), min(depths.z, depths.w));
    let bits = select(vec4u(0), touch_bits(vec4u(vec4i(points.x)) % SEGMENT), here);
    let casters = casters_of(segment_of(light_eye, vec2u(vec2i(cell)) * vec2u(SEGMENT, 1)), job.round);
    return Visit(here, deepest, bits.x | bits.y | bits.z | bits.w, casters.x, casters.y);
}

fn is_over(visit: Visit, lit: vec4<bool>) -> bool {
    return (visit.at >= visit.end) | !any(visit.samples & lit);
}

// Moves on past the next caster that is nearer to the light than some sample, or else the last, and returns its strip.
fn next_caster(visit: ptr<function, Visit>) -> u32 {
    let deepest = (*visit).deepest;
    var caster = 0u;
    while (*visit).at < (*visit).end {
        let span = load_sorted((*visit).at);
        caster = span.x;
        (*visit).at = select((*visit).at + 1, (*visit).end, bitcast<f32>(bound_of(span)) <= deepest);
        let may_cast = (bitcast<f32>(near_of(span)) > deepest) & ((span.x & (*visit).columns) != 0);
        if may_cast | ((*visit).at == (*visit).end) {
            break;
        }
    }
    return caster;
}

struct Hit {
    id: u32,
    samples: vec4<bool>,
}

// Takes the samples that opaque casters hit out of `lit`, and stops at the first other caster that hits any.
// What that one lets through is dear to find, and lavapipe would pay for it in every turn of this loop.
fn next_hit(visit: ptr<function, Visit>, points: Points, lit: ptr<function, vec4<bool>>) -> Hit {
    var hit: Hit;
    while !is_over(*visit, *lit) {
        let strip = strip_at(next_caster(visit));
        let samples = in_volume(strip, points) & (*visit).samples & *lit;
        let sheer = SHEER && unpack_id(strip.id).is_layered != 0;
        *lit &= !samples | vec4(sheer);
        hit = Hit(strip.id, samples & vec4(sheer));
        if any(hit.samples) | is_over(*visit, *lit) {
            break;
        }
    }
    return hit;
}

// Dims the samples that a caster hits, and returns those that it stops.
fn dim(dimming: ptr<function, mat3x4f>, caster: Hit, points: Points) -> vec4<bool> {
    var stopped = vec4(false);
    var hit = caster.samples;
    while any(hit) {
        let one = first_of(hit);
        hit &= !one;
        let through = transmittance(caster.id, vec2f(pick(points.x, one), pick(points.y, one)));
        let steps = round(log2(max(through, vec3f(1e-6))) * DIMMING_STEPS);
        *dimming -= mat3x4f(vec4f(one) * steps.r, vec4f(one) * steps.g, vec4f(one) * steps.b);
        stopped |= one & vec4(largest(through) <= 0);
        if !any(hit) {
            break;
        }
    }
    return stopped;
}

fn left_by(steps: vec4f) -> vec4f {
    return exp2(min(steps, vec4f(0xffff)) * (-1 / DIMMING_STEPS));
}

fn kept_dimming(at: u32) -> vec4f {
    return vec4f(vec4u(unpack_pixel(load_shadows(at)), unpack_pixel(load_shadows(at + 1))));
}

fn keep_dimming(at: u32, steps: vec4f) {
    let whole = vec4u(clamp(steps, vec4f(0), vec4f(0xffff)));
    store_shadows(at, pack_pixel(whole.xy));
    store_shadows(at + 1, pack_pixel(whole.zw));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let fragment = fragment_at(index);
    let points = receiving_points(fragment, shape_at(index, fragment));
    let address = index * look.shadow_count + job.light;
    let before = select(load_shadows(address), UNSHADOWED, job.is_first != 0);
    var lit = shadow_lit(before) & vec4(!points.is_averted);
    // Whole numbers of steps for each channel, whose sum does not depend on the order of the list.
    var dimming: mat3x4f;
    let kept = capacity_of(FRAGMENTS) * look.shadow_count + index * DIMMING_WORDS;
    if KEEPS_DIMMING && job.round > 0 {
        dimming = mat3x4f(kept_dimming(kept), kept_dimming(kept + 2), kept_dimming(kept + 4));
    }

    var waiting = points.seen & lit & vec4(fragment.weight > 0);
    while any(waiting) {
        var visit = start_visit(points, waiting);
        waiting &= !visit.samples;
        if SHEER {
            while !is_over(visit, lit) {
                let hit = next_hit(&visit, points, &lit);
                lit &= !dim(&dimming, hit, points);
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
    var tint = vec3f(1);
    if SHEER {
        let left = mat3x4f(left_by(dimming[0]), left_by(dimming[1]), left_by(dimming[2]));
        let mean = vec4f(lit) * left / max(dot(vec4f(lit), vec4f(1)), 1);
        tint = shadow_tint(before) * select(vec3f(1), mean, job.is_last != 0);
    }
    store_shadows(address, pack_shadow(lit, tint));
    if KEEPS_DIMMING {
        keep_dimming(kept, dimming[0]);
        keep_dimming(kept + 2, dimming[1]);
        keep_dimming(kept + 4, dimming[2]);
    }
}
