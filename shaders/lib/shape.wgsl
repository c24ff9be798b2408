// The part of its pixel that a fragment covers, as the parallelogram with the same middle and spread as its samples.

import package::host::{ShapeWord, pack_shape_word, unpack_shape_word};
import package::lib::moments::Moments;
import package::lib::pattern::SAMPLES;
import package::lib::triangle::{Edges, Weights, weights_at};
import package::variant::SHARP;

struct Shape {
    // From the pixel's centre.
    center: vec2f,
    // Its sides are (x, y) and (0, z).
    sides: vec3f,
}

const WHOLE_PIXEL = Shape(vec2f(0), vec3f(1, 0, 1));

fn shape_of(moments: Moments) -> Shape {
    let each = 1 / max(moments.count, 1);
    let mean = moments.places * each;
    // A sample stands for a little square around it.
    let own = (1 - moments.count / f32(SAMPLES)) / f32(SAMPLES) + 1e-4;
    let spread = (moments.products * each - mean.xxy * mean.xyy) * (12.0 / 256) + vec3f(own, 0, own);
    let across = sqrt(spread.x);
    let lean = spread.y / across;
    let sides = vec3f(across, lean, sqrt(max(spread.z - lean * lean, own)));
    let is_whole = (moments.count == f32(SAMPLES)) | (moments.count == 0);
    return Shape(select((mean - 7.5) / 16, vec2f(0), is_whole), select(sides, WHOLE_PIXEL.sides, is_whole));
}

fn part_of_pixel(shape: Shape) -> f32 {
    return shape.sides.x * shape.sides.z;
}

// In a pixel. A side may be longer than one, and its lean has a sign.
const SHAPE_STEPS = vec3f(48, 24, 48);

fn pack_shape(shape: Shape) -> u32 {
    let center = vec2u(vec2i(clamp(shape.center * 64 + 32.5, vec2f(0), vec2f(63))));
    let sides = vec3u(vec3i(clamp(shape.sides * SHAPE_STEPS + vec3f(0.5, 32.5, 0.5), vec3f(1), vec3f(63))));
    return pack_shape_word(ShapeWord(center.x, center.y, sides.x, sides.y, sides.z));
}

fn unpack_shape(word: u32) -> Shape {
    let parts = unpack_shape_word(word);
    let sides = vec3f(vec3i(vec3u(parts.across, parts.lean, parts.down))) - vec3f(0, 32, 0);
    return Shape(vec2f(vec2i(vec2u(parts.x, parts.y))) / 64 - 0.5, sides / SHAPE_STEPS);
}

// One of the equal pieces that the shape is cut into along its sides.
fn piece_of(shape: Shape, piece: vec2f, pieces: vec2f) -> Shape {
    let along = (piece + 0.5) / pieces - 0.5;
    return Shape(shape.center + shape.sides.xy * along.x + vec2f(0, shape.sides.z * along.y), shape.sides / pieces.xxy);
}

// The weights at the shape's middle, and their change along its sides. Its pixel is `right` of the edges' own.
fn weights_in(edges: Edges, right: f32, shape: Shape) -> Weights {
    if !SHARP {
        return weights_at(edges, vec2f(right, 0));
    }
    return sides_of(weights_at(edges, shape.center + vec2f(right, 0)), shape);
}

// With their change along the shape's sides, in place of that over a pixel.
fn sides_of(pixel: Weights, shape: Shape) -> Weights {
    return Weights(pixel.value, pixel.per_x * shape.sides.x + pixel.per_y * shape.sides.y, pixel.per_y * shape.sides.z);
}
