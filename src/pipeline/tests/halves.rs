//! Light packed as half floats, against the `half` crate.

use half::f16;

use super::run_alone;
use crate::gpu::Constants;

const MAIN: &str = "
import package::lib::halves::pack_light;
import package::tables::{load_input, store_output};

@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) i: u32) {
    let light = bitcast<vec4f>(load_input(i));
    store_output(i, bitcast<vec4u>(vec4f(unpack2x16float(pack_light(light.xy)), unpack2x16float(pack_light(light.zw)))));
}";

#[test]
fn light_is_rounded_to_the_nearest_half_and_held_to_its_range() {
    // In each octave: two ties, a value that rounds up into the next octave, and any other.
    let fractions = [1.0 + 1.0 / 2048.0, 1.0 + 3.0 / 2048.0, 1.9999, 1.2345];
    let mut lights: Vec<[f32; 4]> = (-40..22).map(|octave| fractions.map(|part| part * 2f32.powi(octave))).collect();
    lights.extend([[0.0, -0.0, -1.0, f32::INFINITY], [65504.0, 65519.0, 65520.0, 1.0]]);
    let expected = |light: &[f32; 4]| light.map(|light| f16::from_f32(light.clamp(0.0, 65504.0)).to_f32());
    assert_eq!(run_alone(MAIN, &Constants::default(), &lights), lights.iter().map(expected).collect::<Vec<_>>());
}
