// Cell textures: where a tap lies in the atlas, and what the taps of a footprint come to.
//
// All maps lie in one atlas, each level with a border of one cell that goes on as its wrap mode says. A map is the
// corner of its full picture, the corner of its column of smaller levels, its size, and a `MapWord`.

import package::filter::grid::{BLENDED_ACROSS, FOR_COLOR, Fineness, Footprint, Grid, Plan, grid_count, next_tap};
import package::host::{
    MAP_CLAMP_U, MAP_CLAMP_V, MAP_MIRROR_U, MAP_MIRROR_V, MAP_NEAREST_LEVEL, MAP_NEAREST_MAGNIFY, MAP_NEAREST_MINIFY,
    unpack_map_word,
};
import package::lib::pixel::unpack_pixel;
import package::lib::srgb::to_light_roughly;
import package::lib::substitute::substitute_cells;
import package::lib::work::{hidden_zero, look};
import package::variant::{NEAREST, SHARP, WRAPS};
@if(SHARP) import package::filter::sharp::{grid_of, plan_taps};
@if(!SHARP) import package::filter::trilinear::{grid_of, plan_taps};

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

// Of the cells that a footprint is thick, the part that is spared.
var<private> coarseness: f32;
// Its footprint then changes in steps, with its samples, and no blending of levels would make that smooth.
var<private> is_partial: bool;

// For what is filtered from now on. The less of its pixel that has, and the less `care` it needs, the less its error counts.
fn filter_for_part(part: f32, care: f32) {
    coarseness = max(1 - sqrt(sqrt(2 * part * care)), 0);
    is_partial = part < 0.99;
}

fn plan_for(map: vec4u, footprint: Footprint, finest: Fineness) -> Plan {
    let blended = select(finest.blended, 0, is_partial);
    let fineness = Fineness(finest.across * (1 - coarseness), finest.spacing, finest.drawn_in, blended);
    var plan = plan_taps(vec2f(vec2i(map_size(map))), f32(i32(last_level(map))), footprint, fineness);
    // The sharp filter's taps stand for areas, in whichever level.
    if NEAREST && !SHARP && map_has(map, MAP_NEAREST_LEVEL) {
        plan.level = round(plan.level);
    }
    return plan;
}

// One level of a map.
struct Sheet {
    corner: vec2f,
    size: vec2f,
    page: u32,
    // Cells that are not smoothed blur into each other only across `width`.
    is_nearest: bool,
    width: f32,
    mirrors: vec2<bool>,
    clamps: vec2<bool>,
}

fn sheet_of(map: vec4u, level: u32, width: f32, minified: bool) -> Sheet {
    let height = map_size(map).y;
    let down = height - (height >> (level - 1)) + 3 * (level - 1);
    let pages = unpack_map_word(map.w);
    return Sheet(
        vec2f(vec2i(select(unpack_pixel(map.y) + vec2u(0, down), unpack_pixel(map.x), level == 0))),
        vec2f(vec2i(max(map_size(map) >> vec2u(level), vec2u(1)))),
        select(pages.column_page, pages.page, level == 0),
        NEAREST && map_has(map, select(MAP_NEAREST_MAGNIFY, MAP_NEAREST_MINIFY, minified)),
        min(width, 1),
        vec2(map_has(map, MAP_MIRROR_U), map_has(map, MAP_MIRROR_V)) & vec2(WRAPS),
        vec2(map_has(map, MAP_CLAMP_U), map_has(map, MAP_CLAMP_V)) & vec2(WRAPS),
    );
}

fn sheet_for(map: vec4u, plan: Plan, grid: Grid) -> Sheet {
    return sheet_of(map, grid.level, grid.width, max(plan.lengths.x, plan.lengths.y) > 1);
}

// In cells of the atlas.
fn locate(sheet: Sheet, uv: vec2f) -> vec2f {
    let repeated = select(uv - floor(uv), abs(uv - 2 * round(uv / 2)), sheet.mirrors);
    var cells = saturate(select(repeated, uv, sheet.clamps)) * sheet.size;
    if sheet.is_nearest {
        let border = round(cells);
        let blurred = border + clamp((cells - border) / max(sheet.width, 1e-6), vec2f(-0.5), vec2f(0.5));
        cells = select(min(floor(cells), sheet.size - 1) + 0.5, blurred, sheet.width > 0);
    }
    return sheet.corner + cells;
}

fn smooth_cells(atlas: texture_2d_array<f32>, sheet: Sheet, uv: vec2f) -> vec4f {
    return textureSampleLevel(atlas, smoothing, locate(sheet, uv) * look.atlas_cell, sheet.page, 0);
}

// The full picture at a point, or 1 if there is no map.
fn read_point(atlas: texture_2d_array<f32>, map: vec4u, uv: vec2f) -> vec4f {
    return select(smooth_cells(atlas, sheet_of(map, 0u, 0, false), uv), vec4f(1), map.z == 0);
}

// `cells` are upper left, upper right, lower left and lower right.
fn between(cells: vec4f, fraction: vec2f) -> f32 {
    let rows = mix(cells.xz, cells.yw, fraction.x);
    return mix(rows.x, rows.y, fraction.y);
}

struct Filtered {
    // 1 if there is no map.
    mean: vec4f,
    // Of the taps' RGB.
    variance: f32,
}

fn with_tap(sums: Filtered, value: vec4f, weight: f32) -> Filtered {
    return Filtered(sums.mean + value * weight, sums.variance + dot(value.rgb, value.rgb) * weight);
}

fn filtered_of(sums: Filtered, map: vec4u) -> Filtered {
    let variance = max(sums.variance - dot(sums.mean.rgb, sums.mean.rgb), 0);
    return Filtered(select(sums.mean, vec4f(1), map.z == 0), select(variance, 0, map.z == 0));
}

fn decoded(cell: vec4f) -> vec4f {
    return vec4f(to_light_roughly(cell.rgb), cell.a);
}

// One tap, in which transparent cells lend no colour. `w` is alpha, and is not zero if any cell was solid.
fn substitute_at(sheet: Sheet, uv: vec2f) -> vec4f {
    let spot = locate(sheet, uv) - 0.5;
    let at = vec2i(floor(spot));
    // Both rows are asked for before anything is decoded, so that they wait for memory together. From the sRGB view,
    // lavapipe would decode each cell before it reads the next.
    let upper_left = textureLoad(data_atlas, at, sheet.page, 0);
    let lower_left = textureLoad(data_atlas, at + vec2i(0, 1), sheet.page, 0);
    let upper_right = textureLoad(data_atlas, at + vec2i(1, 0), sheet.page, 0);
    let lower_right = textureLoad(data_atlas, at + vec2i(1, 1), sheet.page, 0);
    let cells = mat4x4f(decoded(upper_left), decoded(upper_right), decoded(lower_left), decoded(lower_right));
    let color = substitute_cells(cells, fract(spot));
    return vec4f(color.rgb, between(transpose(cells)[3], fract(spot)) + color.w * 1e-6);
}

// Zero, by way of four rows around a place. Lavapipe waits for memory at each row of each read in turn, but for
// loads that come as close together as these, only once. The taps then find most of their cells in the cache.
fn fetch_ahead(sheet: Sheet, uv: vec2f) -> f32 {
    let at = vec2i(locate(sheet, uv) - vec2f(0, 1.5));
    var sum = 0.0;
    for (var row = 0; row < 4; row++) {
        sum += textureLoad(data_atlas, at + vec2i(0, row), sheet.page, 0).a;
    }
    return sum * f32(i32(hidden_zero));
}

// How some maps are read.
struct Reading {
    fetches_ahead: bool,
    // The first one's transparent cells lend no colour. Alpha is filtered on its own.
    substitutes: bool,
    is_blended: bool,
}

// Three maps that are read alike: the first that is there gives the plan. The first of all is in `atlas`, and the others
// are data.
fn filter_maps(
    atlas: texture_2d_array<f32>, maps: array<vec4u, 3>, footprint: Footprint, reading: Reading,
) -> array<Filtered, 3> {
    let leading = select(select(maps[2], maps[1], maps[1].z != 0), maps[0], maps[0].z != 0);
    var fineness = FOR_COLOR;
    fineness.across = select(fineness.across, BLENDED_ACROSS, reading.is_blended);
    let plan = plan_for(leading, footprint, fineness);
    // Means, and means of squares.
    var sums: array<Filtered, 3>;
    var solid = vec4f(0, 0, 0, 1e-30);
    for (var nth = 0u; nth < grid_count(plan); nth++) {
        let grid = grid_of(plan, nth);
        let sheets = array(sheet_for(maps[0], plan, grid), sheet_for(maps[1], plan, grid), sheet_for(maps[2], plan, grid));
        if reading.fetches_ahead {
            let at = footprint.at;
            sums[0].mean.r += fetch_ahead(sheets[0], at) + fetch_ahead(sheets[1], at) + fetch_ahead(sheets[2], at);
        }
        var place = -grid.reach;
        for (var n = 0u; n < grid.count; n++) {
            let tap = next_tap(grid, &place);
            let uv = footprint.at + plan.sides * tap.side;
            if reading.substitutes {
                let next = substitute_at(sheets[0], uv);
                // In a fragment's box, a tap's colour counts as far as its cells are there. If none is, all do.
                solid += vec4f(next.rgb, 1) * (tap.weight * (select(f32(next.w > 0), next.w, SHARP) + 1e-15));
                sums[0].mean.a += next.w * tap.weight;
            } else {
                sums[0] = with_tap(sums[0], smooth_cells(atlas, sheets[0], uv), tap.weight);
            }
            sums[1] = with_tap(sums[1], smooth_cells(data_atlas, sheets[1], uv), tap.weight);
            sums[2] = with_tap(sums[2], smooth_cells(data_atlas, sheets[2], uv), tap.weight);
            if n + 1 == grid.count {
                break;
            }
        }
        if nth + 1 == grid_count(plan) {
            break;
        }
    }
    if reading.substitutes {
        sums[0].mean = vec4f(solid.rgb / solid.a, min(sums[0].mean.a, 1));
    }
    return array(filtered_of(sums[0], maps[0]), filtered_of(sums[1], maps[1]), filtered_of(sums[2], maps[2]));
}

// A compiler leaves out the reads that nothing uses.
fn filter_map(atlas: texture_2d_array<f32>, map: vec4u, footprint: Footprint) -> Filtered {
    return filter_maps(atlas, array(map, map, map), footprint, Reading())[0];
}
