// Which placement of a mesh a vertex or a triangle belongs to.

import package::host::Placement;
@if(PLACEMENTS) import package::tables::load_placements;

// The last placement that starts at or before `index`: a triangle's if `of_triangle`, else a vertex's.
fn find_placement(index: u32, of_triangle: bool, count: u32) -> Placement {
    var low = 0u;
    var high = count;
    while high - low > 1 {
        let middle = (low + high) / 2;
        let placement = load_placements(middle);
        if select(placement.first_vertex, placement.first_triangle, of_triangle) <= index {
            low = middle;
        } else {
            high = middle;
        }
    }
    return load_placements(low);
}
