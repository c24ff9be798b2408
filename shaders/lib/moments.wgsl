// What the middle and the spread of a fragment's samples follow from.

import package::host::{
    FirstMoments, SecondMoments, pack_first_moments, pack_second_moments, unpack_first_moments, unpack_second_moments,
};

// Sums over samples, in sixteenths of a pixel.
struct Moments {
    count: f32,
    places: vec2f,
    // x x, x y and y y.
    products: vec3f,
}

// What a sample adds to two words, which can take up to 64.
fn moment_words(position: vec2f) -> vec2u {
    let at = vec2u(position * 16);
    let first = pack_first_moments(FirstMoments(at.x, at.y, at.y * at.y));
    return vec2u(first, pack_second_moments(SecondMoments(1, at.x * at.x, at.x * at.y)));
}

fn add_moments(moments: Moments, words: vec2u) -> Moments {
    let first = unpack_first_moments(words.x);
    let second = unpack_second_moments(words.y);
    return Moments(
        moments.count + f32(i32(second.count)),
        moments.places + vec2f(vec2i(vec2u(first.x, first.y))),
        moments.products + vec3f(vec3i(vec3u(second.xx, second.xy, first.yy))),
    );
}
