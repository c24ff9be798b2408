// Fragments to the paths of micro-areas. One invocation per BLOCK_ROWS segments, for the blocks that start at those.
//
// Two opaque polygons are of one surface if they meet at an edge with the same normals and paint at both its ends, show
// the same side, and have the same material and shadows. So no path crosses a silhouette, a crease or the edge of a
// shadow. A layered polygon is a surface of its own, since its fragments must stay apart for the resolve.

import package::areas::area::{BLOCK_ROWS, PHASES, list_of, new_path, phase_of, stir};
import package::host::{
    GROUP_SIZE, MATERIAL_PHONG, NONE, SEGMENT, TRIANGLE_MATERIAL, TRIANGLE_WIDE, Member, pack_member, unpack_id,
};
import package::lib::fragment_table::fragment_at;
import package::lib::normal::{has_direction, unpack_direction};
import package::lib::pixel::{pack_pixel, unpack_pixel};
import package::lib::triangle::{Triangle, face_normal, triangle_at};
import package::lib::work::{Invocation, eye, item_of, work};
import package::tables::{load_materials, store_areas};
import package::variant::{LAYERED, LIGHT_RATE, PAINTS, SHADOWS};
@if(LAYERED) import package::areas::layered_block::{
    STREAMS, STREAM_WIDTH, current_fragment, enter_block, leave_block, note_member, pass_fragments, segment_pixel,
};
@if(!LAYERED) import package::areas::opaque_block::{
    STREAMS, STREAM_WIDTH, current_fragment, enter_block, leave_block, note_member, pass_fragments, segment_pixel,
};
@if(SHADOWS) import package::tables::load_signs;
@if(LAYERED) import package::tables::store_signs;

// So many scraps of a block are gathered at a time.
const SCRAPS = 8u;
// Of a triangle's normals, in radians. Less never glints.
const LEAST_SPREAD = 0.1;
const ONE_WEIGHT = 1u << 24;

// A polygon's fragments that have the same shadows.
struct Scrap {
    id: u32,
    shadows: u32,
    // By plot and phase. None leads yet.
    members: array<u32, 8>,
    // The number of one scrap of its surface.
    surface: u32,
    // For each edge, a number that the neighbour across it has the negative of.
    edges: vec3u,
}

// Only fixed loops index them, so they stay in registers.
var<private> scraps: array<Scrap, SCRAPS>;
var<private> scrap_count: u32;

fn place_in_block(pixel: vec2u) -> u32 {
    return pixel.x / 2 * 4 + phase_of(pixel);
}

// Takes a stream's next fragment, if there is room for its polygon. Returns whether it may have more for these scraps.
fn take(stream: u32) -> bool {
    let start = vec2u(stream * STREAM_WIDTH % SEGMENT, stream * STREAM_WIDTH / SEGMENT);
    let index = current_fragment(stream);
    let fragment = fragment_at(index);
    let shadows = select(0, load_signs(index), SHADOWS);
    var nth = scrap_count;
    for (var i = 0u; i < SCRAPS; i++) {
        // The parts of a clipped polygon can be two layered fragments of one pixel.
        let is_free = !LAYERED || scraps[i].members[place_in_block(start)] == 0;
        nth = select(nth, i, (scraps[i].id == fragment.id) & (!SHADOWS || scraps[i].shadows == shadows) & is_free);
    }
    // A polygon's later parts in a layered pixel are not shaded.
    let counts = (index != NONE) & (!LAYERED || fragment.weight > 0);
    let passes = (index != NONE) & (!counts | (nth < SCRAPS));
    nth = select(SCRAPS, nth, counts);

    // A run is taken at once, unless its shadows may differ.
    let is_run = !LAYERED && !SHADOWS && index < work.runs_end;
    for (var i = 0u; i < SCRAPS; i++) {
        scraps[i].id = select(scraps[i].id, fragment.id, i == nth);
        scraps[i].shadows |= select(0, shadows, i == nth);
    }
    for (var along = 0u; along < STREAM_WIDTH; along++) {
        let is_here = is_run | (fragment.pixel.x % STREAM_WIDTH == along);
        let member = select(0, pack_member(Member(index + select(0, along, is_run), fragment.weight, 0)), is_here);
        for (var i = 0u; i < SCRAPS; i++) {
            scraps[i].members[place_in_block(start + vec2u(along, 0))] |= select(0, member, i == nth);
        }
    }
    scrap_count += u32((nth == scrap_count) & (nth < SCRAPS));
    if LAYERED && nth < SCRAPS {
        store_signs(index, 0u);
    }
    pass_fragments(stream, select(0, select(1, STREAM_WIDTH, is_run), passes));
    return passes & (current_fragment(stream) != NONE);
}

// Written out, so that each stream touches only the members of its own pixels. Their loads also wait together.
fn take_from_each() -> bool {
    var has_more = take(0u);
    if STREAMS > 1 {
        has_more |= take(1u);
    }
    if STREAMS > 2 {
        has_more |= take(2u) | take(3u);
    }
    if STREAMS > 4 {
        has_more |= take(4u) | take(5u) | take(6u) | take(7u);
    }
    return has_more;
}

// Until each stream has ended, or come to a polygon for which there is no room.
fn collect() {
    for (var i = 0u; i < SCRAPS; i++) {
        scraps[i] = Scrap(NONE, 0, array<u32, 8>(), i, vec3u(1));
    }
    scrap_count = 0;
    var has_more = !is_block_done();
    while has_more {
        has_more = take_from_each();
        if !has_more {
            break;
        }
    }
}

fn is_block_done() -> bool {
    var least = NONE;
    for (var stream = 0u; stream < STREAMS; stream++) {
        least = min(least, current_fragment(stream));
    }
    return least == NONE;
}

// Whether its normal turns by more than its highlight is wide, as on a polished wire. Its neighbours' light is then no
// more like its own than across a crease.
fn is_glinting(triangle: Triangle) -> bool {
    let words = triangle.normals;
    let mean = (unpack_direction(words.x) + unpack_direction(words.y) + unpack_direction(words.z)) / 3;
    let material = load_materials(triangle.kind & TRIANGLE_MATERIAL);
    let alpha = material.roughness * material.roughness;
    let alpha2 = select(alpha * alpha, 2 / (material.shininess + 2), (material.flags & MATERIAL_PHONG) != 0);
    return 1 - dot(mean, mean) > max(alpha2, LEAST_SPREAD * LEAST_SPREAD);
}

fn edges_of(id: u32, shadows: u32) -> vec3u {
    let triangle = triangle_at(eye, unpack_id(id).triangle);
    let words = triangle.normals;
    // Without normals, only a polygon in the same plane goes on smoothly.
    let plane = vec3u(vec3i(round(face_normal(triangle) * 500) + 512)) << vec3u(0, 10, 20);
    let is_flat = !has_direction(words.x) | !has_direction(words.y) | !has_direction(words.z);
    var corners = stir(vec3u(shadows), vec3u((triangle.kind & TRIANGLE_MATERIAL) * 2 + unpack_id(id).is_back));
    corners = stir(corners, select(words, vec3u(plane.x | plane.y | plane.z), is_flat));
    if PAINTS {
        corners = stir(corners, triangle.vertices);
    } else {
        // A mesh need not share its vertices.
        let rows = transpose(triangle.positions);
        corners = stir(stir(stir(corners, bitcast<vec3u>(rows[0])), bitcast<vec3u>(rows[1])), bitcast<vec3u>(rows[2]));
    }
    // Or corners that differ only in a sign would differ alike on any polygon.
    corners = stir(stir(stir(corners, vec3u(1)), vec3u(2)), vec3u(3));
    return select(corners - corners.yzx, vec3u(1), ((triangle.kind & TRIANGLE_WIDE) != 0) | (!is_flat & is_glinting(triangle)));
}

// Gives the scraps that meet, at once or through others, the same surface.
fn join(count: u32) {
    var nth = 0u;
    while (nth < count) & (count > 1) {
        var own = vec2u(0);
        for (var i = 0u; i < SCRAPS; i++) {
            own = select(own, vec2u(scraps[i].id, scraps[i].shadows), i == nth);
        }
        let edges = edges_of(own.x, own.y);
        let wanted = 0 - edges;
        var met = 0u;
        for (var i = 0u; i < SCRAPS - 1; i++) {
            let other = scraps[i].edges;
            let meets = any((other == wanted) | (other == wanted.yzx) | (other == wanted.zxy));
            met |= select(0, 1u << scraps[i].surface, meets);
        }
        for (var i = 0u; i < SCRAPS; i++) {
            scraps[i].surface = select(scraps[i].surface, nth, ((met >> scraps[i].surface) & 1) != 0);
            scraps[i].edges = select(scraps[i].edges, edges, i == nth);
        }
        nth++;
        if nth == count {
            break;
        }
    }
}

// From each pixel's heaviest `Member`, and the weight of all. Of those that weigh the most, the first leads.
fn plot_of(heaviest: vec4u, weights: vec4u) -> vec4u {
    let claims = heaviest / ONE_WEIGHT * 4 + 3 - PHASES;
    let leads = (claims == vec4u(max(max(claims.x, claims.y), max(claims.z, claims.w)))) & (weights > vec4u(0));
    return heaviest % ONE_WEIGHT + weights * ONE_WEIGHT + select(vec4u(0), vec4u(pack_member(Member(0, 0, 1))), leads);
}

// An opaque path is heavy if it has a map; the others get a shader that reads none. Layered ones mostly have one,
// and are heavy if a plot is over half full.
fn is_heavy(id: u32, fullest: u32) -> bool {
    if LAYERED {
        return fullest > LIGHT_RATE / 2;
    }
    return unpack_id(id).is_mapped != 0;
}

fn list_paths() {
    // A bit for each surface.
    var due = 0u;
    for (var i = 0u; i < SCRAPS; i++) {
        due |= select(0, 1u << scraps[i].surface, scraps[i].id != NONE);
    }
    while due != 0 {
        let surface = firstTrailingBit(due);
        var heaviest: array<vec4u, 2>;
        var weights: array<vec4u, 2>;
        var id = 0u;
        for (var i = 0u; i < SCRAPS; i++) {
            let own = vec4u(select(0, NONE, scraps[i].surface == surface));
            id = select(id, scraps[i].id, i == surface);
            let m = scraps[i].members;
            let members = array(vec4u(m[0], m[1], m[2], m[3]) & own, vec4u(m[4], m[5], m[6], m[7]) & own);
            heaviest = array(max(heaviest[0], members[0]), max(heaviest[1], members[1]));
            weights = array(weights[0] + members[0] / ONE_WEIGHT, weights[1] + members[1] / ONE_WEIGHT);
        }
        for (var i = 0u; i < BLOCK_ROWS * SEGMENT; i++) {
            let pixel = vec2u(i % SEGMENT, i / SEGMENT);
            note_member(pixel, heaviest[pixel.x / 2][phase_of(pixel)]);
        }
        let pixels = vec2u(dot(min(weights[0], vec4u(1)), vec4u(1)), dot(min(weights[1], vec4u(1)), vec4u(1)));
        let has = pixels > vec2u(0);
        let right = plot_of(heaviest[1], weights[1]);
        let at = new_path(list_of(1 + u32(all(has)), is_heavy(id, max(pixels.x, pixels.y))));
        store_areas(at, select(right, plot_of(heaviest[0], weights[0]), has.x));
        if all(has) {
            store_areas(at + 1, right);
        }
        due &= due - 1;
        if due == 0 {
            break;
        }
    }
}

// Whether the second segment is the lower one of the first's block. `place` lists those one after the other.
fn is_below(upper: u32, lower: u32) -> bool {
    let pixel = unpack_pixel(upper);
    return BLOCK_ROWS == 2 && ((pixel.y % 2 == 0) & (lower == pack_pixel(pixel + vec2u(0, 1))));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    var segment = item * BLOCK_ROWS;
    let end = min(segment + BLOCK_ROWS, work.end);
    segment += u32((segment > 0) & is_below(segment_pixel(segment - 1), segment_pixel(segment)));
    var is_done = true;
    while !is_done | (segment < end) {
        if is_done {
            let pixel = segment_pixel(segment);
            let rows = 1 + u32((segment + 1 < work.end) & is_below(pixel, segment_pixel(segment + 1)));
            enter_block(segment, rows);
            segment += rows;
        }
        collect();
        if !LAYERED {
            join(scrap_count);
        }
        list_paths();
        is_done = is_block_done();
        if is_done {
            leave_block();
        }
        if is_done & (segment >= end) {
            break;
        }
    }
}
