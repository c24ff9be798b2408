// A band's picture into a colour target. WANTS_LIGHT is true for a float format and for one that encodes by itself.

import package::blit::cover::address_of;
import package::lib::srgb::{to_exact_srgb, to_light};
import package::variant::{LINEAR, WANTS_LIGHT};

var<storage> picture: array<u32>;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = address_of(position);
    var value: vec4f;
    if LINEAR {
        value = vec4f(unpack2x16float(picture[at * 2]), unpack2x16float(picture[at * 2 + 1]));
    } else {
        value = unpack4x8unorm(picture[at]);
    }
    if LINEAR && !WANTS_LIGHT {
        value = vec4f(to_exact_srgb(value.rgb), value.a);
    } else if !LINEAR && WANTS_LIGHT {
        value = vec4f(to_light(value.rgb), value.a);
    }
    return vec4f(value.rgb * value.a, value.a);
}
