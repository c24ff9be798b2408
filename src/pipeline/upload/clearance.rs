//! A small map of how far it is to the nearest cell that is there, by which `clearance.wgsl` finds the spans of a
//! cut-out that show nothing.

use super::levels::Level;
use crate::scene::Wrap;

const LONGEST_SIDE: u32 = 256;

pub(super) fn size_for(size: [u32; 2]) -> [u32; 2] {
    let shrunk = size[0].max(size[1]).div_ceil(LONGEST_SIDE);
    size.map(|side| side.div_ceil(shrunk))
}

/// For each cell of a map of that size, the steps, straight or diagonal, to one that lies over any of the level's cells
/// with at least that alpha.
pub(super) fn clearance(level: &Level<'_>, least: u16, size: [u32; 2], wrap: [Wrap; 2]) -> Level<'static> {
    let [width, height] = size.map(|side| side as usize);
    let under = |cell: usize, axis: usize| {
        let (fine, coarse) = (level.size[axis] as usize, size[axis] as usize);
        cell * fine / coarse..((cell + 1) * fine).div_ceil(coarse)
    };
    let (mut steps, mut most) = (Vec::with_capacity(width * height), vec![0; level.size[0] as usize]);
    let columns: Vec<_> = (0..width).map(|x| under(x, 0)).collect();
    for y in 0..height {
        most.fill(0);
        for row in under(y, 1).map(|row| &level.cells[row * level.size[0] as usize..]) {
            most.iter_mut().zip(row).for_each(|(most, cell)| *most = cell[3].max(*most));
        }
        let is_there = |cells: &[u8]| cells.iter().any(|&alpha| u16::from(alpha) >= least);
        steps.extend(columns.iter().map(|column| if is_there(&most[column.clone()]) { 0 } else { u8::MAX }));
    }

    // A mirror image is never nearer than the cell itself.
    let beside = |at: usize, side: usize, wrap: Wrap| match wrap {
        Wrap::Repeat => [(at + side - 1) % side, at, (at + 1) % side],
        _ => [at.saturating_sub(1), at, (at + 1).min(side - 1)],
    };
    let columns: Vec<_> = (0..width).map(|x| beside(x, width, wrap[0])).collect();
    let (mut forwards, mut has_changed) = (true, true);
    while std::mem::take(&mut has_changed) {
        let nth = |n: usize, side: usize| if forwards { n } else { side - 1 - n };
        for y in (0..height).map(|n| nth(n, height)) {
            let [above, here, below] = beside(y, height, wrap[1]).map(|y| y * width);
            for x in (0..width).map(|n| nth(n, width)) {
                let least_in = |row: usize| columns[x].iter().fold(u8::MAX, |least, &x| least.min(steps[row + x]));
                if steps[here + x] > 1 {
                    let found = least_in(above).min(least_in(here)).min(least_in(below)).saturating_add(1);
                    has_changed |= found < steps[here + x];
                    steps[here + x] = found.min(steps[here + x]);
                }
            }
        }
        forwards = !forwards;
    }
    Level { size, cells: steps.into_iter().map(|steps| [steps; 4]).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Picture;

    #[test]
    fn it_is_the_larger_of_the_two_distances_and_goes_round_a_repeating_map() {
        // Of 12 by 8 cells, the one at 2, 5 lies over the only solid cell.
        let picture = Picture::from_fn([24, 16], |x, y| [0, 0, 0, if [x, y] == [5, 10] { 128 } else { 127 }]);
        let level = Level { size: [24, 16], cells: picture.to_srgb8() };
        let found = clearance(&level, 128, [12, 8], [Wrap::Repeat, Wrap::Mirror]);
        for (at, cell) in (0u8..).zip(found.cells.iter()) {
            let (across, down) = ((at % 12).abs_diff(2), (at / 12).abs_diff(5));
            assert_eq!(cell[0], across.min(12 - across).max(down), "cell {at}");
        }
    }
}
