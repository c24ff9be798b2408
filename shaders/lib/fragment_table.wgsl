// For the passes that have one invocation per fragment.

import package::host::SEGMENT;
import package::lib::fragment::{Fragment, unpack_fragment};
import package::lib::work::work;
import package::tables::load_fragments;

// The four fragments of a run share the entry of the first.
fn fragment_at(index: u32) -> Fragment {
    let along = select(0, index % SEGMENT, index < work.runs_end);
    return unpack_fragment(load_fragments(index - along) + vec4u(0, along, 0, 0));
}

fn center_of(pixel: vec2u) -> vec2f {
    return vec2f(vec2i(pixel)) + 0.5;
}
