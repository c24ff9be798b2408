// What an address map needs of each fragment. `bake.rs` reads it back.

fn store_live(index: u32, source: u32, is_lit: bool, footprint: Footprint, response: Response) {
    store_live_fragments(index * 4, vec4u(bitcast<vec2u>(footprint.at), source, u32(is_lit)));
    store_live_fragments(index * 4 + 1, bitcast<vec4u>(vec4f(footprint.per_x, footprint.per_y)));
    store_live_fragments(index * 4 + 2, bitcast<vec4u>(vec4f(response.gain, 0)));
    store_live_fragments(index * 4 + 3, bitcast<vec4u>(vec4f(response.offset, 0)));
}
