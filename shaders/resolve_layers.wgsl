// Layered fragments to pixels, through n slots of mask and colour. One invocation per pixel of a layered segment.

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
        let entry = load_layer_colors(shaded - work.masks_end);
        let alpha = bitcast<f32>(entry.w);
        let color = vec3f(unpack2x16float(entry.x), unpack2x16float(entry.y).x) * alpha;
        let weight = split_slots(mask, color, vec3f(unpack2x16unorm(entry.y).y, unpack2x16unorm(entry.z)));
        settle_slots();
        if BAKE {
            store_weights(next, bitcast<vec4u>(vec4f(weight * alpha, 0)));
        }
        polygons += u32(shaded == next);
        next = load_links(link + LINK_NEXT);
        if (next == NONE) | !has_time() {
            break;
        }
    }

    var keep = false;
    if next == NONE {
        let at = pixel_address(unpack_pixel(load_layered_segments(item / SEGMENT).z)) + item % SEGMENT;
        let color = shown(polygons);
        if LINEAR {
            picture[at * 2] = pack_linear(color).x;
            picture[at * 2 + 1] = pack_linear(color).y;
        } else {
            picture[at] = pack_srgb8(color);
        }
        // The host reads the slots of an inspected pixel from where a paused walk would be.
        if INSPECT {
            keep = reserve(item, PAUSED_WORDS);
        } else {
            finish(item);
        }
    } else {
        keep = pause(item, PAUSED_WORDS, f32(polygons) / f32(load_layered_segments(item / SEGMENT).y));
    }
    if keep {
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
