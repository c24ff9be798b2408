// An entry of `standing` says which of an opaque segment's fragments have a colour. Each share has an equal part of it.

import package::variant::PARTS;

const SHARE_BITS = 32 / PARTS;

fn share_bits(part: u32) -> u32 {
    return (0xffffffffu >> (32 - SHARE_BITS)) << (part * SHARE_BITS);
}

fn standing_bit(part: u32, fragment: u32) -> u32 {
    return 1u << (part * SHARE_BITS + fragment % SHARE_BITS);
}
