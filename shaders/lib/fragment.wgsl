// A fragment is a polygon in a pixel: its id, then its place in the band | its weight << 25.

// The weight of a fragment that has all its pixel's samples. Among layered fragments, whose weights the resolve finds,
// it marks the first part of a polygon in its pixel; later parts have none, and are not shaded.
const WHOLE = 64u;
// In the count of a segment's first share of fragments: they are a run, and there are no other shares.
const SHARE_RUN = 1u << 31;

struct Fragment {
    id: u32,
    pixel: vec2u,
    weight: u32,
}

fn pack_fragment(id: u32, pixel: u32, weight: u32) -> vec2u {
    let place = unpack_pixel(pixel) - eye.band.xy;
    return vec2u(id, place.x | place.y << 13 | weight << 25);
}

fn unpack_fragment(entry: vec2u) -> Fragment {
    return Fragment(entry.x, eye.band.xy + vec2u(entry.y & 0x1fff, entry.y >> 13 & 0xfff), entry.y >> 25);
}
