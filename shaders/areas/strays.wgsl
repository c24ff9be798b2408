// Gives each layered fragment that lay too deep for `gather` a micro-area of its own. One invocation per fragment.

import package::areas::area::{PHASES, list_of, new_path, phase_of};
import package::host::{GROUP_SIZE, Member, pack_member};
import package::lib::fragment::WHOLE;
import package::lib::fragment_table::fragment_at;
import package::lib::work::{Invocation, item_of, work};
import package::tables::{load_signs, store_areas};

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    let index = work.first + item;
    let fragment = fragment_at(index);
    if item < work.count && fragment.weight > 0 && load_signs(index) != 0 {
        let member = vec4u(pack_member(Member(index, WHOLE, 1)));
        store_areas(new_path(list_of(1u, false)), select(vec4u(0), member, PHASES == vec4u(phase_of(fragment.pixel))));
    }
}
