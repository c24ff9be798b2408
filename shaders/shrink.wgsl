// One level of a picture behind glass to the next. One invocation per cell of that.
// The weights 1, 3, 3, 1 along each axis add up to nearly a Gaussian over a few levels, and show no blocks.

import package::host::GROUP_SIZE;
import package::lib::behind::{Behind, behind_level, cell_address, has_cell, more_behind, pack_behind, unpack_behind};
import package::lib::work::{Invocation, item_of};
import package::tables::{load_finer, store_behind};
import package::variant::job;

struct Job { level: u32 }

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    let level = behind_level(job.level);
    let finer = behind_level(job.level - 1);
    if item >= level.size.x * level.size.y {
        return;
    }
    let corner = vec2i(vec2u(item % level.size.x, item / level.size.x)) * 2 - 1;
    var total: Behind;
    for (var y = 0; y < 4; y++) {
        for (var x = 0; x < 4; x++) {
            let cell = corner + vec2i(x, y);
            let share = select(3.0, 1.0, x % 3 == 0) * select(3.0, 1.0, y % 3 == 0) / 64;
            let one = unpack_behind(load_finer(cell_address(finer, cell)));
            total = more_behind(total, one, select(0, share, has_cell(finer, cell)));
        }
    }
    store_behind(level.first + item, pack_behind(total));
}
