// Where within a pixel a layered polygon is there, and how solidly.

import package::filter::grid::{FOR_ALPHA, Footprint, grid_count, next_tap};
import package::host::{
    MATERIAL_BLEND, MATERIAL_BORDER, MATERIAL_CATCHER, MATERIAL_CUT, MATERIAL_FADE, MATERIAL_FILTER, MATERIAL_NESTED,
    MATERIAL_STRIPES, NONE, ROLE_BASE, Material,
};
import package::lib::alphas::{alpha_at_point, alpha_level, alphas_around};
import package::lib::cut_out::map_at_point;
import package::lib::math::{largest, smallest};
import package::lib::paint::{Paint, apply_effects, color_at, footprint_of, map_footprint, material_has, stripe_width};
import package::lib::shape::{Shape, weights_in};
import package::lib::texture::{between, color_atlas, filter_map, last_level, plan_for, sheet_for};
import package::lib::triangle::{Edges, Triangle, Weights, face_normal, inside, towards_eye, weights_at};
import package::lib::work::{eye, hidden_zero};
import package::variant::{BASE_MAP, COLORS, CUT_OUTS, DATA, EFFECTS, FADE, SHARP, TABLES};
@if(SHARP) import package::filter::sharp::grid_of;
@if(!SHARP) import package::filter::trilinear::grid_of;

fn fade_at(material: Material, triangle: Triangle, weights: vec3f) -> f32 {
    let sine = abs(dot(face_normal(triangle), towards_eye(eye, triangle.positions * inside(weights))));
    let fade = saturate((asin(min(sine, 1)) - material.fade.y) / (material.fade.x - material.fade.y));
    return select(1, fade, material_has(material, MATERIAL_FADE));
}

// Alpha less the cut-off across the pixel, from the middles of its four quarters.
fn cut_excess(material: Material, paint: Paint, weights: Weights) -> vec4f {
    var excess = vec4f(-material.cutoff, 0, 0, 0);
    var quarter = 0u;
    while quarter < 4 + hidden_zero {
        let side = vec2f(vec2u(quarter & 1, quarter >> 1)) * 2 - 1;
        let moved = weights.value + (weights.per_x * side.x + weights.per_y * side.y) / 4;
        let map = map_at_point(material, paint, Weights(moved, weights.per_x, weights.per_y));
        excess += material.base.a * color_at(paint, moved).a * map.a * vec4f(0.25, side, 4 * side.x * side.y);
        quarter++;
        if quarter == 4 {
            break;
        }
    }
    // An even alpha that just reaches the cut-off must not be lost to rounding.
    return excess + vec4f(1e-6, 0, 0, 0);
}

// The alpha of a base colour map over a footprint.
struct Opacity {
    mean: f32,
    // Its change along each side.
    slope: vec2f,
}

// With a `cutoff` above zero, the part that reaches it. The smaller levels of a cut-out hold that already.
fn opacity_of(material: Material, footprint: Footprint, cutoff: f32) -> Opacity {
    let map = material.base_map;
    var plan = plan_for(map, footprint, FOR_ALPHA);
    // The original reads a far cut-out's levels alone.
    plan.level = max(plan.level, f32(!SHARP && cutoff > 0 && plan.last_level > 0));
    var sums = vec3f(0);
    var spread = vec2f(1e-9);
    for (var nth = 0u; nth < grid_count(plan); nth++) {
        let grid = grid_of(plan, nth);
        let alphas = alpha_level(material, sheet_for(map, plan, grid), grid.level);
        var place = -grid.reach;
        for (var n = 0u; n < grid.count; n++) {
            let tap = next_tap(grid, &place);
            let around = alphas_around(alphas, footprint.at + plan.sides * tap.side);
            let cells = around.cells;
            var alpha = between(cells, around.fraction);
            if CUT_OUTS && cutoff > 0 && grid.level == 0 {
                let range = max(largest(cells.xyz), cells.w) - min(smallest(cells.xyz), cells.w);
                alpha = saturate((alpha - cutoff + 1e-5) / (range + 1e-6) + 0.5);
            }
            sums += vec3f(tap.side, 1) * (alpha * tap.weight);
            spread += tap.side * tap.side * tap.weight;
            if n + 1 == grid.count {
                break;
            }
        }
        if nth + 1 == grid_count(plan) {
            break;
        }
    }
    // What is solid but for rounding must hide what is behind it.
    return Opacity(select(sums.z, 1, sums.z > 0.9995 || map.z == 0), select(sums.xy / spread, vec2f(0), map.z == 0));
}

// An outline within the footprint, as a straight edge that leaves the alpha's middle where it is. Positive inside.
fn edge_of(opacity: Opacity, shape: Shape) -> vec4f {
    let steepness = length(opacity.slope);
    let area = max(1 - steepness / (6 * opacity.mean + 1e-9), opacity.mean + 0.06);
    let along = opacity.slope / (steepness + 1e-9);
    let down = along.y / shape.sides.z;
    let inwards = vec2f((along.x - shape.sides.y * down) / shape.sides.x, down);
    let edge = vec4f(area - 0.5 - dot(inwards, shape.center), inwards, 0);
    // A gentle slope, as in smoke, is not worth a slot.
    return select(EVERYWHERE, edge, area < 0.95 && steepness > 0.1);
}

// Of the cells that a far cut-out's levels let pass, the part that still does under a vertex alpha.
fn vertex_share(material: Material, footprint: Footprint, factor: f32) -> f32 {
    var passing = vec2f(0);
    var n = select(16u, 0, factor < material.base.a);
    while n < 16 {
        // A lattice, which no row or column of cells lines up with.
        let side = vec2f(vec2i(vec2u(n, n * 7 % 16))) / 16 - 15.0 / 32;
        let at = footprint.at + footprint.per_x * side.x + footprint.per_y * side.y;
        let alpha = alpha_at_point(material, at);
        passing += vec2f(vec2f(factor, material.base.a) * alpha >= vec2f(material.cutoff));
        n++;
        if n == 16 {
            break;
        }
    }
    return select(f32(factor >= material.cutoff), passing.x / max(passing.y, 1), passing.y > 0);
}

struct Presence {
    // It is there where this is not negative: a value at the pixel's centre, and its change with x, y and their product.
    excess: vec4f,
    // Of those samples, a nested mask keeps so many.
    share: f32,
    alpha: f32,
    // Whether `alpha` is the mean over all that the polygon covers, and not just over where it is there.
    is_gathered: bool,
}

const EVERYWHERE = vec4f(1, 0, 0, 0);

// In the pixel that is `right` of the edges' own, of which the polygon covers `shape`.
fn presence_at(material: Material, triangle: Triangle, paint: Paint, edges: Edges, right: f32, shape: Shape) -> Presence {
    let pixel = weights_at(edges, vec2f(right, 0));
    let weights = weights_in(edges, right, shape);
    let factor = material.base.a * color_at(paint, weights.value).a;
    let is_cut = CUT_OUTS && material_has(material, MATERIAL_CUT);
    let is_nested = material_has(material, MATERIAL_NESTED);
    let is_solid = !material_has(material, MATERIAL_CUT | MATERIAL_NESTED | MATERIAL_BLEND);
    if DATA {
        let map = map_at_point(material, paint, Weights(weights.value, vec3f(0), vec3f(0))).a;
        let there = is_solid || select(map >= 0.5 && factor > 0, map * factor >= material.cutoff, is_cut);
        return Presence(EVERYWHERE, 1, f32(there && !material_has(material, MATERIAL_CATCHER)), false);
    }

    let base_map = material.base_map;
    let footprint = map_footprint(material, base_map, ROLE_BASE, paint, weights);
    let cells = plan_for(base_map, map_footprint(material, base_map, ROLE_BASE, paint, pixel), FOR_ALPHA).lengths;
    var far = max(cells.x, cells.y) > select(2, 1.5, SHARP) && (SHARP || last_level(base_map) > 0);
    var opacity = Opacity(1, vec2f(0));
    if BASE_MAP {
        opacity = opacity_of(material, footprint, select(0, material.cutoff / material.base.a, is_cut));
    }
    if EFFECTS && (material_has(material, MATERIAL_BORDER | MATERIAL_STRIPES) || material.tables.y > 0) {
        let uv = footprint_of(paint.uv, weights);
        var map = vec4f(1, 1, 1, opacity.mean);
        if BASE_MAP && TABLES && material.tables.y > 0 {
            map = filter_map(color_atlas, base_map, footprint).mean;
        }
        opacity = Opacity(apply_effects(material, map, footprint.at, uv).a, vec2f(0));
        let stripes = stripe_width(material, footprint_of(paint.uv, pixel));
        far = select(far, stripes > 0.25, material_has(material, MATERIAL_STRIPES));
    }
    var fade = 1.0;
    if FADE {
        fade = fade_at(material, triangle, weights.value);
    }
    // A filter tints where there is no alpha, too.
    let is_shaped = SHARP && !is_solid && !material_has(material, MATERIAL_NESTED | MATERIAL_FILTER);
    let edge = select(EVERYWHERE, edge_of(opacity, shape), is_shaped);
    if is_cut {
        var passing = opacity.mean * f32(factor >= material.cutoff);
        if COLORS && BASE_MAP && far && base_map.z != 0 && !material_has(material, MATERIAL_STRIPES) {
            passing = opacity.mean * vertex_share(material, footprint, factor);
        }
        var presence = Presence(edge, select(passing, 1, SHARP) * fade, select(1, passing, SHARP), SHARP);
        // Lavapipe reads in all lanes, and far ones would each wait for another part of the full picture.
        var near = material;
        near.base_map = select(base_map, vec4u(0), far || !is_cut);
        near.first_tile = select(material.first_tile, NONE, far || !is_cut);
        if !far {
            presence = Presence(cut_excess(near, paint, pixel), fade, 1, false);
        }
        return presence;
    }
    let alpha = select(saturate(factor * opacity.mean), 1, is_solid) * fade;
    return Presence(edge, select(1, alpha, is_nested), select(alpha, 1, is_nested), is_shaped);
}
