// For the passes that read the masks of layered spans.

import package::lib::bits::{WORDS, Mask};
import package::tables::load_masks;

fn mask_at(address: u32) -> Mask {
    var mask: Mask;
    for (var word = 0u; word < WORDS; word++) {
        mask[word] = load_masks(address + word);
    }
    return mask;
}
