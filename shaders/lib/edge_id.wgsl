// Edge lines are drawn as triangles that no table holds: the nth edge is triangle FIRST_EDGE + n.

import package::host::{FIRST_EDGE, Id, pack_id, unpack_id};

fn is_edge(id: u32) -> bool {
    return unpack_id(id).triangle >= FIRST_EDGE;
}

// All lines have one colour, so those of a pixel can be one fragment.
fn owner_of(id: u32) -> u32 {
    return select(id, pack_id(Id(0, 0, FIRST_EDGE, 0)), is_edge(id));
}
