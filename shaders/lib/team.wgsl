// On a GPU, the depths and owners of 64 samples would take most of the registers. So a team shares the rows out, and
// then pools the owners alone.

import package::host::GROUP_SIZE;
import package::lib::samples::{OWN_ROWS, ROWS, OwnRows, Owners};
import package::variant::TEAM;

var<workgroup> pooled: array<vec4i, GROUP_SIZE * OWN_ROWS>;

fn pool_owners(own: OwnRows, lane: u32) -> Owners {
    var rows = own;
    for (var row = 0u; row < OWN_ROWS; row++) {
        pooled[lane * OWN_ROWS + row] = rows[row];
    }
    workgroupBarrier();
    var owners: Owners;
    for (var row = 0u; row < ROWS; row++) {
        owners[row] = pooled[lane / TEAM * ROWS + row];
    }
    return owners;
}
