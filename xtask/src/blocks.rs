//! Shrinking a picture.

use anyhow::Result;
use glam::Vec4;
use subline::Picture;

/// The picture at 1 / `side` of its size, by means in linear light.
pub fn block_means(picture: &Picture, side: u32) -> Result<Picture> {
    let size = picture.size().map(|length| length / side);
    let mean = |block: u32| {
        let (left, top) = (block % size[0] * side, block / size[0] * side);
        let pixels = (0..side * side).map(|i| Vec4::from(picture.linear_at(left + i % side, top + i / side)));
        (pixels.sum::<Vec4>() / (side * side) as f32).to_array()
    };
    Ok(Picture::from_linear(size, (0..size[0] * size[1]).map(mean).collect())?)
}
