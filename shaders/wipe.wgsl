// Empties the first level of a picture behind glass. One invocation per cell.

import package::host::GROUP_SIZE;
import package::lib::work::{Invocation, item_of, look};
import package::tables::store_behind;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item < look.behind_size.x * look.behind_size.y {
        store_behind(item, vec4u(0));
    }
}
