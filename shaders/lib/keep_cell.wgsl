// A pass cannot read the table that it writes, so each level of a caster map is also kept apart, for making the next.

import package::lib::caster_map::{CELL_ENTRIES, Layers, pack_layers};
import package::tables::{store_caster_map, store_coarser};
import package::variant::SHEER;

fn keep_cell(first: u32, number: u32, layers: Layers) {
    let entries = pack_layers(layers);
    store_caster_map((first + number) * CELL_ENTRIES, entries[0]);
    store_coarser(number * CELL_ENTRIES, entries[0]);
    if SHEER {
        store_caster_map((first + number) * CELL_ENTRIES + 1, entries[1]);
        store_coarser(number * CELL_ENTRIES + 1, entries[1]);
    }
}
