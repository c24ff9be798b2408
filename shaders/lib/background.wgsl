// What is behind the scene: a colour, a picture over that, or the surroundings.

import package::lib::surroundings::around;
import package::lib::tone::tone_map;
import package::lib::work::look;
import package::variant::SHOWS_ENVIRONMENT;

var background_picture: texture_2d<f32>;
var background_smoothing: sampler;

// Premultiplied.
fn background_at(pixel: vec2u) -> vec4f {
    let center = vec2f(vec2i(pixel)) + 0.5;
    if SHOWS_ENVIRONMENT {
        let sight = normalize(look.first_sight + look.sight_per_x * center.x + look.sight_per_y * center.y);
        return vec4f(tone_map(around(sight, look.background_alpha)), 1);
    }
    let uv = center * look.background_cover.xy + look.background_cover.zw;
    let cell = textureSampleLevel(background_picture, background_smoothing, uv, look.background_level);
    return cell + look.background * (1 - cell.a);
}
