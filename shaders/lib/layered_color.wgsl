// Where shading finds a layered fragment's alpha, and leaves its colour.

import package::host::{MATERIAL_BENDS, MATERIAL_TRANSMITS};
import package::lib::bend::{Bend, pack_bend};
import package::lib::color::{LayeredColor, pack_layered_color};
import package::lib::fragment::Fragment;
import package::lib::work::work;
import package::tables::store_layer_colors;
import package::variant::{BENDS, GLARE};
@if(BENDS) import package::tables::store_bends;

fn alpha_of(fragment: Fragment) -> f32 {
    return bitcast<f32>(fragment.words.x);
}

// `glass` has the material's MATERIAL_TRANSMITS and MATERIAL_BENDS, if it is lit.
fn keep_color(index: u32, fragment: Fragment, color: vec3f, through: vec3f, alpha: f32, glass: u32, bend: Bend) {
    let is_glare = GLARE && (glass & MATERIAL_TRANSMITS) != 0 && alpha > 0.999;
    let shaded = LayeredColor(color, through, alpha, is_glare, BENDS && (glass & MATERIAL_BENDS) != 0);
    store_layer_colors(index - work.masks_end, pack_layered_color(shaded));
    store_bends(index - work.masks_end, pack_bend(bend));
}
