// Layered fragments to pixels, through n slots of mask and colour. One invocation per pixel of a layered segment.
//
// With glass that bends light, it runs three times: for the picture behind the second such surface, for that behind
// the first, and for the pixel. Each takes what shows through such glass from the one before, by way of `refracted`.

import package::host::{
    GROUP_SIZE, MOST_BENDS, MOST_SLOTS, NONE, SEGMENT, SHOW_FRAGMENTS, SHOW_OVERFLOW, SHOW_SLOTS, Reported, Weight,
};
import package::lib::behind::{Behind, pack_behind, unpack_behind};
import package::lib::bits::{WORDS, Mask, both, either, is_empty, without};
import package::lib::color::{LayeredColor, unpack_layered_color};
import package::lib::encode::{pack_linear, pack_srgb8};
import package::lib::fragment::unpack_fragment;
import package::lib::glare::before_tone_map;
import package::lib::heat::count_color;
import package::lib::links::{LINK_NEXT, link_of};
import package::lib::math::sum;
import package::lib::pause::{
    ask_for_time, finish, get_mask, get_word, has_time, is_finished, pause, put, put_mask, resume,
};
import package::lib::picture::{over_background, pixel_address};
import package::lib::pixel::unpack_pixel;
import package::lib::slots::{
    Slot, counted, glare_of, is_settled, mean_of_slots, most_slots, overflowed, restart_slots, retire_slots, retired,
    retired_area, set_slot, settle_slots, slot_at, slot_count, split_slots, start_slots,
};
import package::lib::turns::turns;
import package::lib::work::{Invocation, hidden_zero, item_of, look, work};
import package::tables::{load_fragments, load_layer_colors, load_layered_segments, load_links, load_walks};
import package::variant::{BAKE, BENDS, GLARE, INSPECT, LINEAR, RESUMES, SHOW, SLOTS};
@if(BACKDROP) import package::lib::background::background_at;
@if(!BACKDROP) import package::lib::plain_background::background_at;
@if(BENDS) import package::tables::{load_refracted, store_behind};
@if(BAKE) import package::tables::store_weights;
@if(INSPECT) import package::tables::store_report;

var<storage, read_write> picture: array<u32>;

// The next fragment, the fragments so far, the most slots, whether they overflowed, what has retired, and the slots.
const PAUSED_WORDS = 9 + u32(BENDS) * (3 + 2 * WORDS) + SLOTS * (6 + u32(GLARE) * 3 + WORDS);

// The most fragments between two calls of `settle_slots`, which lavapipe goes through even if no lane needs it.
const UNSETTLED = 4u;

// In a picture behind glass: the samples that have passed two surfaces that bend light.
var<private> twice: Mask;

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
    let color = over_background(mean.color, mean.through, vec4f(0));
    if SHOW == SHOW_FRAGMENTS {
        return vec4f(count_color(polygons), 1);
    } else if SHOW == SHOW_SLOTS {
        return vec4f(count_color(select(max(most_slots, 1), 0, polygons == 0)), 1);
    } else if SHOW == SHOW_OVERFLOW {
        return vec4f(select(vec3f(sum(color.rgb) / 3), vec3f(1, 0, 0), overflowed), 1);
    }
    return color;
}

// Puts a fragment behind the slots, in the picture that starts behind the `nth` surface that bends light.
fn composite(layer: LayeredColor, whole: Mask, index: u32, nth: u32) -> vec3f {
    var mask = whole;
    var color = layer.color * layer.alpha;
    var through = layer.through;
    var glare = vec3f(0);
    if GLARE && layer.is_glare {
        glare = before_tone_map(layer.color, 0.995);
        color = vec3f(0);
    }
    var ends = false;
    if BENDS {
        var opened: Mask;
        if layer.is_bent && nth > 0 {
            var passed = counted;
            if nth == MOST_BENDS {
                passed = twice;
            }
            opened = without(whole, passed);
            twice = either(twice, both(whole, counted));
            counted = either(counted, whole);
        }
        restart_slots(opened);
        mask = without(whole, opened);
        ends = layer.is_bent && nth < MOST_BENDS && !is_empty(mask);
        if ends {
            let behind = unpack_behind(load_refracted(index));
            color += through * behind.color;
            through *= behind.through;
        }
    }
    return split_slots(mask, color, through, glare, ends);
}

// Returns the pixel's next one.
fn take_fragment(fragment: u32, item: u32, nth: u32, polygons: ptr<function, u32>) -> u32 {
    let link = link_of(fragment);
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        mask[word] = load_links(link + word);
    }
    let part = unpack_fragment(load_fragments(fragment));
    let shaded = select(fragment, part.words.x, part.weight == 0);
    let layer = unpack_layered_color(load_layer_colors(shaded - work.masks_end));
    let weight = composite(layer, mask, shaded - work.masks_end, nth);
    if BAKE {
        store_weights(fragment, Weight(weight * layer.alpha, shaded));
    }
    if INSPECT {
        report(SEGMENT * MOST_SLOTS + fragment, item, Slot(layer.color * layer.alpha, layer.through, mask));
    }
    *polygons += u32(shaded == fragment);
    // A bake needs the weights of the hidden fragments too.
    return select(load_links(link + LINK_NEXT), NONE, BENDS && !BAKE && slot_count == 0);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count || is_finished(item) {
        return;
    }
    let pixel = unpack_pixel(load_layered_segments(item / SEGMENT).z) + vec2u(item % SEGMENT, 0);
    let nth = select(0, look.behind_nth + hidden_zero, BENDS);
    let cell = pixel - look.behind_origin;
    if nth > 0 && any(cell >= look.behind_size) {
        return;
    }
    var next = load_walks(item * 2);
    var polygons = 0u;
    start_slots();
    if nth > 0 {
        counted = Mask();
    }
    if RESUMES && resume(item) {
        next = get_word();
        polygons = get_word();
        most_slots = get_word();
        overflowed = get_word() != 0;
        retired.color = get_color();
        retired_area = bitcast<f32>(get_word());
        if BENDS {
            retired.through = get_color();
            counted = get_mask();
            twice = get_mask();
        }
        slot_count = get_word();
        for (var i = 0u; i < slot_count; i++) {
            var glare = vec3f(0);
            if GLARE {
                glare = get_color();
            }
            set_slot(i, Slot(get_color(), get_color(), get_mask()), glare);
        }
    }

    while (next != NONE) & has_time() {
        var taken = 0u;
        while taken < UNSETTLED + hidden_zero {
            turns += 5;
            next = take_fragment(next, item, nth, &polygons);
            taken = select(taken + 1, UNSETTLED, (next == NONE) | !has_time() | !is_settled());
            if taken == UNSETTLED {
                break;
            }
        }
        settle_slots();
        if (next == NONE) | !has_time() {
            break;
        }
    }

    if next == NONE {
        retire_slots(background_at(pixel));
        let at = pixel_address(pixel);
        let color = shown(polygons);
        if nth > 0 {
            let behind = Behind(retired.color, retired.through, retired_area);
            store_behind(cell.y * look.behind_size.x + cell.x, pack_behind(behind));
        } else if LINEAR {
            picture[at * 2] = pack_linear(color).x;
            picture[at * 2 + 1] = pack_linear(color).y;
        } else {
            picture[at] = max(pack_srgb8(color), hidden_zero);
        }
        if INSPECT {
            for (var i = 0u; i < SLOTS; i++) {
                var slot: Slot;
                if i < slot_count {
                    slot = slot_at(i);
                }
                report(item * MOST_SLOTS + i, item, slot);
            }
        }
        finish(item);
        return;
    }
    ask_for_time(f32(polygons) / f32(load_layered_segments(item / SEGMENT).y));
    if RESUMES && pause(item, PAUSED_WORDS) {
        put(next);
        put(polygons);
        put(most_slots);
        put(u32(overflowed));
        put_color(retired.color);
        put(bitcast<u32>(retired_area));
        if BENDS {
            put_color(retired.through);
            put_mask(counted);
            put_mask(twice);
        }
        put(slot_count);
        for (var i = 0u; i < slot_count; i++) {
            if GLARE {
                put_color(glare_of(i));
            }
            let slot = slot_at(i);
            put_color(slot.color);
            put_color(slot.through);
            put_mask(slot.mask);
        }
    }
}
