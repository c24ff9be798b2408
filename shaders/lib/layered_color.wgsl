// Where shading finds a layered fragment's alpha, and leaves its colour.

import package::lib::color::{LayeredColor, pack_layered_color};
import package::lib::fragment::Fragment;
import package::lib::links::{LINK_ALPHA, link_of};
import package::lib::work::work;
import package::tables::{load_links, store_layer_colors};

fn alpha_of(index: u32) -> f32 {
    return bitcast<f32>(load_links(link_of(index) + LINK_ALPHA));
}

fn keep_color(index: u32, fragment: Fragment, color: vec3f, through: vec3f, alpha: f32) {
    store_layer_colors(index - work.masks_end, pack_layered_color(LayeredColor(color, through, alpha)));
}
