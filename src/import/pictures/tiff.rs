//! The kinds of TIFF that the `image` crate refuses: palettes, grey with alpha, grey floats and YCbCr.

use std::io::Cursor;

use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use crate::Picture;
use crate::import::error::{Result, invalid, unsupported};

/// The entry of a directory that announces a palette, in both byte orders, and where its value's low byte is.
const PALETTE: [([u8; 10], usize); 2] = [([6, 1, 3, 0, 1, 0, 0, 0, 3, 0], 8), ([1, 6, 0, 3, 0, 0, 0, 1, 0, 3], 9)];

pub(super) fn is_tiff(bytes: &[u8]) -> bool {
    matches!(bytes.first_chunk(), Some(b"II*\0" | b"II+\0" | b"MM\0*" | b"MM\0+"))
}

/// `book` is told the size before any pixels are made.
pub(super) fn decode(bytes: &[u8], book: impl FnOnce([u32; 2]) -> Result<()>) -> Result<Picture> {
    // The decoder does not know palettes, so it is made to take their indices for greys.
    let mut bytes = bytes.to_vec();
    let find = |(entry, low): &([u8; 10], usize)| Some(memchr::memmem::find(&bytes, entry)? + low);
    let has_palette = PALETTE.iter().find_map(find).map(|at| bytes[at] = 1).is_some();
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(invalid)?;
    let (size, kind) = (decoder.dimensions().map_err(invalid)?.into(), decoder.colortype().map_err(invalid)?);
    let other = || unsupported(format!("its kind of TIFF pixels ({kind:?}) is not read; save it as PNG"));
    let channels = match kind {
        ColorType::Gray(8) if has_palette => 1,
        ColorType::Gray(32) => 1,
        ColorType::Multiband { bit_depth: 8 | 16, num_samples: 2 } => 2,
        ColorType::YCbCr(8) => 3,
        _ => return Err(other()),
    };
    let palette = if has_palette { decoder.get_tag_u16_vec(Tag::ColorMap).map_err(invalid)? } else { Vec::new() };
    book(size)?;
    let mut limits = Limits::default();
    limits.decoding_buffer_size = usize::MAX;
    let high = |value: u16| (value >> 8) as u8;
    let pixels = match (decoder.with_limits(limits).read_image().map_err(invalid)?, channels) {
        (DecodingResult::F32(greys), 1) => {
            let light = greys.into_iter().map(|grey| if grey > 0.0 { grey.min(1e9) } else { 0.0 });
            return Picture::from_linear(size, light.map(|grey| [grey, grey, grey, 1.0]).collect()).map_err(invalid);
        }
        // All reds come first, then the greens and the blues.
        (DecodingResult::U8(indices), 1) if palette.len() == 3 * 256 => {
            let color = |index: u8| [0, 256, 512].map(|start| high(palette[start + usize::from(index)]));
            indices.into_iter().map(color).map(|[r, g, b]| [r, g, b, 255]).collect()
        }
        (DecodingResult::U8(values), 2) => values.as_chunks().0.iter().map(|&[y, a]| [y, y, y, a]).collect(),
        (DecodingResult::U16(values), 2) => values.as_chunks().0.iter().map(|&[y, a]| [y, y, y, a].map(high)).collect(),
        (DecodingResult::U8(values), 3) => values.as_chunks().0.iter().copied().map(of_ycbcr).collect(),
        _ => return Err(other()),
    };
    Picture::from_srgb8(size, pixels).map_err(invalid)
}

/// With BT.601's weights and the full range, as TIFF and JPEG have it by default.
fn of_ycbcr([y, cb, cr]: [u8; 3]) -> [u8; 4] {
    let (y, cb, cr) = (f32::from(y), f32::from(cb) - 128.0, f32::from(cr) - 128.0);
    [y + 1.402 * cr, y - 0.344_136 * cb - 0.714_136 * cr, y + 1.772 * cb, 255.0].map(|level| level.round() as u8)
}
