// A chunk of a long list to the nearest polygon at each sample. One team per part of a chunk.
// Writes two entries for each row of samples: their depths and their owners.

import package::host::GROUP_SIZE;
import package::lib::samples::{OWN_ROWS, cover_all, first_chunk_row, share_of};
import package::lib::work::{Invocation, item_of, work};
import package::tables::store_chunk_samples;
import package::variant::{PARTS, TEAM};

var<storage> chunks: array<vec4u>;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let index = item / (PARTS * TEAM);
    let chunk = chunks[index];
    let share = share_of(item, chunk.z);
    var samples = cover_all(chunk.x, chunk.y, share);
    for (var row = 0u; row < OWN_ROWS; row++) {
        let at = (first_chunk_row(index, share) + row) * 2;
        store_chunk_samples(at, bitcast<vec4u>(samples.depths[row]));
        store_chunk_samples(at + 1, bitcast<vec4u>(samples.owners[row]));
    }
}
