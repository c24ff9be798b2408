// Layered fragments to pixels, through n slots of mask and colour. One invocation per pixel of a layered segment.

import package::host::{
    GROUP_SIZE, MOST_SLOTS, NONE, SEGMENT, SHOW_FRAGMENTS, SHOW_OVERFLOW, SHOW_SLOTS, Reported, Weight,
};
import package::lib::bits::{WORDS, Mask};
import package::lib::color::unpack_layered_color;
import package::lib::encode::{pack_linear, pack_srgb8};
import package::lib::heat::count_color;
import package::lib::links::{LINK_FIRST, LINK_NEXT, link_of};
import package::lib::math::sum;
import package::lib::pause::{finish, get_mask, get_word, has_time, is_finished, pause, put, put_mask, resume};
import package::lib::picture::{over_background, pixel_address};
import package::lib::pixel::unpack_pixel;
import package::lib::slots::{
    Slot, mean_of_slots, most_slots, overflowed, retired, settle_slots, slot_count, slots, split_slots, start_slots,
};
import package::lib::turns::turns;
import package::lib::work::{Invocation, item_of, work};
import package::tables::{load_layer_colors, load_layered_segments, load_links, load_walks};
import package::variant::{BAKE, INSPECT, LINEAR, SHOW, SLOTS};
@if(BAKE) import package::tables::store_weights;
@if(INSPECT) import package::tables::store_report;

var<storage, read_write> picture: array<u32>;

// The next fragment, the fragments so far, the most slots, whether they overflowed, the retired light, and the slots.
const PAUSED_WORDS = 8 + SLOTS * (6 + WORDS);

fn put_color(color: vec3f) {
    put(bitcast<u32>(color.r));
    put(bitcast<u32>(color.g));
    put(bitcast<u32>(color.b));
}

fn get_color() -> vec3f {
    return bitcast<vec3f>(vec3u(get_word(), get_word(), get_word()));
}

// An inspected band is one segment. Its report is each pixel's slots, and then all fragments.
fn report(at: u32, column: u32, layer: Slot) {
    var mask = layer.mask;
    var words: array<u32, 8>;
    for (var i = 0u; i < WORDS; i++) {
        words[i] = mask[i];
    }
    let low = vec4u(words[0], words[1], words[2], words[3]);
    let high = vec4u(words[4], words[5], words[6], words[7]);
    store_report(at, Reported(layer.color, column, layer.through, u32(overflowed), low, high));
}

fn shown(polygons: u32) -> vec4f {
    let mean = mean_of_slots();
    let color = over_background(mean.color, mean.through);
    if SHOW == SHOW_FRAGMENTS {
        return vec4f(count_color(polygons), 1);
    } else if SHOW == SHOW_SLOTS {
        return vec4f(count_color(select(max(most_slots, 1), 0, polygons == 0)), 1);
    } else if SHOW == SHOW_OVERFLOW {
        return vec4f(select(vec3f(sum(color.rgb) / 3), vec3f(1, 0, 0), overflowed), 1);
    }
    return color;
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count || is_finished(item) {
        return;
    }
    var next = load_walks(item * 2);
    var polygons = 0u;
    start_slots();
    if resume(item) {
        next = get_word();
        polygons = get_word();
        most_slots = get_word();
        overflowed = get_word() != 0;
        retired = get_color();
        slot_count = get_word();
        for (var i = 0u; i < slot_count; i++) {
            slots[i] = Slot(get_color(), get_color(), get_mask());
        }
    }

    while (next != NONE) & has_time() {
        turns += 4;
        let link = link_of(next);
        var mask: Mask;
        for (var word = 0u; word < WORDS; word++) {
            mask[word] = load_links(link + word);
        }
        let shaded = load_links(link + LINK_FIRST);
        let layer = unpack_layered_color(load_layer_colors(shaded - work.masks_end));
        let weight = split_slots(mask, layer.color * layer.alpha, layer.through);
        settle_slots();
        if BAKE {
            store_weights(next, Weight(weight * layer.alpha, shaded));
        }
        if INSPECT {
            report(SEGMENT * MOST_SLOTS + next, item, Slot(layer.color * layer.alpha, layer.through, mask));
        }
        polygons += u32(shaded == next);
        next = load_links(link + LINK_NEXT);
        if (next == NONE) | !has_time() {
            break;
        }
    }

    if next == NONE {
        let at = pixel_address(unpack_pixel(load_layered_segments(item / SEGMENT).z)) + item % SEGMENT;
        let color = shown(polygons);
        if LINEAR {
            picture[at * 2] = pack_linear(color).x;
            picture[at * 2 + 1] = pack_linear(color).y;
        } else {
            picture[at] = pack_srgb8(color);
        }
        if INSPECT {
            for (var i = 0u; i < SLOTS; i++) {
                var slot: Slot;
                if i < slot_count {
                    slot = slots[i];
                }
                report(item * MOST_SLOTS + i, item, slot);
            }
        }
        finish(item);
    } else if pause(item, PAUSED_WORDS, f32(polygons) / f32(load_layered_segments(item / SEGMENT).y)) {
        put(next);
        put(polygons);
        put(most_slots);
        put(u32(overflowed));
        put_color(retired);
        put(slot_count);
        for (var i = 0u; i < slot_count; i++) {
            put_color(slots[i].color);
            put_color(slots[i].through);
            put_mask(slots[i].mask);
        }
    }
}
