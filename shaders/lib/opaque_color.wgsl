// Where shading leaves an opaque fragment's colour.

import package::host::SEGMENT;
import package::lib::bend::Bend;
import package::lib::color::{OpaqueColor, pack_opaque_color};
import package::lib::fragment::Fragment;
import package::tables::store_colors;

fn alpha_of(fragment: Fragment) -> f32 {
    return 1;
}

fn keep_color(index: u32, fragment: Fragment, color: vec3f, through: vec3f, alpha: f32, glass: u32, bend: Bend) {
    store_colors(index, pack_opaque_color(OpaqueColor(color, fragment.weight, fragment.pixel.x % SEGMENT)));
}
