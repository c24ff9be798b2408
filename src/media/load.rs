//! Reading one picture.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::path::Path;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};

use super::MediaError;
use crate::scene::Picture;

/// The most pixels that a picture or a frame is read with, unless another limit is given: 16,384 squared.
pub const MAX_PIXELS: u64 = 1 << 28;

impl Picture {
    /// Reads a PNG, JPEG, WebP, GIF, BMP or TGA file as sRGB, or a Radiance HDR or OpenEXR file as linear light.
    /// The picture is turned upright as its EXIF data says. Of an animation, this is the first frame.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, or has more than [`MAX_PIXELS`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, MediaError> {
        Self::load_within(path, MAX_PIXELS)
    }

    /// [`Picture::load`] with another limit.
    ///
    /// # Errors
    /// If the file cannot be read or is damaged; or, before the memory is taken, if it has more than `max_pixels`.
    pub fn load_within(path: impl AsRef<Path>, max_pixels: u64) -> Result<Self, MediaError> {
        let path = path.as_ref();
        let damaged = |cause: image::ImageError| MediaError::read(path, cause);
        let mut file = open(path)?;
        let unknown = || MediaError::read(path, "it is not a PNG, JPEG, WebP, GIF, BMP, TGA, HDR or EXR picture");
        let format = picture_format(path, &mut file)?.ok_or_else(unknown)?;
        if format == ImageFormat::Jpeg && !jpeg_is_whole(&mut file).map_err(|cause| MediaError::read(path, cause))? {
            return Err(MediaError::read(path, "the file is cut off"));
        }
        let mut reader = ImageReader::with_format(file, format);
        reader.limits(limits(max_pixels));
        let mut decoder = reader.into_decoder().map_err(damaged)?;
        check_size(path, decoder.dimensions().into(), max_pixels)?;
        // Broken EXIF data is common, and no reason to refuse the pixels.
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        image.apply_orientation(orientation);
        if !matches!(format, ImageFormat::Hdr | ImageFormat::OpenExr) {
            return from_bytes(path, [image.width(), image.height()], image.into_rgba8().into_raw());
        }
        let size = [image.width(), image.height()];
        let pixels = image.into_rgba32f().pixels().map(|pixel| straight(pixel.0)).collect();
        Self::from_linear(size, pixels).map_err(|cause| MediaError::read(path, cause))
    }
}

/// An OpenEXR pixel is premultiplied, and may hold numbers that would spread through every sum.
pub(crate) fn straight(pixel: [f32; 4]) -> [f32; 4] {
    let [r, g, b, a] = pixel.map(|value| if value > 0.0 { value.min(1e9) } else { 0.0 });
    let alpha = a.min(1.0);
    let scale = if alpha > 1e-9 { alpha.recip() } else { 1.0 };
    [r * scale, g * scale, b * scale, alpha]
}

/// The decoder paints what a cut-off JPEG lacks grey, so the end of the picture's own scan is looked for first.
pub(crate) fn jpeg_is_whole(file: &mut (impl BufRead + Seek)) -> std::io::Result<bool> {
    let mut in_scan = false;
    let whole = loop {
        file.skip_until(0xff)?;
        let Some(&marker) = file.fill_buf()?.first() else { break false };
        match marker {
            0xd9 if in_scan => break true,
            0xc0..=0xcf | 0xda..=0xfe => {
                let mut header = [0; 3];
                if file.read_exact(&mut header).is_err() {
                    break false;
                }
                file.seek_relative(i64::from(u16::from_be_bytes([header[1], header[2]]).saturating_sub(2)))?;
                in_scan |= marker == 0xda;
            }
            _ => {}
        }
    };
    file.seek(SeekFrom::Start(0))?;
    Ok(whole)
}

/// Opens a regular file that is not empty.
pub(super) fn open(path: &Path) -> Result<BufReader<File>, MediaError> {
    let about = path.metadata().map_err(|cause| MediaError::read(path, cause))?;
    match (about.is_file(), about.len()) {
        (false, _) => Err(MediaError::read(path, "it is not a regular file")),
        (true, 0) => Err(MediaError::read(path, "the file is empty")),
        (true, _) => File::open(path).map(BufReader::new).map_err(|cause| MediaError::read(path, cause)),
    }
}

/// Told from the content; only TGA, which has no signature, is told from the name.
pub(super) fn picture_format(path: &Path, file: &mut impl BufRead) -> Result<Option<ImageFormat>, MediaError> {
    let start = file.fill_buf().map_err(|cause| MediaError::read(path, cause))?;
    let known = image::guess_format(start).ok().filter(ImageFormat::reading_enabled);
    Ok(known.or((super::files::extension(path) == "tga").then_some(ImageFormat::Tga)))
}

/// Room for that many pixels of four floats, and for a small picture's metadata.
pub(super) fn limits(max_pixels: u64) -> Limits {
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(max_pixels.saturating_mul(16).max(64 << 20));
    limits
}

pub(crate) fn check_size(path: &Path, size: [u32; 2], limit: u64) -> Result<(), MediaError> {
    let fits = u64::from(size[0]) * u64::from(size[1]) <= limit;
    if fits { Ok(()) } else { Err(MediaError::TooLarge { path: path.into(), size, limit }) }
}

/// A picture of RGBA bytes, without a copy where the allocation allows.
pub(super) fn from_bytes(path: &Path, size: [u32; 2], bytes: Vec<u8>) -> Result<Picture, MediaError> {
    let pixels = bytemuck::try_cast_vec(bytes).unwrap_or_else(|(_, bytes): (_, Vec<u8>)| bytes.as_chunks().0.to_vec());
    Picture::from_srgb8(size, pixels).map_err(|cause| MediaError::read(path, cause))
}
