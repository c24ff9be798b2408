// Stands in for `background.wgsl` where that is one colour, and spares its bindings.

import package::lib::work::look;

fn background_at(pixel: vec2u) -> vec4f {
    return look.background;
}
