// The n-slot resolve of one pixel: split, join and select.

import package::lib::bits::{Mask, area_of, both, either, full_mask, is_empty, without};
import package::lib::math::largest;
import package::lib::turns::turns;
import package::variant::{DROP, SLOTS};

struct Slot {
    color: vec3f,
    through: vec3f,
    mask: Mask,
}

// A fragment can split every slot in two before any is taken away.
var<private> slots: array<Slot, SLOTS * 2>;
var<private> slot_count: u32;
// The light of the samples that have become opaque and left their slots, weighted by area.
var<private> retired: vec3f;
var<private> most_slots: u32;
var<private> overflowed: bool;

fn start_slots() {
    slots[0] = Slot(vec3f(0), vec3f(1), full_mask());
    slot_count = 1;
}

// Composites a fragment behind the samples of its mask. Returns the part of its colour that reaches the pixel.
fn split_slots(mask: Mask, color: vec3f, through: vec3f) -> vec3f {
    var weight = vec3f(0);
    // Backwards, so that a slot that is moved into a gap has been dealt with already.
    var i = slot_count;
    while i > 0 {
        turns++;
        let slot = slots[i - 1];
        let covered = Slot(slot.color + slot.through * color, slot.through * through, both(slot.mask, mask));
        let rest = without(slot.mask, mask);
        let area = area_of(covered.mask);
        weight += slot.through * area;
        let retires = !DROP && largest(covered.through) == 0;
        retired += select(vec3f(0), covered.color * area, retires);

        slots[slot_count] = covered;
        slot_count += u32(area > 0 && !retires);
        slot_count -= u32(is_empty(rest));
        var kept = Slot(slot.color, slot.through, rest);
        if is_empty(rest) {
            kept = slots[slot_count];
        }
        slots[i - 1] = kept;
        i--;
        if i == 0 {
            break;
        }
    }
    return weight;
}

// Zero for equal slots. Merging keeps the light that slots have, and errs only in what later shows through them.
fn difference(a: Slot, b: Slot) -> f32 {
    let areas = vec2f(area_of(a.mask), area_of(b.mask));
    let through = a.through - b.through;
    let color = a.color - b.color;
    return (dot(through, through) + dot(color, color) * 1e-4) * areas.x * areas.y / (areas.x + areas.y);
}

fn merge_slots(a: Slot, b: Slot) -> Slot {
    let share = area_of(b.mask) / (area_of(a.mask) + area_of(b.mask));
    let color = a.color + (b.color - a.color) * share;
    return Slot(color, a.through + (b.through - a.through) * share, either(a.mask, b.mask));
}

// Joins equal slots. Then, while there are too many, merges the two most alike or drops the smallest.
fn settle_slots() {
    while slot_count > 1 {
        var pair = vec2u(0, 1);
        var least = 3e38;
        var smallest_slot = 0u;
        var smallest_area = area_of(slots[0].mask);
        var i = 0u;
        var j = 1u;
        while j < slot_count {
            turns++;
            let later = slots[j];
            let apart = difference(slots[i], later);
            pair = select(pair, vec2u(i, j), apart < least);
            least = min(least, apart);
            smallest_slot = select(smallest_slot, j, area_of(later.mask) <= smallest_area);
            smallest_area = min(smallest_area, area_of(later.mask));
            i = select(i + 1, 0, i + 1 == j);
            j += u32(i == 0);
            if j >= slot_count {
                break;
            }
        }
        turns++;
        if least > 0 && slot_count <= SLOTS {
            break;
        }
        overflowed |= least > 0;
        let drops = DROP && least > 0;
        if !drops {
            slots[pair.x] = merge_slots(slots[pair.x], slots[pair.y]);
        }
        slot_count--;
        slots[select(pair.y, smallest_slot, drops)] = slots[slot_count];
        if slot_count == 1 {
            break;
        }
    }
    most_slots = max(most_slots, slot_count);
}

// The pixel before the background: the mean of the slots by area.
fn mean_of_slots() -> Slot {
    var mean = Slot(retired, vec3f(0), Mask());
    for (var i = 0u; i < slot_count; i++) {
        let area = area_of(slots[i].mask);
        mean.color += slots[i].color * area;
        mean.through += slots[i].through * area;
        mean.mask = either(mean.mask, slots[i].mask);
    }
    if DROP {
        return Slot(mean.color / area_of(mean.mask), mean.through / area_of(mean.mask), mean.mask);
    }
    return mean;
}
