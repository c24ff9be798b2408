//! Pictures that are made of others, and what a picture's cells say about its use.

use glam::{Vec2, Vec3};

use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::pictures;
use crate::{AlphaMode, Picture};

/// The height of white over black in a bump map, as a part of the map's width.
const BUMP_HEIGHT: f32 = 1.0 / 256.0;

/// One picture of two, as large as the larger. A missing one is white.
pub(super) fn merge(
    pair: [Option<Picture>; 2],
    job: &Job,
    cell: impl Fn([u8; 4], [u8; 4]) -> [u8; 4],
) -> Result<Picture> {
    let size = [0, 1].map(|axis| pair.iter().flatten().map(|picture| picture.size()[axis]).max().unwrap_or(1));
    pictures::book(size, 4, job)?;
    let scaled = |at: u32, from: u32, to: u32| ((2 * u64::from(at) + 1) * u64::from(to) / (2 * u64::from(from))) as u32;
    Ok(Picture::from_fn(size, |x, y| {
        let at = |map: &Picture| map.srgb8_at(scaled(x, size[0], map.size()[0]), scaled(y, size[1], map.size()[1]));
        let [first, second] = pair.each_ref().map(|map| map.as_ref().map_or([255; 4], at));
        cell(first, second)
    }))
}

/// How many of a picture's cells are clear, solid, and neither.
#[derive(Clone, Copy, Default)]
pub(super) struct Alphas {
    clear: usize,
    solid: usize,
    between: usize,
}

impl Alphas {
    pub fn of(map: &Picture) -> Self {
        let cells = map.to_srgb8();
        let count = |alphas: std::ops::Range<u8>| cells.iter().filter(|cell| alphas.contains(&cell[3])).count();
        let (clear, between) = (count(0..16), count(16..240));
        Self { clear, between, solid: cells.len() - clear - between }
    }

    /// For a map that is declared to be alpha. One that is nearly all solid or clear, such as a leaf, is a cut-out.
    pub fn mode(self) -> AlphaMode {
        match self.clear + self.between {
            0 => AlphaMode::Opaque,
            _ if self.between * 8 < self.clear.min(self.solid) => AlphaMode::Mask,
            _ => AlphaMode::Blend,
        }
    }

    /// Whether a colour map's alpha is an outline. Any other may be gloss, height, or a channel that nobody filled in.
    pub fn is_outline(self) -> bool {
        self.clear > 0 && self.between < 2 * self.solid && self.between * 4 < self.clear + self.solid
    }

    /// Whether a good part of it is neither clear nor solid.
    pub fn is_sheer(self) -> bool {
        self.between * 4 >= self.clear + self.solid
    }
}

pub(super) fn is_grey(map: &Picture) -> bool {
    let cells = map.to_srgb8();
    let blueness: i64 = cells.iter().map(|&[r, g, b, _]| i64::from(b) - i64::from(r.max(g))).sum();
    blueness < 32 * cells.len() as i64
}

pub(super) fn normals(heights: &Picture, job: &Job) -> Result<Picture> {
    let [width, height] = heights.size();
    pictures::book([width, height], 4, job)?;
    let at = |x: u32, y: u32| f32::from(heights.srgb8_at(x % width, y % height)[1]) / 255.0;
    let steepness = BUMP_HEIGHT * width as f32 / 2.0;
    Ok(Picture::from_fn([width, height], |x, y| {
        let downhill = Vec2::new(at(x + width - 1, y) - at(x + 1, y), at(x, y + 1) - at(x, y + height - 1));
        let normal: Vec3 = (downhill * steepness).extend(1.0).normalize();
        (normal * 127.5 + 128.0).extend(255.0).to_array().map(|value| value as u8)
    }))
}
