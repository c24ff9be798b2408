// Taking room in a table. A counter goes on counting when the room has run out, so the host learns how much to give.

import package::host::{FAILED, GROUPS_Z, NONE, STRIPS};
import package::lib::counters::{counters, stripe_counter};
import package::lib::work::{capacity, stripe, work};

fn capacity_of(counter: u32) -> u32 {
    return capacity[counter / 4][counter % 4];
}

// The first of `count` entries, or NONE.
fn allocate(counter: u32, count: u32) -> u32 {
    let first = atomicAdd(&counters[counter], count);
    if first + count > capacity_of(counter) {
        atomicStore(&counters[FAILED], 1u);
        return NONE;
    }
    return first;
}

// For what is not room, such as the number of rounds that a walk needs.
fn demand(counter: u32, amount: u32, granted: u32) {
    if amount > granted {
        atomicMax(&counters[counter], amount);
        atomicStore(&counters[FAILED], 1u);
    }
}

// Strips and spans are made so fast that threads would spend their time passing the counter's cache line about. Their
// tables are cut into equal stripes with a counter each, and a software driver's thread keeps to its own stripes.
fn allocate_in_stripe(counter: u32, count: u32) -> u32 {
    let room = capacity_of(counter) / GROUPS_Z;
    let first = atomicAdd(&counters[stripe_counter(counter, stripe)], count);
    if first + count > room {
        atomicStore(&counters[FAILED], 1u);
        return NONE;
    }
    return stripe * room + first;
}

// Strips are counted through all stripes and dealt out anew, as a few large triangles would fill only one.
fn nth_strip(item: u32) -> u32 {
    let passed = array(vec4u(item) >= work.low_ends, vec4u(item) >= work.high_ends);
    let starts = max(select(vec4u(0), work.low_ends, passed[0]), select(vec4u(0), work.high_ends, passed[1]));
    let number = dot(vec4u(passed[0]) + vec4u(passed[1]), vec4u(1));
    return number * (capacity_of(STRIPS) / GROUPS_Z) + item - max(max(starts.x, starts.y), max(starts.z, starts.w));
}
