//! A small map of how far a map stays clear or solid around each place, by which `clearance.wgsl` finds the spans of a
//! cut-out that need no reading.

use super::levels::Level;
use crate::scene::Wrap;

const LONGEST_SIDE: u32 = 256;

pub(super) fn size_for(size: [u32; 2]) -> [u32; 2] {
    let shrunk = size[0].max(size[1]).div_ceil(LONGEST_SIDE);
    size.map(|side| side.div_ceil(shrunk))
}

/// 1 for each cell of a map of that size under which the level's alphas are all below `there`, -1 if they are all at
/// least `solid`, and else 0.
fn kinds(level: &Level<'_>, [there, solid]: [u16; 2], size: [u32; 2]) -> Vec<i16> {
    let under = |cell: u32, axis: usize| {
        let (cell, fine, coarse) = (cell as usize, level.size[axis] as usize, size[axis] as usize);
        cell * fine / coarse..((cell + 1) * fine).div_ceil(coarse)
    };
    let (width, mut kinds) = (level.size[0] as usize, Vec::new());
    let columns: Vec<_> = (0..size[0]).map(|x| under(x, 0)).collect();
    for y in 0..size[1] {
        let (mut least, mut most) = (vec![u8::MAX; width], vec![0; width]);
        for row in under(y, 1).map(|row| &level.cells[row * width..]) {
            for ((least, most), &cell) in least.iter_mut().zip(&mut most).zip(row) {
                let alpha = (u32::from_le_bytes(cell) >> 24) as u8;
                (*least, *most) = (alpha.min(*least), alpha.max(*most));
            }
        }
        kinds.extend(columns.iter().map(|column| {
            let is_clear = most[column.clone()].iter().all(|&alpha| u16::from(alpha) < there);
            let is_solid = least[column.clone()].iter().all(|&alpha| u16::from(alpha) >= solid);
            i16::from(is_clear) - i16::from(is_solid)
        }));
    }
    kinds
}

/// For each cell of a map of that size, the steps, straight or diagonal, to one that is not clear in red, and to one
/// that is not solid in green. `limits` are the least alphas that are there and that are solid.
pub(super) fn clearance(level: &Level<'_>, limits: [u16; 2], size: [u32; 2], wrap: [Wrap; 2]) -> Level<'static> {
    let [width, height] = size.map(|side| side as usize);
    // With the sign of the cell's kind.
    let mut steps = kinds(level, limits, size);
    steps.iter_mut().for_each(|steps| *steps *= 255);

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
                let (own, sign) = (steps[here + x].abs(), steps[here + x].signum());
                let least_in = |row: usize| columns[x].iter().fold(255, |least, &x| least.min(steps[row + x] * sign));
                if own > 1 {
                    let found = least_in(above).min(least_in(here)).min(least_in(below)).max(0) + 1;
                    has_changed |= found < own;
                    steps[here + x] = found.min(own) * sign;
                }
            }
        }
        forwards = !forwards;
    }
    Level { size, cells: steps.into_iter().map(|steps| [steps.max(0) as u8, (-steps).max(0) as u8, 0, 0]).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Picture;

    #[test]
    fn it_is_the_larger_of_the_two_distances_and_goes_round_a_repeating_map() {
        // Of 12 by 8 cells, the one at 2, 5 lies over the only cell that differs from the rest.
        for (odd, rest, channel) in [(128, 127, 0), (199, 200, 1)] {
            let picture = Picture::from_fn([24, 16], |x, y| [0, 0, 0, if [x, y] == [5, 10] { odd } else { rest }]);
            let level = Level { size: [24, 16], cells: picture.to_srgb8() };
            let found = clearance(&level, [128, 200], [12, 8], [Wrap::Repeat, Wrap::Mirror]);
            for (at, cell) in (0u8..).zip(found.cells.iter()) {
                let (across, down) = ((at % 12).abs_diff(2), (at / 12).abs_diff(5));
                assert_eq!([cell[channel], cell[1 - channel]], [across.min(12 - across).max(down), 0], "cell {at}");
            }
        }
    }

    #[test]
    fn clear_and_solid_cells_end_each_other() {
        let picture = Picture::from_fn([5, 1], |x, _| [0, 0, 0, if x < 2 { 0 } else { 255 }]);
        let found = clearance(&Level { size: [5, 1], cells: picture.to_srgb8() }, [1, 255], [5, 1], [Wrap::Clamp; 2]);
        assert!(found.cells.iter().map(|cell| [cell[0], cell[1]]).eq([[2, 0], [1, 0], [0, 1], [0, 2], [0, 3]]));
    }
}
