// Where one shading of a fragment is not enough.
//
// Texture is filtered before it is lit, which is right only while light changes evenly with the normal. It does not
// across a highlight or a sharp reflection. Such fragments are listed, and shaded again in pieces.

import package::host::{FRAGMENTS, REFINED, Refinement, pack_refinement, unpack_refinement};
import package::lib::allocate::capacity_of;
import package::lib::counters::counters;
import package::lib::shaded::Unevenness;

// Each is a `Refinement`. Those of few pieces are listed from the start, and the others from the end, so that lanes
// keep in step.
var<storage, read_write> refinements: array<u32>;

// The error that is left alone, as a part of white on a scale near sRGB's.
const TOLERANCE = 0.01;
const MOST_PIECES = 4.0;
const FEW_PIECES = 4u;

fn lobe_error(uneven: Unevenness) -> f32 {
    let turn = (uneven.turns.x + uneven.turns.y) * (1.0 / 12);
    return min(uneven.shine, 1) * turn / (turn + uneven.alpha2);
}

// Along each side. `area` is its part of the pixel.
fn pieces_for(uneven: Unevenness, area: f32) -> vec2u {
    let turn = (uneven.turns.x + uneven.turns.y) * (1.0 / 12);
    let error = lobe_error(uneven) + min(uneven.light, 1) * turn;
    let excess = error * sqrt(area / (min(uneven.light, 1) + 0.005)) * (0.5 / TOLERANCE);
    // The error falls with the square of the pieces, once they are about as small as the lobe.
    let wanted = sqrt(excess * uneven.turns / (turn * 12 + 1e-12) * 2);
    return vec2u(vec2i(select(clamp(ceil(wanted), vec2f(1), vec2f(MOST_PIECES)), vec2f(1), excess < 1)));
}

fn refinement_address(has_many: bool, rank: u32) -> u32 {
    return select(rank, capacity_of(FRAGMENTS) - 1 - rank, has_many);
}

fn list_refinement(index: u32, pieces: vec2u) {
    let has_many = pieces.x * pieces.y > FEW_PIECES;
    if pieces.x * pieces.y > 1 {
        let rank = atomicAdd(&counters[REFINED + u32(has_many)], 1u);
        refinements[refinement_address(has_many, rank)] = pack_refinement(Refinement(index, pieces.x, pieces.y));
    }
}

fn refinement_at(has_many: bool, rank: u32) -> Refinement {
    return unpack_refinement(refinements[refinement_address(has_many, rank)]);
}
