// Cell textures: levels, smoothing, anisotropy and transparency substitution.
//
// All maps lie in one atlas, each level with a border of one cell that goes on as its wrap mode says. A map is the
// corner of its full picture, the corner of its column of smaller levels, its size, and a `MapWord`.

import package::host::{
    MAP_CLAMP_U, MAP_CLAMP_V, MAP_MIRROR_U, MAP_MIRROR_V, MAP_NEAREST_LEVEL, MAP_NEAREST_MAGNIFY, MAP_NEAREST_MINIFY,
    unpack_map_word,
};
import package::lib::pixel::unpack_pixel;
import package::lib::substitute::{substitute, substitute_cells};
import package::lib::taps::{Footprint, Taps, plan_taps};
import package::lib::work::look;
import package::variant::{ANISOTROPY, NEAREST};

// The first decodes sRGB.
var color_atlas: texture_2d_array<f32>;
var data_atlas: texture_2d_array<f32>;
var smoothing: sampler;

fn map_has(map: vec4u, flag: u32) -> bool {
    return (unpack_map_word(map.w).flags & flag) != 0;
}

fn map_size(map: vec4u) -> vec2u {
    return unpack_pixel(map.z);
}

fn last_level(map: vec4u) -> u32 {
    return unpack_map_word(map.w).last_level;
}

fn plan_map_taps(map: vec4u, footprint: Footprint) -> Taps {
    var taps = plan_taps(vec2f(vec2i(map_size(map))), last_level(map), footprint);
    if NEAREST && map_has(map, MAP_NEAREST_LEVEL) {
        taps.level = round(taps.level);
    }
    return taps;
}

fn wrapped(map: vec4u, uv: vec2f) -> vec2f {
    let mirror = vec2(map_has(map, MAP_MIRROR_U), map_has(map, MAP_MIRROR_V));
    let clamped = vec2(map_has(map, MAP_CLAMP_U), map_has(map, MAP_CLAMP_V));
    let repeated = select(uv - floor(uv), abs(uv - 2 * round(uv / 2)), mirror);
    return saturate(select(repeated, uv, clamped));
}

// A point of one level in the atlas: x and y in cells, and the page.
struct Spot {
    cells: vec2f,
    page: u32,
}

fn locate(map: vec4u, uv: vec2f, level: u32, minified: bool) -> Spot {
    let size = vec2f(vec2i(max(map_size(map) >> vec2u(level), vec2u(1))));
    var cells = wrapped(map, uv) * size;
    if NEAREST && map_has(map, select(MAP_NEAREST_MAGNIFY, MAP_NEAREST_MINIFY, minified)) {
        cells = min(floor(cells), size - 1) + 0.5;
    }
    let height = map_size(map).y;
    let down = height - (height >> (level - 1)) + 3 * (level - 1);
    let corner = select(unpack_pixel(map.y) + vec2u(0, down), unpack_pixel(map.x), level == 0);
    let pages = unpack_map_word(map.w);
    return Spot(vec2f(vec2i(corner)) + cells, select(pages.column_page, pages.page, level == 0));
}

fn smooth_cells(atlas: texture_2d_array<f32>, spot: Spot) -> vec4f {
    return textureSampleLevel(atlas, smoothing, spot.cells * look.atlas_cell, spot.page, 0);
}

// Reads go tap by tap, and through two levels at each unless one will do.
struct Read {
    spot: Spot,
    weight: f32,
}

fn read_count(taps: Taps) -> u32 {
    return min(taps.count, ANISOTROPY) << u32(fract(taps.level) > 0);
}

fn nth_read(map: vec4u, taps: Taps, n: u32) -> Read {
    let blend = fract(taps.level);
    let two = u32(blend > 0);
    let coarser = n & two;
    let uv = taps.first + taps.step * f32(i32(n >> two));
    let spot = locate(map, uv, u32(i32(taps.level)) + coarser, taps.length > 1);
    return Read(spot, select(1 - blend, blend, coarser == 1));
}

// 1 if there is no map.
fn filter_map(atlas: texture_2d_array<f32>, map: vec4u, taps: Taps) -> vec4f {
    var total = vec4f(0);
    var n = 0u;
    while n < read_count(taps) {
        let read = nth_read(map, taps, n);
        total += smooth_cells(atlas, read.spot) * read.weight;
        n++;
        if n >= read_count(taps) {
            break;
        }
    }
    return select(total * (1 / f32(i32(taps.count))), vec4f(1), map.z == 0);
}

// Like `filter_map`, but transparent cells lend no colour. Alpha is filtered on its own.
fn filter_map_substituting(atlas: texture_2d_array<f32>, map: vec4u, taps: Taps) -> vec4f {
    var color = vec4f(0);
    var alpha = 0.0;
    var solid = 1e-20;
    var n = 0u;
    while n < read_count(taps) {
        let read = nth_read(map, taps, n);
        let corner = floor(read.spot.cells - 0.5);
        let fraction = read.spot.cells - 0.5 - corner;
        let at = vec2i(corner);
        let cells = mat4x4f(
            textureLoad(atlas, at, read.spot.page, 0),
            textureLoad(atlas, at + vec2i(1, 0), read.spot.page, 0),
            textureLoad(atlas, at + vec2i(0, 1), read.spot.page, 0),
            textureLoad(atlas, at + vec2i(1, 1), read.spot.page, 0),
        );
        let next = substitute_cells(cells, fraction);
        solid += select(read.weight, 0, next.w == 0);
        color = substitute(color, next, read.weight / solid);
        let rows = mix(vec2f(cells[0].a, cells[2].a), vec2f(cells[1].a, cells[3].a), fraction.x);
        alpha += read.weight * mix(rows.x, rows.y, fraction.y);
        n++;
        if n >= read_count(taps) {
            break;
        }
    }
    return select(vec4f(color.rgb, alpha / f32(i32(taps.count))), vec4f(1), map.z == 0);
}
