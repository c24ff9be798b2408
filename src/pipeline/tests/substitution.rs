//! The substitution filter, for all sixteen ways in which four cells can be solid or transparent.

use super::run_alone;
use crate::gpu::Constants;

const MAIN: &str = "
import package::lib::substitute::substitute_cells;
import package::tables::{load_input, store_output};

fn cell(i: u32) -> vec4f {
    return bitcast<vec4f>(load_input(i));
}

@compute @workgroup_size(16)
fn main(@builtin(local_invocation_index) i: u32) {
    let cells = mat4x4f(cell(i * 4), cell(i * 4 + 1), cell(i * 4 + 2), cell(i * 4 + 3));
    store_output(i, bitcast<vec4u>(substitute_cells(cells, vec2f(0.25, 0.75))));
}";

#[test]
fn a_transparent_cell_never_lends_its_colour() {
    // Upper left, upper right, lower left, lower right; bit 0 says that the first is solid.
    const REDS: [f32; 4] = [0.0, 16.0, 32.0, 96.0];
    // The upper pair gives nothing, 0, 16 or 4, and the lower nothing, 32, 96 or 48. Two results mix one to three.
    const EXPECTED: [f32; 15] =
        [0.0, 16.0, 4.0, 32.0, 24.0, 28.0, 25.0, 96.0, 72.0, 76.0, 73.0, 48.0, 36.0, 40.0, 37.0];
    let cell =
        |i: usize| if (i / 4) >> (i % 4) & 1 == 1 { [REDS[i % 4], 0.0, 0.0, 1.0] } else { [512.0, 512.0, 0.0, 0.0] };
    let output = run_alone(MAIN, &Constants::default(), &(0..64).map(cell).collect::<Vec<_>>());
    assert_eq!(output[0][3], 0.0, "four transparent cells are flagged transparent");
    assert_eq!(output[1..16], EXPECTED.map(|red| [red, 0.0, 0.0, 1.0]));
}
