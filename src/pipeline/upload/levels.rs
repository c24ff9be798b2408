//! A picture to the levels of a cell texture.

use std::borrow::Cow;
use std::sync::LazyLock;

use glam::Vec4;

use super::clearance::clearance;
use crate::scene::{LIGHT_OF_LEVEL, Picture, Wrap, linear_to_srgb};

/// What each of the five cells next to a border keeps of itself in tile blending.
const TILE_BLEND: [f32; 5] = [0.55, 0.65, 0.75, 0.85, 0.95];

/// Fine enough to be within a tenth of a level in the darkest tones.
const LIGHT_STEPS: usize = 16_384;
static LEVEL_OF_LIGHT: LazyLock<Vec<u8>> = LazyLock::new(|| {
    (0..=LIGHT_STEPS).map(|step| (linear_to_srgb(step as f32 / LIGHT_STEPS as f32) * 255.0).round() as u8).collect()
});

/// Whether any cell is not quite solid.
pub(super) fn has_alpha(cells: &[[u8; 4]]) -> bool {
    // In blocks, which the compiler can take many cells of at a time.
    cells.chunks(1024).any(|block| block.iter().fold(u32::MAX, |all, &cell| all & u32::from_le_bytes(cell)) >> 24 < 255)
}

/// What a map's alpha is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Alpha {
    /// Nothing: it is set to 1.
    Ignored,
    /// A fourth channel like the others.
    Data,
    /// How much of a cell is there. Colours are weighted by it.
    Cover,
    /// A cut-out, whose cells pass from this alpha up. The smaller levels hold the fraction that passed.
    Cut(u16),
}

/// Everything that a map's cells depend on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Recipe {
    pub picture: usize,
    pub is_color: bool,
    pub alpha: Alpha,
    pub wrap: [Wrap; 2],
    pub color_key: Option<[u8; 3]>,
    pub tile_blend: bool,
    pub has_levels: bool,
    /// Not the map itself, but its [`clearance`].
    pub is_clearance: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Level<'a> {
    pub size: [u32; 2],
    pub cells: Cow<'a, [[u8; 4]]>,
}

impl Recipe {
    pub fn last_level(&self, size: [u32; 2]) -> u32 {
        if self.has_levels { size[0].max(size[1]).ilog2() } else { 0 }
    }

    /// From the full picture, at `size`, down to one cell.
    pub fn levels<'a>(&self, picture: &'a Picture, size: [u32; 2]) -> Vec<Level<'a>> {
        let mut full = Level { size: picture.size(), cells: picture.to_srgb8() };
        if self.alpha == Alpha::Ignored && has_alpha(&full.cells) {
            full.cells.to_mut().iter_mut().for_each(|cell| cell[3] = 255);
        }
        if let Some(key) = self.color_key {
            full.cells.to_mut().iter_mut().filter(|cell| cell[..3] == key).for_each(|cell| cell[3] = 0);
        }
        if self.tile_blend {
            self.blend_borders(&mut full);
        }
        if self.is_clearance {
            let limits = if let Alpha::Cut(cutoff) = self.alpha { [cutoff; 2] } else { [1, 255] };
            return vec![clearance(&full, limits, size, self.wrap)];
        }
        if size != full.size {
            full = self.shrink(&full, size, None);
        }
        let mut levels = vec![full];
        for level in 1..=self.last_level(size) {
            let cutoff = if let (Alpha::Cut(cutoff), 1) = (self.alpha, level) { Some(cutoff) } else { None };
            levels.push(self.shrink(&levels[levels.len() - 1], size.map(|side| (side >> level).max(1)), cutoff));
        }
        if self.weighs_colors() {
            fill_transparent_cells(&mut levels);
        }
        levels
    }

    pub fn weighs_colors(&self) -> bool {
        matches!(self.alpha, Alpha::Cover | Alpha::Cut(_))
    }

    /// A cell in the form that can be averaged.
    fn decode(&self, [r, g, b, a]: [u8; 4], light: &[f32; 256]) -> Vec4 {
        let alpha = f32::from(a) / 255.0;
        let channel = |value: u8| if self.is_color { light[usize::from(value)] } else { f32::from(value) / 255.0 };
        let weight = if self.weighs_colors() { alpha } else { 1.0 };
        Vec4::new(channel(r) * weight, channel(g) * weight, channel(b) * weight, alpha)
    }

    fn encode(&self, mean: Vec4, levels: &[u8]) -> [u8; 4] {
        let color = if self.weighs_colors() && mean.w > 0.0 { mean / mean.w } else { mean };
        let byte = |value: f32| (value * 255.0 + 0.5) as u8;
        let level = |value: f32| levels[((value * LIGHT_STEPS as f32 + 0.5) as usize).min(LIGHT_STEPS)];
        let channel = |value: f32| if self.is_color { level(value) } else { byte(value) };
        [channel(color.x), channel(color.y), channel(color.z), byte(mean.w)]
    }

    /// The mean by area. With a `cutoff`, each cell first counts as solid or absent.
    fn shrink(&self, level: &Level<'_>, size: [u32; 2], cutoff: Option<u16>) -> Level<'static> {
        if level.size == size.map(|side| side * 2) && cutoff.is_none() && !self.weighs_colors() {
            return self.halve(level);
        }
        let (light, levels) = (&*LIGHT_OF_LEVEL, &*LEVEL_OF_LIGHT);
        let columns: Vec<Vec<(usize, f32)>> =
            (0..size[0]).map(|x| overlaps(x, level.size[0], size[0]).collect()).collect();
        let mut sums = vec![Vec4::ZERO; level.size[0] as usize];
        let mut cells = Vec::with_capacity(size[0] as usize * size[1] as usize);
        for y in 0..size[1] {
            sums.fill(Vec4::ZERO);
            for (row, share) in overlaps(y, level.size[1], size[1]) {
                for (&[r, g, b, a], sum) in level.cells[row * sums.len()..].iter().zip(&mut sums) {
                    let a = cutoff.map_or(a, |cutoff| if u16::from(a) >= cutoff { 255 } else { 0 });
                    *sum += self.decode([r, g, b, a], light) * share;
                }
            }
            let mean = |column: &Vec<(usize, f32)>| column.iter().map(|&(x, share)| sums[x] * share).sum();
            cells.extend(columns.iter().map(|column| self.encode(mean(column), levels)));
        }
        Level { size, cells: cells.into() }
    }

    /// The usual case of that, in whole numbers, which is several times as fast.
    fn halve(&self, level: &Level<'_>) -> Level<'static> {
        let (size, width) = (level.size.map(|side| side / 2), level.size[0] as usize);
        let steps = LIGHT_OF_LEVEL.map(|light| (light * (16 * LIGHT_STEPS) as f32).round() as u32);
        let (levels, mut cells) = (&LEVEL_OF_LIGHT[..], Vec::with_capacity(level.cells.len() / 4));
        for rows in level.cells.chunks_exact(2 * width) {
            let [upper, lower] = [&rows[..width], &rows[width..]].map(|row| row.as_chunks::<2>().0);
            let fours = upper.iter().zip(lower).map(|(&[a, b], &[c, d])| [a, b, c, d]);
            if self.is_color {
                cells.extend(fours.map(|four @ [a, b, c, d]| {
                    let step = |level: u8| steps[usize::from(level)];
                    let mean =
                        |i: usize| levels[(step(a[i]) + step(b[i]) + step(c[i]) + step(d[i]) + 32) as usize / 64];
                    [mean(0), mean(1), mean(2), plain_mean(four)[3]]
                }));
            } else {
                cells.extend(fours.map(plain_mean));
            }
        }
        Level { size, cells: cells.into() }
    }

    fn blend_borders(&self, level: &mut Level<'_>) {
        let [width, height] = level.size.map(|side| side as usize);
        let cells = level.cells.to_mut();
        for (side, step, lines, line_step) in [(width, 1, height, width), (height, width, width, 1)] {
            for (depth, keep) in TILE_BLEND.into_iter().enumerate().take(side / 2) {
                for line in 0..lines {
                    let pair = [depth, side - 1 - depth].map(|along| line * line_step + along * step);
                    let [a, b] = pair.map(|at| self.decode(cells[at], &LIGHT_OF_LEVEL));
                    cells[pair[0]] = self.encode(b.lerp(a, keep), &LEVEL_OF_LIGHT);
                    cells[pair[1]] = self.encode(a.lerp(b, keep), &LEVEL_OF_LIGHT);
                }
            }
        }
    }
}

/// Of each channel, two at a time in the halves of a word.
fn plain_mean([a, b, c, d]: [[u8; 4]; 4]) -> [u8; 4] {
    const EVEN: u32 = 0x00ff_00ff;
    let two = |shift: u32| {
        let part = |cell| u32::from_le_bytes(cell) >> shift & EVEN;
        ((part(a) + part(b) + part(c) + part(d) + 0x0002_0002) >> 2 & EVEN) << shift
    };
    (two(0) | two(8)).to_le_bytes()
}

/// The cells of a row of `from` that cell `index` of a row of `to` covers, and the share that each has of it.
pub(super) fn overlaps(index: u32, from: u32, to: u32) -> impl Iterator<Item = (usize, f32)> {
    let (from, to) = (u64::from(from), u64::from(to));
    let (start, end) = (u64::from(index) * from, u64::from(index + 1) * from);
    let share = move |cell: u64| (end.min((cell + 1) * to) - start.max(cell * to)) as f32 / from as f32;
    (start / to..end.div_ceil(to)).map(move |cell| (cell as usize, share(cell)))
}

/// Gives transparent cells the colour of the solid ones around them. Substitution keeps them out of the picture unless
/// all that a pixel reads are transparent, and its mask has a sample even so.
fn fill_transparent_cells(levels: &mut [Level<'_>]) {
    for index in (1..levels.len()).rev() {
        let (finer, coarser) = levels.split_at_mut(index);
        let (level, coarse) = (&mut finer[index - 1], &coarser[0]);
        let width = level.size[0];
        for (y, row) in (0..).zip(level.cells.to_mut().chunks_mut(width as usize)) {
            let above = &coarse.cells[((y / 2).min(coarse.size[1] - 1) * coarse.size[0]) as usize..];
            for (x, cell) in (0..).zip(row).filter(|(_, cell)| cell[3] == 0) {
                cell[..3].copy_from_slice(&above[(x / 2).min(coarse.size[0] - 1) as usize][..3]);
            }
        }
    }
}

impl Level<'_> {
    /// The column or row that one stands for, which is counted from the border.
    pub fn within(&self, at: u32, axis: usize, wrap: [Wrap; 2]) -> usize {
        let side = self.size[axis];
        (if wrap[axis] == Wrap::Repeat { (at + side - 1) % side } else { at.clamp(1, side) - 1 }) as usize
    }

    /// The cells with one more on every side, which goes on as the wrap mode says. Shows them to `write` as rectangles,
    /// each with its corner and its size. A large level is one of them itself, so that it need not be copied.
    pub fn with_border(&self, wrap: [Wrap; 2], mut write: impl FnMut([u32; 2], [u32; 2], &[[u8; 4]])) {
        const LARGE: usize = 1 << 16;
        let [width, height] = self.size;
        let parts = if self.cells.len() < LARGE {
            vec![([0, 0], [width + 2, height + 2])]
        } else {
            write([1, 1], self.size, &self.cells);
            let rows = [0, height + 1].map(|y| ([0, y], [width + 2, 1]));
            [rows, [0, width + 1].map(|x| ([x, 1], [1, height]))].concat()
        };
        for ([left, top], size) in parts {
            let columns: Vec<_> = (left..left + size[0]).map(|x| self.within(x, 0, wrap)).collect();
            let rows = (top..top + size[1]).map(|y| &self.cells[self.within(y, 1, wrap) * width as usize..]);
            write([left, top], size, &rows.flat_map(|row| columns.iter().map(|&x| row[x])).collect::<Vec<_>>());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn recipe(alpha: Alpha) -> Recipe {
        let wrap = [Wrap::Repeat; 2];
        Recipe {
            picture: 0,
            is_color: true,
            alpha,
            wrap,
            color_key: None,
            tile_blend: false,
            has_levels: true,
            is_clearance: false,
        }
    }

    fn smallest(alpha: Alpha, cells: &[[u8; 4]]) -> [u8; 4] {
        let picture = Picture::from_srgb8([cells.len() as u32, 1], cells.into()).unwrap();
        recipe(alpha).levels(&picture, picture.size()).last().unwrap().cells[0]
    }

    #[test]
    fn levels_are_means_in_linear_light_at_any_size() {
        // A third of white is sRGB level 156.
        assert_eq!(smallest(Alpha::Ignored, &[[255; 4], [0; 4], [0; 4]]), [156, 156, 156, 255]);
    }

    #[test]
    fn a_level_of_even_sides_is_halved_to_the_same_means() {
        // A quarter of white is sRGB level 137.
        let picture = Picture::from_fn([2, 2], |x, y| if x + y == 0 { [255, 0, 90, 10] } else { [0, 255, 90, 200] });
        let halved = |recipe: Recipe| recipe.levels(&picture, [2, 2])[1].cells[0];
        assert_eq!(halved(recipe(Alpha::Data)), [137, 225, 90, 153]);
        assert_eq!(halved(Recipe { is_color: false, ..recipe(Alpha::Data) }), [64, 191, 90, 153]);
    }

    #[test]
    fn a_border_goes_on_as_the_wrap_mode_says_at_any_size() {
        for side in [3, 256] {
            let picture = Picture::from_fn([side; 2], |x, y| [x as u8, y as u8, 0, 0]);
            let mut all = vec![[9; 4]; (side + 2).pow(2) as usize];
            let level = Level { size: [side; 2], cells: picture.to_srgb8() };
            level.with_border([Wrap::Repeat, Wrap::Clamp], |[left, top], [width, _], cells| {
                (0..)
                    .zip(cells)
                    .for_each(|(n, &cell)| all[((top + n / width) * (side + 2) + left + n % width) as usize] = cell);
            });
            let expected =
                |x: u32, y: u32| [((x + side - 1) % side) as u8, y.saturating_sub(1).min(side - 1) as u8, 0, 0];
            assert!(all[..] == Picture::from_fn([side + 2; 2], expected).to_srgb8()[..]);
        }
    }

    #[test]
    fn transparent_cells_lend_no_colour_to_smaller_levels() {
        assert_eq!(smallest(Alpha::Cover, &[[0, 255, 0, 102], [255, 0, 255, 0]]), [0, 255, 0, 51]);
    }

    #[test]
    fn a_cut_outs_levels_hold_the_fraction_that_passed() {
        let cells = [130, 120, 10, 0].map(|alpha| [255, 255, 255, alpha]);
        assert_eq!(smallest(Alpha::Cut(128), &cells)[3], 64);
    }

    #[test]
    fn tile_blending_mixes_five_cells_with_their_opposites() {
        let picture = Picture::from_fn([12, 1], |x, _| [if x < 6 { 200 } else { 0 }; 4]);
        let levels = Recipe { is_color: false, tile_blend: true, ..recipe(Alpha::Data) }.levels(&picture, [12, 1]);
        let row: Vec<u8> = levels[0].cells.iter().map(|cell| cell[0]).collect();
        assert_eq!(row, [110, 130, 150, 170, 190, 200, 0, 10, 30, 50, 70, 90]);
    }
}
