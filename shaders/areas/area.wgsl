// What the passes of micro-areas share. docs/lighting.md has the method.
//
// A plot is two pixels wide and LIGHT_RATE / 2 high, and a block is the two plots within a segment's width. A path is
// one smooth surface in one block. It zigzags down each column and on to the next, and a pixel's phase is its place on
// the path within its plot.
//
// An entry of `areas` is one plot of a path: for each phase a `Member`, or 0. That is the surface's heaviest fragment in
// the pixel, with the weight of them all. The one that leads lends the plot its polygon.

import package::host::{AREAS, FRAGMENTS};
import package::lib::allocate::capacity_of;
import package::lib::counters::counters;
import package::variant::LIGHT_RATE;

const BLOCK_ROWS = LIGHT_RATE / 2;
const PHASES = vec4u(0, 1, 2, 3);

fn phase_of(pixel: vec2u) -> u32 {
    return pixel.x % 2 * BLOCK_ROWS + pixel.y % BLOCK_ROWS;
}

// Paths are listed with those that take about as long: by their plots, and by whether they have much texture to read.
fn list_of(plots: u32, is_heavy: bool) -> u32 {
    return plots - 1 + select(0u, 2u, is_heavy);
}

fn plots_in(list: u32) -> u32 {
    return list % 2 + 1;
}

// Two lists grow towards each other, in room for all fragments. No plot is without one.
fn path_address(list: u32, rank: u32) -> u32 {
    return list / 2 * capacity_of(FRAGMENTS) + select(rank, capacity_of(FRAGMENTS) - 2 * (rank + 1), list % 2 == 1);
}

// Makes room for a path.
fn new_path(list: u32) -> u32 {
    return path_address(list, atomicAdd(&counters[AREAS + list], 1u));
}

fn stir(hash: vec3u, words: vec3u) -> vec3u {
    let mixed = (hash ^ words) * 0x9e3779b1u;
    return mixed ^ (mixed >> vec3u(15));
}
