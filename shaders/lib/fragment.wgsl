// For the passes that have one invocation per fragment.

struct Fragment {
    id: u32,
    pixel: vec2u,
    // The weight of an opaque fragment, or the alpha of a layered one.
    amount: f32,
    // False for the later parts of a polygon in its pixel.
    is_first: bool,
}

// The four fragments of a run share the entry of the first.
fn load_fragment(index: u32) -> Fragment {
    let along = select(0, index % SEGMENT, index < work.runs_end);
    let entry = load_fragments(index - along);
    return Fragment(entry.x, unpack_pixel(entry.y + along), bitcast<f32>(entry.z), entry.w == index - along);
}

fn center_of(pixel: vec2u) -> vec2f {
    return vec2f(vec2i(pixel)) + 0.5;
}
