// A share is the fragments of one part of an opaque segment, which lie together: the first, and their number.

import package::host::SEGMENT;
import package::lib::fragment::SHARE_RUN;
import package::tables::load_shares;
import package::variant::PARTS;

// Pixels in a part.
const PART_WIDTH = SEGMENT / PARTS;

struct PartShare {
    first: u32,
    count: u32,
    is_run: bool,
}

// A run is stored as one share, and dealt out to the parts here.
fn fragments_in(segment: u32, part: u32) -> PartShare {
    let head = load_shares(segment * PARTS);
    let is_run = head.y >= SHARE_RUN;
    let share = select(load_shares(segment * PARTS + part), vec2u(head.x + part * PART_WIDTH, PART_WIDTH), is_run);
    return PartShare(share.x, share.y, is_run);
}
