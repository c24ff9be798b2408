// Layered masks to fragments, front to back at every sample. One invocation per pixel of a layered segment.
// Reads the segment's spans, which are sorted by their nearest depth. Where two overlap in depth, their samples are
// compared one by one, and a polygon may come in several parts. Stops once nothing shows through.

import package::host::{FRAGMENTS, GROUP_SIZE, NONE, SEGMENT};
import package::lib::allocate::allocate;
import package::lib::bits::{WORDS, WORD_BITS, Mask, both, full_mask, is_empty, without};
import package::lib::fragment::{WHOLE, pack_fragment};
import package::lib::links::{LINK_NEXT, MASK_ALPHA, MASK_BEGUN, MASK_SHAPE, link_of, mask_of};
import package::lib::mask_table::mask_at;
import package::lib::pattern::sample_position;
import package::lib::pause::{
    ask_for_time, finish, get_mask, get_word, has_time, is_finished, pause, put, put_mask, resume,
};
import package::lib::pixel::unpack_pixel;
import package::lib::strip::{depth_at, farthest_in_pixel};
import package::lib::strip_table::strip_at;
import package::lib::turns::turns;
import package::lib::work::{Invocation, item_of, work};
import package::tables::{
    load_layered_segments, load_layers, load_masks, load_walks, store_fragments, store_links, store_masks, store_walks,
};
import package::variant::{FROM_FRONT, PLAIN_APART, RESUMES};
@if(FROM_FRONT) import package::tables::load_reached;

// Less light than this is not worth looking for.
const DARK = 1.0 / 8192;

struct Walk {
    // Spans before this one have no samples left.
    first: u32,
    // The span that is nearest so far at the samples `front`, or NONE, and the next one to hold against it.
    leader: u32,
    rival: u32,
    // The fragments that were written first and last, or NONE.
    head: u32,
    last: u32,
    // No sample that is still open lets more light through than this.
    through: f32,
    front: Mask,
    open: Mask,
}

var<private> walk: Walk;
var<private> column: u32;

fn samples_left(span: u32) -> Mask {
    return mask_at(mask_of(span, column));
}

struct Plane {
    slope: vec2f,
    corner: f32,
    id: u32,
}

fn plane_of(span: vec4u, origin: vec2f) -> Plane {
    let strip = strip_at(span.x);
    return Plane(strip.slope, depth_at(strip, origin), span.z);
}

fn sample_depth(plane: Plane, at: vec2f) -> i32 {
    return bitcast<i32>(plane.corner + dot(plane.slope, at));
}

fn in_front(a: Plane, b: Plane) -> Mask {
    let wins_ties = i32(a.id < b.id);
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        for (var bit = 0u; bit < WORD_BITS; bit++) {
            let at = sample_position(word * WORD_BITS + bit);
            mask[word] |= select(0, 1u << bit, sample_depth(a, at) + wins_ties > sample_depth(b, at));
        }
    }
    return mask;
}

fn link_last(next: u32) {
    if walk.last != NONE {
        store_links(link_of(walk.last) + LINK_NEXT, next);
    }
}

// Takes the leader's front samples from it, and appends them to the pixel's fragments.
fn emit(pixel: u32, id: u32) {
    let fragment = allocate(FRAGMENTS, 1u);
    let at = mask_of(walk.leader, column);
    let alpha = bitcast<f32>(load_masks(at + MASK_ALPHA));
    let shape = load_masks(at + MASK_SHAPE);
    // Later parts of a polygon take the colour of its first, so that it is shaded once.
    let is_later = shape / MASK_BEGUN == 1;
    let words = select(vec2u(bitcast<u32>(abs(alpha)), shape), vec2u(shape - MASK_BEGUN, NONE), is_later);
    var rest = without(both(samples_left(walk.leader), walk.open), walk.front);
    // Mostly the nearest span goes whole, and is not looked at again.
    let is_passed = (walk.leader == walk.first) & is_empty(rest);
    walk.first += u32(is_passed);
    if !is_passed {
        store_masks(at + MASK_SHAPE, select(fragment % MASK_BEGUN + MASK_BEGUN, shape, is_later));
        for (var word = 0u; word < WORDS; word++) {
            store_masks(at + word, rest[word]);
        }
    }
    if fragment != NONE {
        store_fragments(fragment, pack_fragment(id, pixel, select(WHOLE, 0, is_later), words));
        for (var word = 0u; word < WORDS; word++) {
            store_links(link_of(fragment) + word, walk.front[word]);
        }
        link_last(fragment);
        walk.head = min(walk.head, fragment);
        walk.last = fragment;
    }

    let others = without(walk.open, walk.front);
    if is_empty(others) {
        walk.through *= 1 - max(alpha, 0);
    }
    if walk.through * (1 - max(alpha, 0)) < DARK && (alpha == 1 || is_empty(others)) {
        walk.open = others;
    }
    walk.leader = NONE;
}

// The first span that has open samples left leads on those, until one is found in front of it.
fn find_leader(end: u32) {
    loop {
        if !is_empty(both(samples_left(walk.first), walk.open)) | (walk.first == end - 1) | !has_time() {
            break;
        }
        walk.first++;
        turns++;
    }
    walk.front = both(samples_left(walk.first), walk.open);
    walk.leader = select(walk.first, NONE, is_empty(walk.front));
    walk.rival = walk.first + 1;
    walk.first += u32(is_empty(walk.front));
    turns += 3;
}

fn is_out_of_reach(span: u32, end: u32, far: f32) -> bool {
    return (span >= end) | (bitcast<f32>(load_layers(min(span, end - 1)).y) < far);
}

// Holds the leader against the next span that shares samples with it. If none reaches in front of it, it is emitted.
fn challenge_leader(pixel: u32, end: u32) {
    let origin = vec2f(vec2i(unpack_pixel(pixel)));
    let leader = plane_of(load_layers(walk.leader), origin);
    let far = farthest_in_pixel(leader.corner, leader.slope);
    loop {
        let shares = !is_empty(both(samples_left(min(walk.rival, end - 1)), walk.front));
        if shares | is_out_of_reach(walk.rival, end, far) | !has_time() {
            break;
        }
        walk.rival++;
        turns++;
    }
    turns += 3;
    if is_out_of_reach(walk.rival, end, far) {
        emit(pixel, leader.id);
        walk.first = select(walk.first, end, is_empty(walk.open));
    } else {
        // What beats the leader beats all that the leader has beaten, so the search need not start again.
        let rival = plane_of(load_layers(walk.rival), origin);
        let lost = both(both(samples_left(walk.rival), walk.front), in_front(rival, leader));
        if !is_empty(lost) {
            walk.leader = walk.rival;
            walk.front = lost;
        }
        walk.rival++;
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count || is_finished(item) {
        return;
    }
    column = item % SEGMENT;
    let segment = load_layered_segments(item / SEGMENT);
    let end = select(segment.x + segment.y, load_reached(item), FROM_FRONT && (segment.w != 0 || !PLAIN_APART));
    let pixel = segment.z + column;
    if RESUMES && resume(item) {
        let head = load_walks(item * 2);
        walk = Walk(get_word(), get_word(), get_word(), head, get_word(), bitcast<f32>(get_word()), get_mask(), get_mask());
    } else {
        walk = Walk(segment.x, NONE, 0, NONE, NONE, 1, Mask(), full_mask());
    }

    while (walk.first < end) & has_time() {
        if walk.leader == NONE {
            find_leader(end);
        }
        if walk.leader != NONE {
            challenge_leader(pixel, end);
        }
        if (walk.first >= end) | !has_time() {
            break;
        }
    }

    store_walks(item * 2, walk.head);
    link_last(NONE);
    if walk.first >= end {
        finish(item);
        return;
    }
    ask_for_time(f32(walk.first - segment.x) / f32(segment.y));
    if RESUMES && pause(item, 5 + 2 * WORDS) {
        put(walk.first);
        put(walk.leader);
        put(walk.rival);
        put(walk.last);
        put(bitcast<u32>(walk.through));
        put_mask(walk.front);
        put_mask(walk.open);
    }
}
