// A fragment is a polygon in a pixel: its `Id`, its `Place`, and two more words. If it is opaque, those are the moments
// of its samples. A layered one has its alpha and its `MASK_SHAPE`, or if it is a later part, the first part.

import package::host::{Place, pack_place, unpack_place};
import package::lib::pixel::unpack_pixel;
import package::lib::work::eye;

// The weight of a fragment that has all its pixel's samples. Among layered fragments, whose weights the resolve finds,
// it marks the first part of a polygon in its pixel; later parts have none, and are not shaded.
const WHOLE = 64u;
// In the count of a segment's first share of fragments: they are a run, and there are no other shares.
const SHARE_RUN = 1u << 31;

struct Fragment {
    id: u32,
    pixel: vec2u,
    weight: u32,
    words: vec2u,
}

fn pack_fragment(id: u32, pixel: u32, weight: u32, words: vec2u) -> vec4u {
    let place = unpack_pixel(pixel) - eye.band.xy;
    return vec4u(id, pack_place(Place(place.x, place.y, weight)), words);
}

fn unpack_fragment(entry: vec4u) -> Fragment {
    let place = unpack_place(entry.y);
    return Fragment(entry.x, eye.band.xy + vec2u(place.x, place.y), place.weight, entry.zw);
}
