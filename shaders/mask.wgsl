// Opaque spans to fragments, with depth per sample. One team per part of a queued segment.
// Reads the segment's spans, nearest first, or what `mask_chunks` found of a long list. Writes one fragment per pixel
// and visible polygon, weighted by its mask.

import package::host::{FRAGMENTS, GROUP_SIZE, NONE, OPAQUE_SEGMENTS, unpack_second_moments, unpack_task};
import package::lib::allocate::{allocate, capacity_of};
import package::lib::fragment::{WHOLE, pack_fragment};
import package::lib::moments::moment_words;
import package::lib::pattern::SAMPLES;
import package::lib::samples::{
    NOBODY, OWN_ROWS, PIXELS, QUARTERS, ROWS, Owners, Samples, Share, contest, cover_all, first_chunk_row, no_samples,
    row_position, share_of,
};
import package::lib::work::{Invocation, item_of, work};
import package::tables::{load_opaque_segments, load_sorted, store_fragments, store_shares};
import package::variant::{FROM_CHUNKS, PARTS, SHARP, TEAM};
@if(IN_TEAMS) import package::lib::team::pool_owners;
@if(!IN_TEAMS) import package::lib::alone::pool_owners;
@if(FROM_CHUNKS) import package::tables::load_chunk_samples;

var<storage> queues: array<u32>;

fn merge_row(samples: ptr<function, Samples>, first: u32, row: u32) {
    let depth = bitcast<vec4i>(load_chunk_samples((first + row) * 2));
    contest(samples, row, depth, bitcast<vec4i>(load_chunk_samples((first + row) * 2 + 1)), vec4(true));
}

fn merge_four_rows(samples: ptr<function, Samples>, first: u32, row: u32) {
    merge_row(samples, first, row);
    merge_row(samples, first, row + 1);
    merge_row(samples, first, row + 2);
    merge_row(samples, first, row + 3);
}

// `chunks` are the first and their number.
fn merge_chunks(chunks: vec2u, share: Share) -> Samples {
    var samples = no_samples();
    for (var i = 0u; i < chunks.y; i++) {
        let first = first_chunk_row(chunks.x + i, share);
        if OWN_ROWS == 1 {
            merge_row(&samples, first, 0u);
        } else {
            merge_four_rows(&samples, first, 0u);
        }
        if OWN_ROWS == 16 {
            merge_four_rows(&samples, first, 4u);
            merge_four_rows(&samples, first, 8u);
            merge_four_rows(&samples, first, 12u);
        }
        if i + 1 == chunks.y {
            break;
        }
    }
    return samples;
}

fn least_in_pixel(quarters: vec4i) -> vec4i {
    let halves = select(min(quarters, quarters.yxwz), quarters, PIXELS == 4);
    return select(halves, min(halves, halves.zwxy), PIXELS == 1);
}

fn sum_in_pixel(quarters: vec4i) -> vec4i {
    let halves = select(quarters + quarters.yxwz, quarters, PIXELS == 4);
    return select(halves, halves + halves.zwxy, PIXELS == 1);
}

// Each pixel's lowest owner above `id`. Rising order makes the resolve's sums come out the same every time.
fn next_owner(all_owners: Owners, id: vec4i) -> vec4i {
    var owners = all_owners;
    let least = min(id, vec4i(NOBODY - 1)) + 1;
    // Unsigned, the distance to a lower id wraps round to more than any other.
    var gap = vec4u(NOBODY - least);
    for (var row = 0u; row < ROWS; row++) {
        gap = min(gap, vec4u(owners[row] - least));
    }
    return least_in_pixel(least + vec4i(gap));
}

// The two words of each quarter.
struct Sums {
    first: vec4i,
    second: vec4i,
}

fn add_row(sums: ptr<function, Sums>, owners: vec4i, id: vec4i, row: u32) {
    let at = row_position(row);
    let x = fract(QUARTERS + at.x);
    let a = vec2i(moment_words(vec2f(x[0], at.y)));
    let b = vec2i(moment_words(vec2f(x[1], at.y)));
    let c = vec2i(moment_words(vec2f(x[2], at.y)));
    let d = vec2i(moment_words(vec2f(x[3], at.y)));
    let own = select(vec4i(0), vec4i(-1), owners == id);
    (*sums).first += own & select(vec4i(0), vec4i(a.x, b.x, c.x, d.x), SHARP);
    (*sums).second += own & vec4i(a.y, b.y, c.y, d.y);
}

fn add_four_rows(sums: ptr<function, Sums>, owners: ptr<function, Owners>, id: vec4i, first: u32) {
    add_row(sums, (*owners)[first], id, first);
    add_row(sums, (*owners)[first + 1], id, first + 1);
    add_row(sums, (*owners)[first + 2], id, first + 2);
    add_row(sums, (*owners)[first + 3], id, first + 3);
}

// Of the samples that `id` has in each pixel.
fn moments_of(all_owners: Owners, id: vec4i) -> Sums {
    var owners = all_owners;
    var sums: Sums;
    if ROWS == 1 {
        add_row(&sums, owners[0], id, 0u);
    } else {
        add_four_rows(&sums, &owners, id, 0u);
        add_four_rows(&sums, &owners, id, 4u);
        add_four_rows(&sums, &owners, id, 8u);
        add_four_rows(&sums, &owners, id, 12u);
    }
    return Sums(sum_in_pixel(sums.first), sum_in_pixel(sums.second));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    // A team meets at a barrier, so none may leave before that.
    let is_due = item < work.count;
    let task = unpack_task(queues[u32(FROM_CHUNKS) * capacity_of(OPAQUE_SEGMENTS) + item / (PARTS * TEAM)]);
    let segment = load_opaque_segments(task.segment);
    let share = share_of(item, segment.z);
    var samples: Samples;
    if FROM_CHUNKS {
        samples = merge_chunks(select(vec2u(0), load_sorted(segment.x), is_due), share);
    } else {
        samples = cover_all(segment.x, segment.x + select(0, task.length, is_due), share);
    }
    let owners = pool_owners(samples.owners, invocation.lane);
    if !is_due || share.first_row > 0 {
        return;
    }

    // Fragments are counted first, so that one atomic makes room for them all.
    let lowest = next_owner(owners, vec4i(-1));
    var counts = vec4u(0);
    var id = lowest;
    while any(id != vec4i(NOBODY)) {
        counts += vec4u(id != vec4i(NOBODY));
        id = next_owner(owners, id);
        if all(id == vec4i(NOBODY)) {
            break;
        }
    }
    let count = (counts.x + counts.y + counts.z + counts.w) / (4 / PIXELS);
    var first = NONE;
    if count > 0 {
        first = allocate(FRAGMENTS, count);
    }
    store_shares(task.segment * PARTS + share.part, vec2u(first, count));

    if first == NONE {
        return;
    }
    var at = first;
    id = lowest;
    while at - first < count {
        let sums = moments_of(owners, id);
        for (var along = 0u; along < PIXELS; along++) {
            let quarter = along * 4 / PIXELS;
            if id[quarter] != NOBODY {
                let moments = vec2u(vec2i(sums.first[quarter], sums.second[quarter]));
                let weight = unpack_second_moments(moments.y).count * (WHOLE / SAMPLES);
                store_fragments(at, pack_fragment(u32(id[quarter]), share.pixel + along, weight, moments));
                at++;
            }
        }
        id = next_owner(owners, id);
        if at - first == count {
            break;
        }
    }
}
