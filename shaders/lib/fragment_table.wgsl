// For the passes that have one invocation per fragment.

import package::host::SEGMENT;
import package::lib::fragment::{Fragment, unpack_fragment};
import package::lib::work::work;
import package::tables::load_fragments;

// The four fragments of a run share one entry, and the runs' entries lie together.
fn fragment_at(index: u32) -> Fragment {
    let place = select(vec2u(index, 0), vec2u(index / SEGMENT, index % SEGMENT), index < work.runs_end);
    return unpack_fragment(load_fragments(place.x) + vec4u(0, place.y, 0, 0));
}

fn center_of(pixel: vec2u) -> vec2f {
    return vec2f(vec2i(pixel)) + 0.5;
}
