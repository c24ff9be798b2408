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
    X32,
    /// 16 sublines of four.
    #[default]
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
        let (sublines, per_subline, _) = self.layout();
        sublines * per_subline
    }

    /// Each sample's place, from (0, 0) at the pixel's top left to (1, 1). Sample `i` is bit `i` of a mask.
    pub fn positions(self) -> Vec<[f32; 2]> {
        let (sublines, per_subline, stride) = self.layout();
        let position = |sample: u32| {
            let (subline, column) = (sample / per_subline, sample % per_subline);
            let shift = if stride == 0 { 0.5 } else { ((subline * stride % 16) as f32 + 0.5) / 16.0 };
            [(column as f32 + shift) / per_subline as f32, (subline as f32 + 0.5) / sublines as f32]
        };
        (0..self.count()).map(position).collect()
    }

    /// Sublines, samples on each, and the sixteenths of a step by which each subline is shifted from the last.
    pub(crate) fn layout(self) -> (u32, u32, u32) {
        match self {
            Self::X1 => (1, 1, 0),
            Self::X16 => (16, 1, 7),
            Self::X32 => (16, 2, 7),
            Self::X64 => (16, 4, 7),
            Self::X256 => (16, 16, 7),
            Self::Grid4x4 => (4, 4, 0),
            Self::Grid8x4 => (4, 8, 0),
            Self::Grid16x16 => (16, 16, 0),
        }
    }
}
