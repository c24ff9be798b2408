// Taking room in a table. A counter goes on counting when the room has run out, so the host learns how much to give.

fn capacity_of(counter: u32) -> u32 {
    return given.capacity[counter / 4][counter % 4];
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
fn demand(counter: u32, amount: u32) {
    if amount > capacity_of(counter) {
        atomicMax(&counters[counter], amount);
        atomicStore(&counters[FAILED], 1u);
    }
}
