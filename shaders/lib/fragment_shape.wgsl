// The shape that a fragment is shaded and shadowed over. LAYERED says that it may be a layered one.

import package::lib::bits::{WORDS, Mask};
import package::lib::fragment::Fragment;
import package::lib::links::{MASK_SHAPELESS, link_of};
import package::lib::mask_moments::moments_of_mask;
import package::lib::moments::{Moments, add_moments};
import package::lib::shape::{WHOLE_PIXEL, Shape, shape_of, unpack_shape};
import package::lib::work::work;
import package::variant::{LAYERED, SHARP};
@if(LAYERED && SHARP) import package::tables::load_links;

fn shape_at(index: u32, fragment: Fragment) -> Shape {
    if !SHARP {
        return WHOLE_PIXEL;
    }
    var moments = add_moments(Moments(), fragment.words);
    if LAYERED && index >= work.masks_end {
        let given = fragment.words.y;
        if given < MASK_SHAPELESS {
            return unpack_shape(given);
        }
        var mask: Mask;
        for (var word = 0u; word < WORDS; word++) {
            mask[word] = load_links(link_of(index) + word);
        }
        moments = moments_of_mask(mask);
    }
    return shape_of(moments);
}
