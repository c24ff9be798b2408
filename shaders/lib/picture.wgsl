// The band's picture.

import package::host::SEGMENT;
import package::lib::math::sum;
import package::lib::work::eye;
import package::variant::BAKE;

// Both colours are premultiplied. The result has straight alpha, unless an address map will add to it.
fn over_background(color: vec3f, through: vec3f, background: vec4f) -> vec4f {
    let alpha = 1 - sum(through) / 3 * (1 - background.a);
    let light = color + through * background.rgb;
    return vec4f(select(light * (1 / max(alpha, 1e-6)), light, BAKE), alpha);
}

fn pixel_address(pixel: vec2u) -> u32 {
    return (pixel.y - eye.band.y) * eye.segments_per_row * SEGMENT + pixel.x - eye.band.x;
}
