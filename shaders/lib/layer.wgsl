// A layered span's mask in one pixel: the samples that the polygon covers after any cut-out, and its alpha there.

import package::host::{
    MATERIAL_CATCHER, MATERIAL_FILTER, MATERIAL_TRANSMITS, NONE, TRIANGLE_MATERIAL, Material, unpack_id,
};
import package::lib::bits::{WORDS, WORD_BITS, Mask, area_of, both};
import package::lib::chance::{chance, scramble};
import package::lib::edge_id::is_edge;
import package::lib::links::{MASK_ALPHA, MASK_SHAPE, MASK_SHAPELESS, mask_of};
import package::lib::mask_moments::moments_of_mask;
import package::lib::paint::{Paint, material_has, paint_of};
import package::lib::pattern::{SAMPLES, left_of, subline_y};
import package::lib::pixel::unpack_pixel;
import package::lib::presence::presence_at;
import package::lib::shape::{WHOLE_PIXEL, pack_shape, shape_of};
import package::lib::span::is_opaque;
import package::lib::strip::{Outline, Strip, depth_at, farthest_in_pixel, outline_of, span_ends};
import package::lib::strip_table::strip_at;
import package::lib::triangle::{Edges, Triangle, edges_at, triangle_at};
import package::lib::work::eye;
import package::tables::{load_layers, load_materials, store_masks};
import package::variant::{BASE_MAP, CUT_OUTS, DATA, EDGE_LINES, FADE, NESTED, PAINTS, PER_SUBLINE, SHARP, SUBLINES};

// Each subline's span becomes a range of bits at once, so samples along x are nearly free.
fn coverage(outline: Outline, pixel: f32) -> Mask {
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        for (var i = 0u; i < SUBLINES / WORDS; i++) {
            let subline = word * (SUBLINES / WORDS) + i;
            let left = left_of(span_ends(outline, subline_y(subline)) - pixel, subline, 1u);
            mask[word] |= (left.x ^ left.y) << (i * PER_SUBLINE);
        }
    }
    return mask;
}

// The samples at which `excess` is not negative.
fn passing_samples(excess: vec4f) -> Mask {
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        for (var i = 0u; i < SUBLINES / WORDS; i++) {
            let subline = word * (SUBLINES / WORDS) + i;
            let along = excess.xy + excess.zw * (subline_y(subline) - 0.5);
            let rises = along.y >= 0;
            let crossing = 0.5 - along.x / (along.y + select(-1e-12, 1e-12, rises));
            let left = left_of(vec2f(crossing), subline, 1u).x;
            mask[word] |= select(left, left ^ ((1u << PER_SUBLINE) - 1), rises) << (i * PER_SUBLINE);
        }
    }
    return mask;
}

// That share of the samples. Each seed puts them in another order, so that the masks of overlapping surfaces do not
// line up.
fn nested_mask(share: f32, seed: u32) -> Mask {
    let key = scramble(seed);
    let dither = chance(key);
    let count = i32(share * f32(SAMPLES) + dither);
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        for (var bit = 0u; bit < WORD_BITS; bit++) {
            let shuffled = ((word * WORD_BITS + bit) * (key | 1) + (key >> 8)) % SAMPLES;
            let rank = ((shuffled ^ shuffled >> 2) * (key >> 16 | 1) + (key >> 24)) % SAMPLES;
            mask[word] |= select(0, 1u << bit, i32(rank) < count);
        }
    }
    return mask;
}

// A span, set up for its pixels.
struct Layer {
    index: u32,
    id: u32,
    // Its segment's first.
    pixel: u32,
    strip: Strip,
    outline: Outline,
    triangle: Triangle,
    material: Material,
    paint: Paint,
    edges: Edges,
}

fn layer_at(index: u32, first_pixel: u32) -> Layer {
    let span = load_layers(index);
    let origin = vec2f(vec2i(unpack_pixel(first_pixel)));
    let strip = strip_at(span.x);
    let triangle = triangle_at(eye, unpack_id(span.z).triangle);
    var material = load_materials(triangle.kind & TRIANGLE_MATERIAL);
    // This shader may lack what an opaque polygon's material has, such as a cut-off that all of it passes.
    let is_bare = is_opaque(span.x, span.z) | (EDGE_LINES && is_edge(span.z));
    material.flags = select(material.flags, 0, is_bare);
    material.base_map = select(material.base_map, vec4u(0), is_bare);
    material.first_tile = select(material.first_tile, NONE, is_bare);
    let paint = paint_of(triangle.vertices);
    let edges = edges_at(triangle.corners, origin + 0.5);
    return Layer(index, span.z, first_pixel, strip, outline_of(strip, origin), triangle, material, paint, edges);
}

// Whether a map may decide where a layered span is.
fn is_sheer(span: vec4u) -> bool {
    return !is_opaque(span.x, span.z) & (unpack_id(span.z).is_mapped != 0);
}

// Nothing that is farther than `far` shows at these samples.
struct Closure {
    samples: Mask,
    // 0 if it closes none.
    far: f32,
}

// Stores it.
fn mask_pixel(layer: Layer, pixel: u32) -> Closure {
    let material = layer.material;
    let covered = coverage(layer.outline, f32(pixel));
    var shape = WHOLE_PIXEL;
    if PAINTS {
        shape = shape_of(moments_of_mask(covered));
    }
    var presence = presence_at(material, layer.triangle, layer.paint, layer.edges, f32(pixel), shape);
    var mask = covered;
    if !DATA && (CUT_OUTS || (SHARP && BASE_MAP)) {
        mask = both(mask, passing_samples(presence.excess));
        // The alpha of the whole is gathered on the samples that are left, if they can hold it.
        let gathered = presence.alpha * area_of(covered) / max(area_of(mask), 1e-9);
        if presence.is_gathered && gathered > 1.001 {
            mask = covered;
        } else if presence.is_gathered {
            presence.alpha = min(gathered, 1);
        }
    }
    if !DATA && CUT_OUTS && (!SHARP || NESTED || FADE) {
        mask = both(mask, nested_mask(presence.share, scramble(layer.pixel + pixel) + layer.id));
    }
    // A filter tints even where nothing of the surface itself is left.
    let shows = presence.alpha > 0 || (material_has(material, MATERIAL_FILTER) && !DATA);
    let at = mask_of(layer.index, pixel);
    for (var word = 0u; word < WORDS; word++) {
        store_masks(at + word, select(0, mask[word], shows));
    }
    // The sign says that light may pass even where alpha is 1.
    let transmits = material_has(material, MATERIAL_TRANSMITS | MATERIAL_CATCHER) && !DATA;
    store_masks(at + MASK_ALPHA, bitcast<u32>(select(presence.alpha, -presence.alpha, transmits)));
    // Gathered alpha brings the colour of all that it was gathered from.
    let is_gathered = presence.is_gathered && area_of(mask) < area_of(covered);
    let corner = depth_at(layer.strip, vec2f(vec2i(unpack_pixel(layer.pixel + pixel))));
    let far = select(0, farthest_in_pixel(corner, layer.strip.slope), (presence.alpha == 1) & !transmits);
    let bits = u32(max(bitcast<i32>(far), 0));
    store_masks(at + MASK_SHAPE, select(MASK_SHAPELESS + bits, pack_shape(shape), is_gathered));
    return Closure(mask, bitcast<f32>(bits));
}
