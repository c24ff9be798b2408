// A light's lists are worked through in rounds, so that no invocation has a long one.

import package::host::CASTERS_PER_ROUND;
import package::tables::load_lists;

// The first span that a round takes of a segment's list, and the end.
fn casters_of(segment: u32, round: u32) -> vec2u {
    let list = load_lists(segment);
    return list.x + min(vec2u(round, round + 1) * CASTERS_PER_ROUND, vec2u(list.y));
}
