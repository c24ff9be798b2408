// The n-slot resolve of one pixel: split, join and select.

import package::lib::bits::{WORDS, Mask, area_of, both, either, full_mask, is_empty, without};
import package::lib::glare::{Sight, with_glare};
import package::lib::math::largest;
import package::lib::turns::turns;
import package::variant::{BENDS, DROP, GLARE, JOINS, SLOTS};

struct Slot {
    color: vec3f,
    through: vec3f,
    mask: Mask,
}

// A fragment can split every slot in two before any is taken away, and glass can start one more.
const UNSPLIT = SLOTS + u32(BENDS);
const ROOM = UNSPLIT * 2;
var<private> slots: array<Slot, ROOM>;
// The light of each slot's glass. It is no part of a slot, so that a scene without glass does not move it about.
var<private> glares: array<vec3f, select(1, ROOM, GLARE)>;
var<private> slot_count: u32;
// The samples that are finished and have left their slots, weighted by area, and that area.
var<private> retired: Sight;
var<private> retired_area: f32;
// The samples that make the pixel. In a picture behind glass, they are those that have passed some.
var<private> counted: Mask;
var<private> most_slots: u32;
var<private> overflowed: bool;

// Few slots are chosen among by comparing, which keeps them in registers. An index would put them in memory, and
// lavapipe reads and writes that lane by lane.
const IN_REGISTERS = ROOM * WORDS <= 20;

// Unless something depends on a slot's own colour, a fragment's goes into the pixel's sum at once, and slots hold none.
const COLORED = JOINS || DROP || GLARE || BENDS;

fn chosen(no: Slot, yes: Slot, is_yes: bool) -> Slot {
    var mask = no.mask;
    var other = yes.mask;
    for (var word = 0u; word < WORDS; word++) {
        mask[word] = select(mask[word], other[word], is_yes);
    }
    let color = select(vec3f(0), select(no.color, yes.color, is_yes), COLORED);
    return Slot(color, select(no.through, yes.through, is_yes), mask);
}

fn slot_at(at: u32) -> Slot {
    if !IN_REGISTERS {
        return slots[at];
    }
    var slot = slots[0];
    for (var i = 1u; i < ROOM; i++) {
        slot = chosen(slot, slots[i], at == i);
    }
    return slot;
}

fn glare_of(at: u32) -> vec3f {
    if !GLARE {
        return vec3f(0);
    } else if !IN_REGISTERS {
        return glares[at];
    }
    var glare = glares[0];
    for (var i = 1u; i < ROOM; i++) {
        glare = select(glare, glares[i], at == i);
    }
    return glare;
}

fn set_slot(at: u32, slot: Slot, glare: vec3f) {
    set_slot_before(ROOM, at, slot, glare);
}

// At a place that is known to lie before `end`.
fn set_slot_before(end: u32, at: u32, slot: Slot, glare: vec3f) {
    if IN_REGISTERS {
        for (var i = 0u; i < end; i++) {
            slots[i] = chosen(slots[i], slot, at == i);
            if GLARE {
                glares[i] = select(glares[i], glare, at == i);
            }
        }
    } else {
        put_in_place(at, slot, glare);
    }
}

fn start_slots() {
    slots[0] = Slot(vec3f(0), vec3f(1), full_mask());
    slot_count = 1;
    counted = full_mask();
}

// Adds the samples of `mask` to the pixel, times `part`.
fn retire(sight: Sight, glare: vec3f, mask: Mask, part: f32) {
    var done = sight;
    if GLARE {
        done = with_glare(sight, glare);
    }
    var area = area_of(mask) * part;
    if BENDS {
        area = area_of(both(mask, counted)) * part;
    }
    retired = Sight(retired.color + done.color * area, retired.through + done.through * area);
    retired_area += area;
}

// In registers, all places that a slot may be in are gone through, so that each index is a constant.
fn places_in_use() -> u32 {
    return select(slot_count, UNSPLIT, IN_REGISTERS);
}

// With no samples if there is no such slot.
fn slot_in_place(at: u32) -> Slot {
    return chosen(Slot(slots[at].color, slots[at].through, Mask()), slots[at], at < slot_count);
}

fn glare_in_place(at: u32) -> vec3f {
    return select(vec3f(0), glares[at * u32(GLARE)], GLARE);
}

fn put_in_place(at: u32, slot: Slot, glare: vec3f) {
    slots[at] = slot;
    if GLARE {
        glares[at] = glare;
    }
}

// Those of so many places that have samples become the slots.
fn close_gaps(places: u32) {
    slot_count = 0;
    for (var i = 0u; i < places; i++) {
        turns += u32(!IN_REGISTERS);
        let slot = slots[i];
        set_slot_before(i, slot_count, slot, glare_in_place(i));
        slot_count += u32(!is_empty(slot.mask));
    }
}

// Composites a fragment behind the samples of its mask. Returns the part of its colour that reaches the pixel.
// If it `ends` them, its colour holds all that is behind it, and only a transparent background shows through.
fn split_slots(mask: Mask, color: vec3f, through: vec3f, glare: vec3f, ends: bool) -> vec3f {
    var weight = vec3f(0);
    let places = places_in_use();
    for (var i = 0u; i < places; i++) {
        turns++;
        let slot = slot_in_place(i);
        let covered = Slot(slot.color + slot.through * select(vec3f(0), color, COLORED), slot.through * through, both(slot.mask, mask));
        let covered_glare = glare_in_place(i) + slot.through * glare;
        weight += slot.through * area_of(covered.mask);
        let retires = (!DROP && largest(covered.through) == 0) || (BENDS && ends);
        let sight = Sight(covered.color, select(vec3f(0), covered.through, BENDS));
        retire(sight, covered_glare, covered.mask, f32(retires));

        put_in_place(places + i, chosen(covered, Slot(covered.color, covered.through, Mask()), retires), covered_glare);
        slots[i].mask = without(slot.mask, mask);
    }
    close_gaps(2 * places);
    if !COLORED {
        retired.color += weight * color;
    }
    return weight;
}

// The samples of `mask` that are not finished forget all that they have met.
fn restart_slots(mask: Mask) {
    var fresh: Mask;
    let places = places_in_use();
    for (var i = 0u; i < places; i++) {
        turns++;
        let own = slot_in_place(i).mask;
        fresh = either(fresh, both(own, mask));
        slots[i].mask = without(own, mask);
    }
    put_in_place(places, Slot(vec3f(0), vec3f(1), fresh), vec3f(0));
    close_gaps(places + 1);
}

// Zero for equal slots. Merging keeps the light that slots have, and errs only in what later shows through them.
fn difference(a: Slot, b: Slot, glare: vec3f) -> f32 {
    let areas = vec2f(area_of(a.mask), area_of(b.mask));
    let through = a.through - b.through;
    let color = select(vec3f(0), a.color - b.color, COLORED);
    let apart = dot(through, through) + dot(color, color) * 1e-4 + dot(glare, glare) * 1e-2;
    return apart * areas.x * areas.y / (areas.x + areas.y);
}

// Into the first.
fn merge_slots(pair: vec2u) {
    let a = slot_at(pair.x);
    let b = slot_at(pair.y);
    let share = area_of(b.mask) / (area_of(a.mask) + area_of(b.mask));
    let color = a.color + (b.color - a.color) * share;
    let glare = glare_of(pair.x) + (glare_of(pair.y) - glare_of(pair.x)) * share;
    set_slot(pair.x, Slot(color, a.through + (b.through - a.through) * share, either(a.mask, b.mask)), glare);
}

// The slots that settling would take away.
struct Choice {
    // The two most alike, and their `difference`.
    pair: vec2u,
    least: f32,
    smallest: u32,
}

fn choose_slots() -> Choice {
    var choice = Choice(vec2u(0, 1), 3e38, 0);
    var smallest_area = area_of(slots[0].mask);
    for (var j = 1u; j < slot_count; j++) {
        turns += j;
        let later = slot_at(j);
        let glare = glare_of(j);
        for (var i = 0u; i < select(j, ROOM - 1, IN_REGISTERS); i++) {
            let apart = difference(slots[i], later, glare_in_place(i) - glare);
            let is_least = (i < j) & (apart < choice.least);
            choice = Choice(select(choice.pair, vec2u(i, j), is_least), select(choice.least, apart, is_least), choice.smallest);
        }
        choice.smallest = select(choice.smallest, j, area_of(later.mask) <= smallest_area);
        smallest_area = min(smallest_area, area_of(later.mask));
        if j + 1 == slot_count {
            break;
        }
    }
    return choice;
}

// Without JOINS, equal slots can wait until there are too many, and are then the most alike.
fn is_settled() -> bool {
    return slot_count <= select(SLOTS, 1, JOINS);
}

// Joins equal slots. Then, while there are too many, merges the two most alike or drops the smallest.
fn settle_slots() {
    while !is_settled() {
        let choice = choose_slots();
        let least = choice.least;
        turns++;
        if least > 0 && slot_count <= SLOTS {
            break;
        }
        overflowed |= least > 0;
        let drops = DROP && least > 0;
        if !drops {
            merge_slots(choice.pair);
        }
        slot_count--;
        set_slot(select(choice.pair.y, choice.smallest, drops), slot_at(slot_count), glare_of(slot_count));
        if is_settled() {
            break;
        }
    }
    most_slots = max(most_slots, slot_count);
}

// Finishes the slots over a premultiplied background. The pixel is then `retired`, over `retired_area`.
fn retire_slots(background: vec4f) {
    for (var i = 0u; i < slot_count; i++) {
        let slot = slot_at(i);
        let sight = Sight(slot.color + slot.through * background.rgb, slot.through * (1 - background.a));
        retire(sight, glare_of(i), slot.mask, 1.0);
    }
}

fn mean_of_slots() -> Sight {
    let scale = select(1, 1 / retired_area, DROP);
    return Sight(retired.color * scale, retired.through * scale);
}
