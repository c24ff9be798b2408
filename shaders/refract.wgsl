// What each fragment of glass shows of the picture behind it. One invocation per layered fragment.
// An entry of `refracted` is a packed `Behind` of weight 1.

import package::host::GROUP_SIZE;
import package::lib::behind::{
    Behind, Level, behind_level, cell_address, has_cell, more_behind, pack_behind, unpack_behind,
};
import package::lib::color::unpack_layered_color;
import package::lib::fragment_table::{center_of, fragment_at};
import package::lib::work::{Invocation, item_of, look, work};
import package::tables::{load_bends, load_even_levels, load_layer_colors, store_refracted};
import package::variant::{BLURS, DISPERSION, VOLUME};
@if(BLURS) import package::tables::load_odd_levels;

// With less weight than this at the shifted place, the fragment's own place fills in.
const ENOUGH = 1.0 / 16;

fn add_cell(total: Behind, level: Level, is_odd: bool, cell: vec2i, share: f32) -> Behind {
    var entry: vec4u;
    if is_odd {
        entry = load_odd_levels(cell_address(level, cell));
    } else {
        entry = load_even_levels(cell_address(level, cell));
    }
    return more_behind(total, unpack_behind(entry), select(0, share, has_cell(level, cell)));
}

// `place` is in cells of the first level.
fn add_level(total: Behind, number: u32, is_odd: bool, place: vec2f, share: f32) -> Behind {
    let level = behind_level(number);
    let cells = place / f32(1u << number) - 0.5;
    let corner = vec2i(floor(cells));
    let far = fract(cells);
    var next = add_cell(total, level, is_odd, corner, (1 - far.x) * (1 - far.y) * share);
    next = add_cell(next, level, is_odd, corner + vec2i(1, 0), far.x * (1 - far.y) * share);
    next = add_cell(next, level, is_odd, corner + vec2i(0, 1), (1 - far.x) * far.y * share);
    return add_cell(next, level, is_odd, corner + vec2i(1, 1), far.x * far.y * share);
}

fn behind_at(pixel: vec2f, level: f32) -> Behind {
    let place = pixel * look.behind_scale - vec2f(look.behind_origin);
    if !BLURS {
        return add_level(Behind(), 0u, false, place, 1.0);
    }
    // Of the two levels around `level`, one is even and one is odd.
    let finer = min(u32(level), look.behind_levels - 2);
    let odd_share = abs(saturate(level - f32(finer)) - f32(finer % 2));
    let even = add_level(Behind(), (finer + 1) & ~1u, false, place, 1 - odd_share);
    return add_level(even, finer | 1, true, place, odd_share);
}

// Of weight 1. `own` is what is behind the fragment's own place.
fn shifted(pixel: vec2f, level: f32, own: Behind) -> Behind {
    let there = behind_at(pixel, level);
    let both = more_behind(there, own, max(ENOUGH - there.weight, 0));
    return more_behind(Behind(), both, 1 / max(both.weight, 1e-20));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let fragment = fragment_at(work.first + item);
    if fragment.weight == 0 || !unpack_layered_color(load_layer_colors(item)).is_bent {
        return;
    }
    let bend = load_bends(item);
    let pixel = center_of(fragment.pixel);
    // Level n and the smoothing between its cells have a variance of about 0.42 (4ⁿ - 1) cells.
    let blur = bitcast<f32>(bend.w) * look.behind_height;
    let level = log2(1 + blur * blur / 0.42) / 2;
    let own = behind_at(pixel, level);
    var seen = own;
    if VOLUME {
        let green = pixel + bitcast<vec2f>(bend.xy);
        seen = shifted(green, level, own);
        if DISPERSION {
            seen.color.r = shifted(green - unpack2x16float(bend.z), level, own).color.r;
            seen.color.b = shifted(green + unpack2x16float(bend.z), level, own).color.b;
        }
    }
    store_refracted(item, vec4u(pack_behind(seen).xyz, bitcast<u32>(1.0f)));
}
