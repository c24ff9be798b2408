// What a light sees of its casters, in cells of every size. A cell of the first level is a segment of its view.
//
// A cell has four layers, each a mean depth and the part of the cell's light that is stopped there. They take a word
// each, and with SHEER a second entry holds that part for each channel. Each level has one more cell all round, for
// what the filter spreads past the edge.

import package::host::SEGMENT;
import package::lib::math::{largest, smallest};
import package::lib::work::light_eye;
import package::variant::SHEER;

const CELL_ENTRIES = select(1u, 2u, SHEER);
const COVER_STEPS = 1023.0;

struct Layers {
    // Above the depth of the farthest caster.
    depth: vec4f,
    cover: vec4f,
    channels: mat3x4f,
}

struct MapLevel {
    // Of all cells in the map.
    first: u32,
    // With the border.
    cells: vec2i,
    // Of a cell, in those of the first level.
    side: f32,
}

fn first_level() -> MapLevel {
    return MapLevel(0, vec2i(light_eye.band.zw / vec2u(SEGMENT, 1)) + 2, 1);
}

fn next_level(level: MapLevel) -> MapLevel {
    let cells = level.cells;
    return MapLevel(level.first + u32(cells.x * cells.y), ((cells - 1) >> vec2u(1)) + 2, level.side * 2);
}

fn in_map(level: MapLevel, cell: vec2i) -> bool {
    return all(vec2u(cell + 1) < vec2u(level.cells));
}

// Within its level; 0 if there is no such cell.
fn cell_number(level: MapLevel, cell: vec2i) -> u32 {
    return select(0, u32((cell.y + 1) * level.cells.x + cell.x + 1), in_map(level, cell));
}

fn numbered_cell(cells_in_row: u32, number: u32) -> vec2i {
    let row = number / cells_in_row;
    return vec2i(vec2u(number - row * cells_in_row, row)) - 1;
}

fn pack_cover(cover: vec4f) -> vec4u {
    return vec4u(vec4i(saturate(cover) * COVER_STEPS + 0.5));
}

fn unpack_cover(words: vec4u) -> vec4f {
    return vec4f(vec4i(words & vec4u(1023))) * (1 / COVER_STEPS);
}

// A depth loses its sign and nine bits.
fn pack_layers(layers: Layers) -> array<vec4u, 2> {
    let depth = (bitcast<vec4u>(max(layers.depth, vec4f(0))) + 0x100) >> vec4u(9);
    let rgb = layers.channels;
    let colors = pack_cover(rgb[0]) | (pack_cover(rgb[1]) << vec4u(10)) | (pack_cover(rgb[2]) << vec4u(20));
    return array((depth << vec4u(10)) | pack_cover(layers.cover), colors);
}

fn unpack_layers(words: vec4u, colors: vec4u) -> Layers {
    let channels = mat3x4f(unpack_cover(colors), unpack_cover(colors >> vec4u(10)), unpack_cover(colors >> vec4u(20)));
    return Layers(bitcast<vec4f>((words >> vec4u(10)) << vec4u(9)), unpack_cover(words), channels);
}

// The least and the greatest depth that anything is stopped at.
const NO_DEPTHS = vec2f(3e38, 0);

fn depths_with(depths: vec2f, layers: Layers) -> vec2f {
    let low = select(vec4f(3e38), layers.depth, layers.cover > vec4f(0));
    let high = select(vec4f(0), layers.depth, layers.cover > vec4f(0));
    return vec2f(min(min(depths.x, low.w), smallest(low.xyz)), max(max(depths.y, high.w), largest(high.xyz)));
}

// Adds each layer to the one for its quarter of `depths`. The total's depths are sums, from the least.
fn add_layers(total: ptr<function, Layers>, layers: Layers, weight: f32, depths: vec2f) {
    let above = clamp(layers.depth - depths.x, vec4f(0), vec4f(max(depths.y - depths.x, 0)));
    let quarters = floor(above * (3.999 / max(depths.y - depths.x, 1e-20)));
    let names = vec4f(0, 1, 2, 3);
    let into = weight * mat4x4f(
        vec4f(quarters.xxxx == names),
        vec4f(quarters.yyyy == names),
        vec4f(quarters.zzzz == names),
        vec4f(quarters.wwww == names),
    );
    (*total).depth += into * (above * layers.cover);
    (*total).cover += into * layers.cover;
    if SHEER {
        (*total).channels += into * layers.channels;
    }
}

fn mean_layers(total: Layers, depths: vec2f) -> Layers {
    let depth = select(vec4f(0), depths.x + total.depth / max(total.cover, vec4f(1e-20)), total.cover > vec4f(0));
    return Layers(depth, total.cover, total.channels);
}
