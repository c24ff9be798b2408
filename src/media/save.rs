//! Writing one picture.

use std::borrow::Cow;
use std::io::{self, Seek, Write};
use std::path::Path;

use image::codecs::{jpeg::JpegEncoder, openexr::OpenExrEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder};
use rayon::prelude::*;

use super::MediaError;
use super::files::{extension, write_atomically};
use crate::scene::{LIGHT_OF_LEVEL, Picture, Precision, linear_to_srgb};

/// How a picture is written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SaveOptions {
    /// 16 bits a channel in place of 8. For PNG only.
    pub sixteen_bits: bool,
    /// From 1 to 100.
    pub jpeg_quality: u8,
}

impl Default for SaveOptions {
    fn default() -> Self {
        Self { sixteen_bits: false, jpeg_quality: 92 }
    }
}

impl SaveOptions {
    /// The kind of pixels to render for a file of that name.
    pub fn precision(&self, path: impl AsRef<Path>) -> Precision {
        if self.sixteen_bits || extension(path.as_ref()) == "exr" { Precision::Linear } else { Precision::Srgb8 }
    }
}

/// The formats of single pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Png,
    Jpeg,
    WebP,
    Gif,
    Exr,
}

impl Format {
    pub fn of(path: &Path, options: &SaveOptions) -> Result<Self, MediaError> {
        let format = match extension(path).as_str() {
            "png" | "apng" => Self::Png,
            "jpg" | "jpeg" => Self::Jpeg,
            "webp" => Self::WebP,
            "gif" => Self::Gif,
            "exr" => Self::Exr,
            _ => return Err(MediaError::write(path, "a picture's name must end in .png, .jpg, .webp, .gif or .exr")),
        };
        if options.sixteen_bits && format != Self::Png {
            return Err(MediaError::write(path, "only PNG can be written with 16 bits"));
        }
        Ok(format)
    }

    pub fn check_size(self, path: &Path, size: [u32; 2]) -> Result<(), MediaError> {
        let most = match self {
            Self::WebP => 16_383,
            Self::Jpeg | Self::Gif => 65_535,
            Self::Png | Self::Exr => u32::MAX,
        };
        if size[0].max(size[1]) > most {
            return Err(MediaError::write(path, format!("this format holds at most {most} pixels a side; use PNG")));
        }
        Ok(())
    }
}

impl Picture {
    /// Writes a PNG, JPEG, lossless WebP, GIF or linear OpenEXR file, as the name's ending says.
    ///
    /// # Errors
    /// If the ending is none of those, or the file cannot be written. An earlier file is then left whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), MediaError> {
        self.save_with(path, &SaveOptions::default())
    }

    /// [`Picture::save`] with options.
    ///
    /// # Errors
    /// Also if the options do not fit the format.
    pub fn save_with(&self, path: impl AsRef<Path>, options: &SaveOptions) -> Result<(), MediaError> {
        let path = path.as_ref();
        let format = Format::of(path, options)?;
        format.check_size(path, self.size())?;
        let [width, height] = self.size();
        write_atomically(path, |file| match format {
            Format::Png => {
                let layout = PngLayout { alpha: !is_opaque(self), sixteen_bits: options.sixteen_bits };
                let mut writer = layout.encoder(file, self.size()).write_header()?;
                writer.write_image_data(&layout.samples(self))?;
                Ok(writer.finish()?)
            }
            Format::Jpeg => JpegEncoder::new_with_quality(file, options.jpeg_quality.clamp(1, 100))
                .write_image(flattened(self, 1.0).as_flattened(), width, height, ExtendedColorType::Rgb8)
                .map_err(io::Error::other),
            Format::WebP => WebPEncoder::new_lossless(file)
                .write_image(self.to_srgb8().as_flattened(), width, height, ExtendedColorType::Rgba8)
                .map_err(io::Error::other),
            Format::Gif => write_still_gif(file, self),
            Format::Exr => {
                let premultiplied = |&[r, g, b, a]: &[f32; 4]| [r * a, g * a, b * a, a];
                write_exr(file, self.size(), &self.to_linear().iter().map(premultiplied).collect::<Vec<_>>())
            }
        })
    }
}

/// The picture with a palette of its own. GIF's transparency is all or nothing.
pub(super) fn gif_frame(picture: &Picture) -> gif::Frame<'static> {
    let solid = |&[r, g, b, a]: &[u8; 4]| if a < 128 { [0; 4] } else { [r, g, b, 255] };
    let mut pixels: Vec<u8> = picture.to_srgb8().iter().flat_map(solid).collect();
    let [width, height] = picture.size().map(|side| side as u16);
    gif::Frame {
        dispose: gif::DisposalMethod::Background,
        ..gif::Frame::from_rgba_speed(width, height, &mut pixels, 10)
    }
}

fn write_still_gif(file: impl Write, picture: &Picture) -> io::Result<()> {
    let frame = gif_frame(picture);
    let mut encoder = gif::Encoder::new(file, frame.width, frame.height, &[]).map_err(io::Error::other)?;
    encoder.write_frame(&frame).and_then(|()| encoder.into_inner()).map(drop).map_err(io::Error::other)
}

/// Writes three or four channels of floats.
pub(super) fn write_exr<const N: usize>(
    file: impl Write + Seek,
    [width, height]: [u32; 2],
    pixels: &[[f32; N]],
) -> io::Result<()> {
    let color = if N == 4 { ExtendedColorType::Rgba32F } else { ExtendedColorType::Rgb32F };
    let bytes = bytemuck::cast_slice(pixels.as_flattened());
    OpenExrEncoder::new(file).write_image(bytes, width, height, color).map_err(io::Error::other)
}

/// The channels of a colour PNG.
#[derive(Clone, Copy, Debug)]
pub(super) struct PngLayout {
    pub alpha: bool,
    pub sixteen_bits: bool,
}

impl PngLayout {
    pub fn encoder<W: Write>(self, file: W, size: [u32; 2]) -> png::Encoder<'static, W> {
        let color = if self.alpha { png::ColorType::Rgba } else { png::ColorType::Rgb };
        let mut encoder = png_encoder(file, size, color, self.sixteen_bits);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        encoder
    }

    pub fn samples(self, picture: &Picture) -> Cow<'_, [u8]> {
        if self.sixteen_bits {
            let levels = |&[r, g, b, a]: &[f32; 4]| {
                let encoded = [linear_to_srgb(r), linear_to_srgb(g), linear_to_srgb(b), a];
                encoded.into_iter().take(3 + usize::from(self.alpha)).flat_map(sixteen_bits)
            };
            return Cow::Owned(picture.to_linear().par_iter().flat_map_iter(levels).collect());
        }
        match (picture.to_srgb8(), self.alpha) {
            (Cow::Borrowed(pixels), true) => Cow::Borrowed(pixels.as_flattened()),
            (Cow::Owned(pixels), true) => Cow::Owned(pixels.into_flattened()),
            (pixels, false) => pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>().into_flattened().into(),
        }
    }
}

pub(super) fn png_encoder<W: Write>(
    file: W,
    [width, height]: [u32; 2],
    color: png::ColorType,
    sixteen_bits: bool,
) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(file, width, height);
    encoder.set_color(color);
    encoder.set_depth(if sixteen_bits { png::BitDepth::Sixteen } else { png::BitDepth::Eight });
    encoder.set_compression(png::Compression::Fast);
    encoder
}

/// A value from 0 to 1 as a sample of a 16-bit PNG.
pub(super) fn sixteen_bits(value: f32) -> [u8; 2] {
    ((value * 65_535.0).round() as u16).to_be_bytes()
}

pub(super) fn is_opaque(picture: &Picture) -> bool {
    if picture.is_linear() {
        picture.to_linear().iter().all(|pixel| pixel[3] >= 1.0)
    } else {
        picture.to_srgb8().iter().all(|pixel| pixel[3] == 255)
    }
}

/// The picture over a grey of that much light, for formats that have no alpha.
pub(super) fn flattened(picture: &Picture, behind: f32) -> Vec<[u8; 3]> {
    let over = |&[r, g, b, a]: &[u8; 4]| {
        let alpha = f32::from(a) / 255.0;
        let light = |level: u8| LIGHT_OF_LEVEL[usize::from(level)] * alpha + behind * (1.0 - alpha);
        if a == 255 { [r, g, b] } else { [r, g, b].map(|level| (linear_to_srgb(light(level)) * 255.0).round() as u8) }
    };
    picture.to_srgb8().iter().map(over).collect()
}
