//! A shader means the same after it is flattened.

use super::{renderer, run_alone, run_on};
use crate::gpu::{Constants, flattened};

const FUNCTIONS: &str = "
struct Walk {
    steps: u32,
    kept: array<u32, 4>,
}

fn first_factor(n: u32) -> u32 {
    if n < 4 {
        return n;
    }
    var a = 2u;
    while a < n {
        if n % a == 0 {
            break;
        }
        a++;
    }
    return a;
}

// Writes through pointers, at an index that only the running shader knows.
fn halve(walk: ptr<function, Walk>, n: ptr<function, u32>) -> bool {
    if *n % 2 == 1 {
        return false;
    }
    *n /= 2;
    (*walk).kept[min((*walk).steps, 3)] = *n;
    (*walk).steps++;
    return true;
}

fn results(given: u32) -> vec4u {
    var walk: Walk;
    var n = given;
    let before = n;
    while halve(&walk, &n) {}
    // The right side must not run if the left decides.
    var m = given;
    var other: Walk;
    let is_either = given % 3 == 0 || halve(&other, &m);
    return vec4u(first_factor(given), before - n, walk.kept[1], m + 100 * u32(is_either));
}";

#[test]
fn early_returns_pointers_and_short_circuits_keep_their_meaning() {
    let alone = "@group(0) @binding(0) var<storage, read_write> all: array<vec4u>;
        @compute @workgroup_size(1) fn main() { all[0] = results(all[1].x); }";
    assert!(flattened(&[FUNCTIONS, alone].concat(), false).is_some_and(|module| module.functions.is_empty()));

    let imports = "import package::tables::{load_input, store_output};\n";
    let main = "@compute @workgroup_size(64) fn main(@builtin(local_invocation_index) i: u32) {
        store_output(i, bitcast<vec4u>(vec4f(results(u32(bitcast<f32>(load_input(i).x))))));
    }";
    let input: Vec<_> = (1..=64).map(|n| [n as f32; 4]).collect();
    let output = run_alone([imports, FUNCTIONS, main].concat().leak(), &Constants::default(), &input);
    for (n, found) in (1..=64u32).zip(output) {
        let (twos, is_halved) = (n.trailing_zeros(), n % 3 != 0 && n % 2 == 0);
        let expected = [
            (2..n).find(|a| n % a == 0).unwrap_or(n),
            n - (n >> twos),
            if twos >= 2 { n / 4 } else { 0 },
            (n >> u32::from(is_halved)) + 100 * u32::from(n % 3 == 0 || is_halved),
        ];
        assert_eq!(found, expected.map(|number| number as f32), "{n}");
    }
}

#[test]
fn what_is_not_provided_for_is_left_as_it_is() {
    let with = |statement: &str| {
        flattened(
            &format!(
                "@group(0) @binding(0) var<storage, read_write> n: u32;
            fn count_down() {{ for (var i = 0u; i < n; i++) {{ {statement} n--; }} }}
            @compute @workgroup_size(1) fn main() {{ count_down(); }}"
            ),
            false,
        )
    };
    assert!(with("").is_some());
    for statement in ["switch n { default { n = 9; } }", "if n == 9 { return; }", "no WGSL"] {
        assert!(with(statement).is_none(), "{statement}");
    }
}

#[test]
fn floats_are_truncated_by_arithmetic_as_by_a_conversion() {
    const MAIN: &str = "import package::tables::{load_input, store_output};
        @compute @workgroup_size(16) fn main(@builtin(local_invocation_index) i: u32) {
            let x = bitcast<vec4f>(load_input(i));
            store_output(i, vec4u(bitcast<vec2u>(vec2i(x.xy)), u32(x.z), u32(x.w)));
        }";
    let sizes = [0.0, 0.999, 1.0, 2.5, 65_535.99, 65_536.0, 8_388_607.5, 16_777_216.0, 123_456_792.0, 2_147_483_520.0];
    let mut gpu = renderer().gpu.clone();
    gpu.converts_slowly = true;
    let input = sizes.map(|size: f32| [size, -size, size * 2.0, -size]);
    for (size, found) in sizes.into_iter().zip(run_on(&gpu, MAIN, &Constants::default(), &input)) {
        let expected = [size as i32, -size as i32].map(i32::cast_unsigned);
        assert_eq!(found.map(f32::to_bits), [expected[0], expected[1], (size * 2.0) as u32, 0], "{size}");
    }
}
