// One level of a caster map to the next. One invocation per cell, which is a tent over sixteen of the finer ones:
// a box would move a thin caster to the middle of its cell, and its shadow would wave.

import package::host::{GROUP_SIZE, NONE};
import package::lib::caster_map::{
    CELL_ENTRIES, NO_DEPTHS, Layers, MapLevel, add_layers, cell_number, depths_with, in_map, mean_layers, next_level,
    numbered_cell, unpack_layers,
};
import package::lib::keep_cell::keep_cell;
import package::lib::work::{Invocation, item_of};
import package::tables::load_finer;
import package::variant::{SHEER, job};

struct Job {
    // As in the finer `MapLevel`.
    first: u32,
    columns: u32,
    rows: u32,
}

fn finer_cell(level: MapLevel, cell: vec2i) -> Layers {
    let at = cell_number(level, cell) * CELL_ENTRIES;
    let kept = vec4u(select(0, NONE, in_map(level, cell)));
    var colors = vec4u(0);
    if SHEER {
        colors = load_finer(at + 1) & kept;
    }
    return unpack_layers(load_finer(at) & kept, colors);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let number = item_of(invocation);
    let finer = MapLevel(job.first, vec2i(vec2u(job.columns, job.rows)), 1);
    let level = next_level(finer);
    if number >= u32(level.cells.x * level.cells.y) {
        return;
    }
    let corner = numbered_cell(u32(level.cells.x), number) * 2 - 1;
    var depths = NO_DEPTHS;
    for (var i = 0; i < 16; i++) {
        depths = depths_with(depths, finer_cell(finer, corner + vec2i(i & 3, i >> 2)));
    }
    var total: Layers;
    // Nothing is added where nothing casts.
    let count = select(0, 16, depths.x <= depths.y);
    for (var i = 0; i < count; i++) {
        let offset = vec2i(i & 3, i >> 2);
        let tent = (2 - abs(vec2f(offset) - 1.5)) / 4;
        add_layers(&total, finer_cell(finer, corner + offset), tent.x * tent.y, depths);
        if i + 1 == count {
            break;
        }
    }
    keep_cell(level.first, number, mean_layers(total, depths));
}
