// Stands in for `team.wgsl` where one invocation holds all of a part's rows.

import package::lib::samples::{ROWS, OwnRows, Owners};

fn pool_owners(own: OwnRows, lane: u32) -> Owners {
    // To naga, two aliases are two types.
    var rows = own;
    var owners: Owners;
    for (var row = 0u; row < ROWS; row++) {
        owners[row] = rows[row];
    }
    return owners;
}
