// Layered spans to masks. One invocation per span.
// Writes, for each pixel of the segment, the samples that the polygon covers after any cut-out, and its alpha there.

import package::host::{
    GROUP_SIZE, MATERIAL_BLEND, MATERIAL_CATCHER, MATERIAL_CUT, MATERIAL_FADE, MATERIAL_FILTER, MATERIAL_NESTED,
    MATERIAL_STRIPES, MATERIAL_TRANSMITS, NONE, SEGMENT, SLOT_BASE, TRIANGLE_MATERIAL, Material, unpack_id,
};
import package::lib::bits::{WORDS, WORD_BITS, Mask, both};
import package::lib::cut_out::map_at_point;
import package::lib::links::{MASK_ALPHA, MASK_FRAGMENT, MASK_STRIDE};
import package::lib::paint::{
    Paint, apply_effects, color_at, footprint_of, map_footprint, material_has, paint_of, stripe_width,
};
import package::lib::pattern::{SAMPLES, sample_position, subline_shift, subline_y};
import package::lib::pixel::unpack_pixel;
import package::lib::strip::{Outline, outline_of, span_ends};
import package::lib::strip_table::strip_at;
import package::lib::texture::{color_atlas, filter_map, last_level, plan_map_taps};
import package::lib::triangle::{Triangle, Weights, edges_at, face_normal, inside, towards_eye, triangle_at, weights_at};
import package::lib::work::{Invocation, eye, hidden_zero, item_of, work};
import package::tables::{load_layered_segments, load_layers, load_materials, store_masks};
import package::variant::{BASE_MAP, CUT_OUTS, DATA, EFFECTS, FADE, PER_SUBLINE, SUBLINES};

// Each subline's span becomes a range of bits at once, so samples along x are nearly free.
fn coverage(outline: Outline, pixel: f32) -> Mask {
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        for (var i = 0u; i < SUBLINES / WORDS; i++) {
            let subline = word * (SUBLINES / WORDS) + i;
            let steps = (span_ends(outline, subline_y(subline)) - pixel) * f32(PER_SUBLINE) - subline_shift(subline);
            let left_of = (vec2u(1) << vec2u(vec2i(clamp(ceil(steps), vec2f(0), vec2f(f32(PER_SUBLINE)))))) - 1;
            mask[word] |= (left_of.x ^ left_of.y) << (i * PER_SUBLINE);
        }
    }
    return mask;
}

fn scramble(seed: u32) -> u32 {
    let mixed = (seed ^ seed >> 16) * 0x7feb352du;
    let again = (mixed ^ mixed >> 15) * 0x846ca68bu;
    return again ^ again >> 16;
}

// The samples at which `excess` is not negative, among the `share` of them that a nested mask keeps.
// `excess` is bilinear about the pixel's centre: its value, and its change with x, with y and with their product.
//
// Each seed puts the samples in another order, so that the masks of overlapping surfaces do not line up.
fn kept_samples(excess: vec4f, share: f32, seed: u32) -> Mask {
    let key = scramble(seed);
    let dither = f32(i32(scramble(key) >> 16)) / 65536;
    let count = i32(share * f32(SAMPLES) + dither);
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        for (var bit = 0u; bit < WORD_BITS; bit++) {
            let sample = word * WORD_BITS + bit;
            let at = sample_position(sample) - 0.5;
            let shuffled = (sample * (key | 1) + (key >> 8)) % SAMPLES;
            let rank = ((shuffled ^ shuffled >> 2) * (key >> 16 | 1) + (key >> 24)) % SAMPLES;
            let passes = dot(excess, vec4f(1, at, at.x * at.y)) >= 0;
            mask[word] |= select(0, 1u << bit, passes & (i32(rank) < count));
        }
    }
    return mask;
}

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

struct Presence {
    excess: vec4f,
    share: f32,
    alpha: f32,
}

fn presence_at(material: Material, triangle: Triangle, paint: Paint, weights: Weights) -> Presence {
    let factor = material.base.a * color_at(paint, weights.value).a;
    let is_cut = material_has(material, MATERIAL_CUT);
    let is_nested = material_has(material, MATERIAL_NESTED);
    let is_solid = !material_has(material, MATERIAL_CUT | MATERIAL_NESTED | MATERIAL_BLEND);
    let everywhere = vec4f(1, 0, 0, 0);
    if DATA {
        let map = map_at_point(material, paint, Weights(weights.value, vec3f(0), vec3f(0))).a;
        let there = is_solid || select(map >= 0.5 && factor > 0, map * factor >= material.cutoff, is_cut);
        return Presence(everywhere, 1, f32(there && !material_has(material, MATERIAL_CATCHER)));
    }

    let uv = footprint_of(paint.uv, weights);
    let footprint = map_footprint(material, material.base_map, SLOT_BASE, paint, weights);
    var taps = plan_map_taps(material.base_map, footprint);
    var far = taps.length > 2 && last_level(material.base_map) > 0;
    var map = vec4f(1);
    if BASE_MAP {
        // Only the smaller levels of a cut-out hold the fraction of cells that pass.
        taps.level = max(taps.level, f32(is_cut && far));
        map = filter_map(color_atlas, material.base_map, taps);
    }
    let smoothed = apply_effects(material, map, footprint.at, uv).a;
    let alpha = select(saturate(factor * smoothed), 1, is_solid);
    var fade = 1.0;
    if FADE {
        fade = fade_at(material, triangle, weights.value);
    }
    if EFFECTS {
        far = select(far, stripe_width(material, uv) > 0.25, material_has(material, MATERIAL_STRIPES));
    }
    if CUT_OUTS && is_cut {
        var presence = Presence(everywhere, smoothed * f32(factor >= material.cutoff) * fade, 1);
        if !far {
            presence = Presence(cut_excess(material, paint, weights), fade, 1);
        }
        return presence;
    }
    return Presence(everywhere, select(1, alpha * fade, is_nested), select(alpha * fade, 1, is_nested));
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let span = load_layers(index);
    let first_pixel = load_layered_segments(span.w).z;
    let origin = vec2f(vec2i(unpack_pixel(first_pixel)));
    let outline = outline_of(strip_at(span.x), origin);
    let triangle = triangle_at(eye, unpack_id(span.z).triangle);
    let material = load_materials(triangle.kind & TRIANGLE_MATERIAL);
    let paint = paint_of(triangle.vertices);
    let edges = edges_at(triangle.corners, origin + 0.5);

    var pixel = 0u;
    while pixel < SEGMENT + hidden_zero {
        let presence = presence_at(material, triangle, paint, weights_at(edges, f32(pixel)));
        var mask = coverage(outline, f32(pixel));
        if CUT_OUTS && !DATA {
            mask = both(mask, kept_samples(presence.excess, presence.share, scramble(first_pixel + pixel) + span.z));
        }
        // A filter tints even where nothing of the surface itself is left.
        let shows = presence.alpha > 0 || (material_has(material, MATERIAL_FILTER) && !DATA);
        let at = (index * SEGMENT + pixel) * MASK_STRIDE;
        for (var word = 0u; word < WORDS; word++) {
            store_masks(at + word, select(0, mask[word], shows));
        }
        // The sign says that light may pass even where alpha is 1.
        let transmits = material_has(material, MATERIAL_TRANSMITS | MATERIAL_CATCHER) && !DATA;
        store_masks(at + MASK_ALPHA, bitcast<u32>(select(presence.alpha, -presence.alpha, transmits)));
        store_masks(at + MASK_FRAGMENT, NONE);
        pixel++;
        if pixel == SEGMENT {
            break;
        }
    }
}
