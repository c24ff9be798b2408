// The base colour map at a single point, for outlines: those of cut-outs, of their shadows, and in data passes.

import package::host::{ROLE_BASE, Material};
import package::lib::alphas::alpha_at_point;
import package::lib::paint::{Paint, apply_effects, footprint_of, map_footprint};
import package::lib::texture::{color_atlas, read_point};
import package::lib::triangle::Weights;
import package::variant::{BASE_MAP, TABLES, TRANSMISSION};

// With its effects, but not the material's or the vertices' colour. It is white where no material's light or
// alpha goes by its colour.
fn map_at_point(material: Material, paint: Paint, weights: Weights) -> vec4f {
    var map = vec4f(1);
    let at = map_footprint(material, material.base_map, ROLE_BASE, paint, weights).at;
    if BASE_MAP && (TRANSMISSION || TABLES) {
        map = read_point(color_atlas, material.base_map, at);
    } else if BASE_MAP {
        map.a = alpha_at_point(material, at);
    }
    return apply_effects(material, map, at, footprint_of(paint.uv, weights));
}
