//! DirectDraw surfaces: the first level of one, in block compression or as plain pixels.

use half::f16;

use crate::Picture;
use crate::import::error::{Result, cut_off, invalid, unsupported};

/// The header's length without the DX10 extension, and with it.
const HEADERS: [usize; 2] = [128, 148];

// The flags of a pixel format.
const HAS_ALPHA: u32 = 0x1 | 0x2;
const HAS_CODE: u32 = 0x4;
const IS_GREY: u32 = 0x2_0000;

const RGBA: [u32; 4] = [0xff, 0xff00, 0xff_0000, 0xff00_0000];
const BGRA: [u32; 4] = [0xff_0000, 0xff00, 0xff, 0xff00_0000];

#[derive(Clone, Copy)]
enum Layout {
    /// BC1 to BC7 by their number, and whether the values are signed.
    Blocks(u8, bool),
    /// So many bytes a pixel, and the bits of each channel.
    Masked(usize, [u32; 4]),
    /// Four floats of so many bytes each.
    Floats(usize),
}

pub(super) struct Surface<'a> {
    pub size: [u32; 2],
    layout: Layout,
    data: &'a [u8],
}

impl<'a> Surface<'a> {
    pub fn of(bytes: &'a [u8]) -> Result<Self> {
        let is_extended = bytes.get(84..88) == Some(b"DX10");
        let parts = bytes.split_at_checked(HEADERS[usize::from(is_extended)]);
        let (header, data) = parts.ok_or_else(|| cut_off("it ends within its header"))?;
        let word = |at: usize| u32::from_le_bytes(header.as_chunks().0[at / 4]);
        let (flags, bits) = (word(80), word(88));
        let layout = match &header[84..88] {
            _ if is_extended => of_dxgi(word(128)),
            _ if flags & HAS_CODE == 0 => {
                let [r, g, b] = if flags & IS_GREY == 0 { [92, 96, 100] } else { [92; 3] }.map(word);
                let masks = [r, g, b, if flags & HAS_ALPHA == 0 { 0 } else { word(104) }];
                // Some writers put a mask at the top of a word that is longer than the pixel.
                let fit = |mask: u32| if u64::from(mask) >> bits == 0 { mask } else { mask >> (32 - bits) };
                matches!(bits, 8 | 16 | 24 | 32).then(|| Layout::Masked(bits as usize / 8, masks.map(fit)))
            }
            b"DXT1" => Some(Layout::Blocks(1, false)),
            b"DXT2" | b"DXT3" => Some(Layout::Blocks(2, false)),
            b"DXT4" | b"DXT5" => Some(Layout::Blocks(3, false)),
            code @ (b"ATI1" | b"BC4U" | b"BC4S") => Some(Layout::Blocks(4, code[3] == b'S')),
            code @ (b"ATI2" | b"BC5U" | b"BC5S") => Some(Layout::Blocks(5, code[3] == b'S')),
            [113, 0, 0, 0] => Some(Layout::Floats(2)),
            [116, 0, 0, 0] => Some(Layout::Floats(4)),
            _ => None,
        };
        let layout = layout.ok_or_else(|| unsupported("its kind of DDS pixels is not read; save it as PNG"))?;
        Ok(Self { size: [word(16), word(12)], layout, data })
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.layout, Layout::Blocks(6, _) | Layout::Floats(_))
    }

    /// The size must have been booked.
    pub fn decode(&self) -> Result<Picture> {
        let count = self.size[0] as usize * self.size[1] as usize;
        match self.layout {
            Layout::Blocks(6, signed) => Picture::from_linear(
                self.size,
                self.blocks(16, |block| {
                    let mut cells = [[0.0; 3]; 16];
                    bcdec_rs::bc6h_float(block, cells.as_flattened_mut(), 4 * 3, signed);
                    cells.map(|[r, g, b]| [r, g, b, 1.0].map(light))
                })?,
            ),
            Layout::Blocks(kind, signed) => {
                let bytes = if matches!(kind, 1 | 4) { 8 } else { 16 };
                Picture::from_srgb8(self.size, self.blocks(bytes, |block| unpack(kind, signed, block))?)
            }
            Layout::Masked(bytes, masks) => {
                Picture::from_srgb8(self.size, self.pieces(count, bytes)?.map(|pixel| unmask(pixel, masks)).collect())
            }
            Layout::Floats(bytes) => {
                let float = |pixel: &[u8], channel: usize| match bytes {
                    2 => f16::from_le_bytes(pixel.as_chunks().0[channel]).into(),
                    _ => f32::from_le_bytes(pixel.as_chunks().0[channel]),
                };
                let pixels = self.pieces(count, 4 * bytes)?.map(|pixel| [0, 1, 2, 3].map(|i| light(float(pixel, i))));
                Picture::from_linear(self.size, pixels.collect())
            }
        }
        .map_err(invalid)
    }

    fn pieces(&self, count: usize, bytes: usize) -> Result<impl Iterator<Item = &[u8]>> {
        let data = self.data.get(..count.saturating_mul(bytes)).ok_or_else(|| cut_off("it ends within its pixels"))?;
        Ok(data.chunks(bytes))
    }

    /// The pixels of blocks of 4 by 4, which may reach beyond the picture's border.
    fn blocks<T: Copy + Default>(&self, bytes: usize, unpack: impl Fn(&[u8]) -> [T; 16]) -> Result<Vec<T>> {
        let [width, height] = self.size.map(|side| side as usize);
        let blocks = self.pieces(width.div_ceil(4) * height.div_ceil(4), bytes)?;
        let mut pixels = vec![T::default(); width * height];
        for (index, block) in blocks.enumerate() {
            let (left, top) = (index % width.div_ceil(4) * 4, index / width.div_ceil(4) * 4);
            let inside = (width - left).min(4);
            for (y, row) in (top..height).zip(unpack(block).chunks(4)) {
                pixels[y * width + left..][..inside].copy_from_slice(&row[..inside]);
            }
        }
        Ok(pixels)
    }
}

/// From a `DXGI_FORMAT`.
fn of_dxgi(format: u32) -> Option<Layout> {
    Some(match format {
        2 => Layout::Floats(4),
        10 => Layout::Floats(2),
        27..=29 => Layout::Masked(4, RGBA),
        61 => Layout::Masked(1, [0xff, 0xff, 0xff, 0]),
        70..=84 => Layout::Blocks((format - 67) as u8 / 3, matches!(format, 81 | 84)),
        87 | 90 | 91 => Layout::Masked(4, BGRA),
        88 | 92 | 93 => Layout::Masked(4, [BGRA[0], BGRA[1], BGRA[2], 0]),
        94..=96 => Layout::Blocks(6, format == 96),
        97..=99 => Layout::Blocks(7, false),
        _ => return None,
    })
}

fn light(value: f32) -> f32 {
    if value > 0.0 { value.min(1e9) } else { 0.0 }
}

/// A channel that has no bits is full.
fn unmask(pixel: &[u8], masks: [u32; 4]) -> [u8; 4] {
    let bits = pixel.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    masks.map(u64::from).map(|mask| ((bits & mask) * 255 + mask / 2).checked_div(mask).unwrap_or(255) as u8)
}

fn unpack(kind: u8, signed: bool, block: &[u8]) -> [[u8; 4]; 16] {
    let mut cells = [[0; 4]; 16];
    let level = |byte: u8| if signed { byte.wrapping_add(128) } else { byte };
    match kind {
        1 => bcdec_rs::bc1(block, cells.as_flattened_mut(), 16),
        2 => bcdec_rs::bc2(block, cells.as_flattened_mut(), 16),
        3 => bcdec_rs::bc3(block, cells.as_flattened_mut(), 16),
        4 => {
            let mut greys = [0; 16];
            bcdec_rs::bc4(block, &mut greys, 4, signed);
            cells = greys.map(level).map(|grey| [grey, grey, grey, 255]);
        }
        // A normal map's x and y.
        5 => {
            let mut pairs = [[0; 2]; 16];
            bcdec_rs::bc5(block, pairs.as_flattened_mut(), 8, signed);
            cells = pairs.map(|pair| {
                let [x, y] = pair.map(level);
                let across: f32 = [x, y].map(|level| (f32::from(level) / 127.5 - 1.0).powi(2)).iter().sum();
                [x, y, ((1.0 - across).max(0.0).sqrt() * 127.5 + 128.0) as u8, 255]
            });
        }
        _ => bcdec_rs::bc7(block, cells.as_flattened_mut(), 16),
    }
    cells
}
