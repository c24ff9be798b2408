//! The parts that a picture is drawn in.

use super::layout::{LIGHT_TILE, Place, SEGMENT, Task};
use crate::scene::Region;

/// One storage binding holds no more of the data passes' pixels, either.
pub(crate) const MOST_PIXELS: u32 = (Task::MOST.segment + 1) * SEGMENT;
const LONGEST_SIDES: [u32; 2] = [Place::MOST.x + 1, Place::MOST.y + 1];

/// A rectangle of the whole picture that starts and ends on segment borders. Segments are the same in every band, so a
/// pixel does not depend on which band it is drawn in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Band {
    pub start: [u32; 2],
    pub end: [u32; 2],
    /// The pixels that depend on each other, and that no border may part: a segment, or a block of micro-areas.
    grain: [u32; 2],
}

impl Band {
    pub fn around(region: Region) -> Self {
        Self::in_grains(region, [SEGMENT, 1])
    }

    pub fn in_grains(Region { origin, size }: Region, grain: [u32; 2]) -> Self {
        let end = [0, 1].map(|axis| (origin[axis] + size[axis]).next_multiple_of(grain[axis]));
        Self { start: [0, 1].map(|axis| origin[axis] - origin[axis] % grain[axis]), end, grain }
    }

    pub fn can_split(self) -> bool {
        self.size() != self.grain
    }

    pub fn size(self) -> [u32; 2] {
        [self.end[0] - self.start[0], self.end[1] - self.start[1]]
    }

    /// Pixels from one row to the next in memory. A copy to a texture needs rows of whole 256 bytes.
    pub fn stride(self) -> u32 {
        self.size()[0].next_multiple_of(64)
    }

    /// In memory.
    pub fn pixels(self) -> u32 {
        self.stride() * self.size()[1]
    }

    /// In memory, where they lie in stacks of eight.
    pub fn segments(self) -> u32 {
        self.stride() / SEGMENT * self.size()[1].next_multiple_of(8)
    }

    pub fn light_tiles(self) -> u32 {
        self.size().map(|side| side.div_ceil(LIGHT_TILE)).iter().product()
    }

    pub fn area(self) -> u32 {
        self.size()[0] * self.size()[1]
    }

    /// The part of it that is in `region`.
    pub fn within(self, region: Region) -> Region {
        let origin = [0, 1].map(|axis| self.start[axis].max(region.origin[axis]));
        Region {
            origin,
            size: [0, 1].map(|axis| self.end[axis].min(region.origin[axis] + region.size[axis]) - origin[axis]),
        }
    }

    /// Cuts it into bands of at most `most_pixels`, or single grains, from the last to the first.
    pub fn split(self, most_pixels: u32) -> Vec<Self> {
        let ([width, height], [across, down]) = (self.size(), self.grain);
        let columns = width.div_ceil(LONGEST_SIDES[0].min(most_pixels / down / across * across).max(across));
        let width = width.div_ceil(columns).next_multiple_of(across);
        let most_rows = (most_pixels / width).min(MOST_PIXELS / width.next_multiple_of(64));
        let most_rows = (most_rows / down * down).clamp(down, LONGEST_SIDES[1]);
        let height = height.div_ceil(height.div_ceil(most_rows)).next_multiple_of(down);
        let rows = (self.start[1]..self.end[1]).step_by(height as usize);
        let starts = rows.flat_map(|y| (self.start[0]..self.end[0]).step_by(width as usize).map(move |x| [x, y]));
        let band = |[x, y]: [u32; 2]| Self {
            start: [x, y],
            end: [self.end[0].min(x + width), self.end[1].min(y + height)],
            ..self
        };
        starts.map(band).rev().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_tile_the_largest_picture_within_the_limits() {
        for (size, most) in
            [([32_768, 32_768], MOST_PIXELS), ([20_001, 3], 5000), ([9, 9], 1), ([4, 32_768], MOST_PIXELS)]
        {
            for grain @ [across, down] in [[SEGMENT, 1], [SEGMENT, 2]] {
                let whole = Band::in_grains(Region { origin: [0, 0], size }, grain);
                let bands = whole.split(most);
                assert_eq!(bands.iter().map(|band| band.area()).sum::<u32>(), whole.area());
                for band in bands {
                    assert!(band.area() <= most.max(across * down) && band.pixels() <= MOST_PIXELS);
                    assert!(band.size()[0] <= 8192 && band.size()[1] <= 4096);
                    assert_eq!([band.start[0] % across, band.start[1] % down], [0, 0]);
                }
            }
        }
    }
}
