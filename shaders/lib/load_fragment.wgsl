// For the passes that have one invocation per fragment.

// The four fragments of a run share the entry of the first.
fn load_fragment(index: u32) -> Fragment {
    let along = select(0, index % SEGMENT, index < work.runs_end);
    return unpack_fragment(load_fragments(index - along) + vec2u(0, along));
}

fn center_of(pixel: vec2u) -> vec2f {
    return vec2f(vec2i(pixel)) + 0.5;
}
