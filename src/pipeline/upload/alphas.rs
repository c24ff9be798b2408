//! The alphas of a cut-out or blended map once more, in the form that `alphas.wgsl` reads.

use super::levels::Level;
use crate::scene::Wrap;

/// Where a level starts among the tiles of a map of that size, and so where the one before ends at the latest.
/// `alphas.wgsl` finds the same.
pub(super) fn first_tile([width, height]: [u32; 2], level: u32) -> u32 {
    // All levels have 4/3 of the cells of the first, and a tile is for nine. The sides are for the borders.
    let (area, sides) = ((width * height / 32 + 1) * 5, width + height);
    area - (area >> (2 * level)) + sides - (sides >> level) + 4 * level
}

/// Row by row.
pub(super) fn tiles<'a>(level: &'a Level<'_>, wrap: [Wrap; 2]) -> impl Iterator<Item = [u32; 4]> + 'a {
    let along = move |axis: usize| {
        let side = level.size[axis];
        let cells = move |tile: u32| [0, 1, 2, 3].map(|nth| level.within((tile * 3 + nth).min(side + 1), axis, wrap));
        (0..=side / 3).map(cells)
    };
    let columns: std::rc::Rc<[_]> = along(0).collect();
    along(1).flat_map(move |rows| {
        let (rows, columns) = (rows.map(|y| &level.cells[y * level.size[0] as usize..]), columns.clone());
        (0..columns.len()).map(move |tile| rows.map(|row| u32::from_le_bytes(columns[tile].map(|x| row[x][3]))))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Picture;

    #[test]
    fn every_level_ends_before_the_next_starts() {
        let sides = || (1..70u32).chain([255, 256, 1000, 4095, 8152, 8190]);
        for size in sides().flat_map(|width| sides().map(move |height| [width, height])) {
            for level in 0..=size[0].max(size[1]).ilog2() {
                let count: u32 = size.map(|side| (side >> level).max(1) / 3 + 1).iter().product();
                assert!(first_tile(size, level) + count <= first_tile(size, level + 1), "level {level} of {size:?}");
            }
        }
    }

    #[test]
    fn tiles_overlap_by_a_cell_and_start_in_the_border() {
        let picture = Picture::from_fn([3, 2], |x, y| [0, 0, 0, (10 * y + x) as u8]);
        let level = Level { size: [3, 2], cells: picture.to_srgb8() };
        let found = Vec::from_iter(tiles(&level, [Wrap::Repeat, Wrap::Clamp]).map(|tile| tile.map(u32::to_le_bytes)));
        let left = [[2, 0, 1, 2], [2, 0, 1, 2], [12, 10, 11, 12], [12, 10, 11, 12]];
        assert_eq!(found, [left, [[2, 0, 0, 0], [2, 0, 0, 0], [12, 10, 10, 10], [12, 10, 10, 10]]]);
    }
}
