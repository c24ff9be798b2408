// For the passes that read strips.

import package::host::{STRIP_ENTRIES, unpack_strip_word};
import package::lib::strip::{Strip, unpack_strip};
import package::tables::load_strips;

// `word` is a `StripWord`.
fn strip_at(word: u32) -> Strip {
    let first = unpack_strip_word(word).strip * STRIP_ENTRIES;
    return unpack_strip(load_strips(first), load_strips(first + 1), load_strips(first + 2));
}
