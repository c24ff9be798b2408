// The band's counters, which `layout` names.

import package::host::{COUNTER_WORDS, FIRST_STRIPE, GROUPS_Z, SPANS, STRIPE_WORDS};

var<storage, read_write> counters: array<atomic<u32>, COUNTER_WORDS>;

// For STRIPS or SPANS. Each has a cache line to itself.
fn stripe_counter(counter: u32, number: u32) -> u32 {
    return FIRST_STRIPE + (select(0, GROUPS_Z, counter == SPANS) + number) * STRIPE_WORDS;
}
