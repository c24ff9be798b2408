// Stands in for `team.wgsl` where one invocation holds all of a part's rows.

import package::lib::samples::{OwnRows, Owners};

fn pool_owners(own: OwnRows, lane: u32) -> Owners {
    return own;
}
