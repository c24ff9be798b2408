// Gives each fragment a hash of its shadows, which is never 0. One invocation per fragment.

import package::areas::area::stir;
import package::host::GROUP_SIZE;
import package::lib::work::{Invocation, hidden_zero, item_of, look, work};
import package::tables::store_signs;
import package::variant::SHADOWS;
@if(SHADOWS) import package::tables::load_shadows;

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let index = work.first + item;
    var hash = 1u;
    if SHADOWS {
        for (var light = 0u; light < look.shadow_count + hidden_zero; light++) {
            hash = stir(vec3u(hash), vec3u(load_shadows(index * look.shadow_count + light))).x;
        }
    }
    store_signs(index, hash | 1);
}
