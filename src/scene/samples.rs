//! Patterns of coverage samples.

/// Where in a pixel coverage and depth are sampled.
///
/// A pattern is a number of sublines with evenly spaced samples on each. The plain grids line them up. The others
/// shift each subline, which gives nearly level and nearly upright edges many more steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Samples {
    /// The pixel's centre alone.
    X1,
    /// 16 sublines of one sample.
    X16,
    /// 16 sublines of two.
    #[default]
    X32,
    /// 16 sublines of four.
    X64,
    /// 16 sublines of sixteen.
    X256,
    /// 4 sublines of four, lined up.
    Grid4x4,
    /// 4 sublines of eight, lined up.
    Grid8x4,
    /// 16 sublines of sixteen, lined up.
    Grid16x16,
}

impl Samples {
    /// The shifted pattern with that many samples, if there is one.
    pub fn with_count(count: u32) -> Option<Self> {
        [Self::X1, Self::X16, Self::X32, Self::X64, Self::X256].into_iter().find(|samples| samples.count() == count)
    }

    /// Samples in a pixel.
    pub fn count(self) -> u32 {
        let (sublines, per_subline) = self.layout();
        sublines * per_subline
    }

    /// Each sample's place, from (0, 0) at the pixel's top left to (1, 1). Sample `i` is bit `i` of a mask.
    pub fn positions(self) -> Vec<[f32; 2]> {
        let (sublines, per_subline) = self.layout();
        let position = |sample: u32| {
            let (subline, column) = (sample / per_subline, sample % per_subline);
            let shift = self.shifts().map_or(0.5, |shifts| (shifts[subline as usize] as f32 + 0.5) / 16.0);
            [(column as f32 + shift) / per_subline as f32, (subline as f32 + 0.5) / sublines as f32]
        };
        (0..self.count()).map(position).collect()
    }

    /// Sublines, and samples on each.
    pub(crate) fn layout(self) -> (u32, u32) {
        match self {
            Self::X1 => (1, 1),
            Self::X16 => (16, 1),
            Self::X32 => (16, 2),
            Self::X64 => (16, 4),
            Self::X256 | Self::Grid16x16 => (16, 16),
            Self::Grid4x4 => (4, 4),
            Self::Grid8x4 => (4, 8),
        }
    }

    /// The sixteenths of a step by which each subline is shifted, if they are not lined up.
    ///
    /// Each order was searched for the least error in the area behind a straight edge, with most weight on its worst
    /// direction. Shifts that grow by a fixed stride would line the samples up along a diagonal, and double that error.
    pub(crate) fn shifts(self) -> Option<[u32; 16]> {
        match self {
            Self::X16 => Some([7, 1, 13, 9, 5, 15, 3, 12, 8, 0, 4, 10, 14, 6, 2, 11]),
            Self::X32 => Some([4, 12, 6, 14, 3, 8, 0, 11, 5, 15, 10, 2, 7, 13, 1, 9]),
            Self::X64 | Self::X256 => Some([7, 12, 0, 6, 15, 8, 2, 13, 5, 9, 3, 14, 4, 11, 1, 10]),
            Self::X1 | Self::Grid4x4 | Self::Grid8x4 | Self::Grid16x16 => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_direction_lines_up_the_samples_of_a_shifted_pattern() {
        // Samples that an edge passes all at once make one large step. A plain 4x4 grid has steps of a quarter.
        for samples in [Samples::X16, Samples::X32, Samples::X64] {
            for [a, b] in [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]] {
                let mut along: Vec<f32> = samples.positions().iter().map(|[x, y]| a * x + b * y).collect();
                along.sort_by(f32::total_cmp);
                let step = along.chunk_by(|one, other| one == other).map(<[f32]>::len).max().unwrap();
                assert!(step * 4 < along.len(), "{samples:?} along {a}, {b}: {step} at once");
            }
        }
    }
}
