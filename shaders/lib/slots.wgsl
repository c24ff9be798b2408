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
const ROOM = (SLOTS + u32(BENDS)) * 2;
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

fn chosen(no: Slot, yes: Slot, is_yes: bool) -> Slot {
    var mask = no.mask;
    var other = yes.mask;
    for (var word = 0u; word < WORDS; word++) {
        mask[word] = select(mask[word], other[word], is_yes);
    }
    return Slot(select(no.color, yes.color, is_yes), select(no.through, yes.through, is_yes), mask);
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
    if IN_REGISTERS {
        for (var i = 0u; i < ROOM; i++) {
            slots[i] = chosen(slots[i], slot, at == i);
            if GLARE {
                glares[i] = select(glares[i], glare, at == i);
            }
        }
    } else {
        slots[at] = slot;
        if GLARE {
            glares[at] = glare;
        }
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

// Leaves the slot at that place only those samples. If there are none, the last slot takes the place.
fn keep_rest(at: u32, slot: Slot, rest: Mask) {
    slot_count -= u32(is_empty(rest));
    let kept = chosen(Slot(slot.color, slot.through, rest), slot_at(slot_count), is_empty(rest));
    set_slot(at, kept, glare_of(select(at, slot_count, is_empty(rest))));
}

// Composites a fragment behind the samples of its mask. Returns the part of its colour that reaches the pixel.
// If it `ends` them, its colour holds all that is behind it, and only a transparent background shows through.
fn split_slots(mask: Mask, color: vec3f, through: vec3f, glare: vec3f, ends: bool) -> vec3f {
    var weight = vec3f(0);
    // Backwards, so that a slot that is moved into a gap has been dealt with already.
    var i = slot_count;
    while i > 0 {
        turns++;
        let slot = slot_at(i - 1);
        let covered = Slot(slot.color + slot.through * color, slot.through * through, both(slot.mask, mask));
        let covered_glare = glare_of(i - 1) + slot.through * glare;
        let rest = without(slot.mask, mask);
        let area = area_of(covered.mask);
        weight += slot.through * area;
        let retires = (!DROP && largest(covered.through) == 0) || (BENDS && ends);
        let sight = Sight(covered.color, select(vec3f(0), covered.through, BENDS));
        retire(sight, covered_glare, covered.mask, f32(retires));

        set_slot(slot_count, covered, covered_glare);
        slot_count += u32(area > 0 && !retires);
        keep_rest(i - 1, slot, rest);
        i--;
        if i == 0 {
            break;
        }
    }
    return weight;
}

// The samples of `mask` that are not finished forget all that they have met.
fn restart_slots(mask: Mask) {
    var fresh: Mask;
    var i = select(slot_count, 0, is_empty(mask));
    while i > 0 {
        turns++;
        let slot = slot_at(i - 1);
        fresh = either(fresh, both(slot.mask, mask));
        keep_rest(i - 1, slot, without(slot.mask, mask));
        i--;
        if i == 0 {
            break;
        }
    }
    set_slot(slot_count, Slot(vec3f(0), vec3f(1), fresh), vec3f(0));
    slot_count += u32(!is_empty(fresh));
}

// Zero for equal slots. Merging keeps the light that slots have, and errs only in what later shows through them.
fn difference(a: Slot, b: Slot, glare: vec3f) -> f32 {
    let areas = vec2f(area_of(a.mask), area_of(b.mask));
    let through = a.through - b.through;
    let color = a.color - b.color;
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
            let apart = difference(slots[i], later, select(vec3f(0), glares[i * u32(GLARE)] - glare, GLARE));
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
