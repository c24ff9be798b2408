// The alphas of a material's base colour map, from a table that holds nothing else.
//
// An entry is a tile of four by four cells, a row in each word. Tiles overlap by a cell and start in the level's border,
// so one load has all that a tap needs, and a map takes under half of the cache that it would in the atlas.

import package::host::{NONE, Material};
import package::lib::texture::{Sheet, between, locate, map_size, sheet_of};
import package::tables::load_alphas;

// One level.
struct Alphas {
    sheet: Sheet,
    first_tile: u32,
    tiles_across: f32,
    is_solid: bool,
}

// `sheet` is of that level. `alphas.rs` finds the same start.
fn alpha_level(material: Material, sheet: Sheet, level: u32) -> Alphas {
    let size = map_size(material.base_map);
    let area = (size.x * size.y / 32 + 1) * 5;
    let sides = size.x + size.y;
    let start = area - (area >> (2 * level)) + sides - (sides >> level) + 4 * level;
    var own = sheet;
    own.corner = vec2f(1);
    return Alphas(own, material.first_tile + start, thirds(sheet.size).x + 1, material.first_tile == NONE);
}

// Of whole numbers, rounded down.
fn thirds(cells: vec2f) -> vec2f {
    return floor((cells + 0.5) * (1.0 / 3));
}

struct Around {
    // As `between` takes them.
    cells: vec4f,
    fraction: vec2f,
}

fn alphas_around(alphas: Alphas, uv: vec2f) -> Around {
    let spot = locate(alphas.sheet, uv) - 0.5;
    let tile = thirds(floor(spot));
    let within = vec2u(vec2i(floor(spot) - 3 * tile));
    let words = load_alphas(select(alphas.first_tile + u32(i32(tile.y * alphas.tiles_across + tile.x)), 0, alphas.is_solid));
    let rows = select(select(words.zw, words.yz, within.y == 1), words.xy, within.y == 0) >> vec2u(8 * within.x);
    let bytes = (rows.xxyy >> vec4u(0, 8, 0, 8)) & vec4u(255);
    return Around(select(vec4f(vec4i(bytes)) * (1.0 / 255), vec4f(1), alphas.is_solid), fract(spot));
}

// In the full picture.
fn alpha_at_point(material: Material, uv: vec2f) -> f32 {
    let around = alphas_around(alpha_level(material, sheet_of(material.base_map, 0u, 0, false), 0u), uv);
    return between(around.cells, around.fraction);
}
