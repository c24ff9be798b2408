//! The pictures of textures. Their bytes are taken as they are: colour profiles and EXIF rotation are ignored.

mod dds;
mod tiff;

use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::codecs::tiff::TiffDecoder;
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::error::{At, Result, cut_off, guarded, invalid, unsupported};
use super::job::Job;
use super::limits::within;
use super::text::quoted;
use crate::media::straight;
use crate::{Material, Picture, Texture};

/// The bytes of a pixel of linear light: four floats, and four bytes should it turn out to be data.
const LINEAR_BYTES: usize = 20;

/// A JPEG that lacks no more than one part in this many of its pixels is still shown.
const JPEG_LOSS: usize = 16;

pub(super) fn load(path: &Path, job: &Job) -> Result<Picture> {
    decode(&job.bytes(job.files.open(path)?)?, path.as_os_str().as_encoded_bytes(), job)
}

/// The `name` matters only for TGA, which has no signature.
pub(super) fn decode(bytes: &[u8], name: &[u8], job: &Job) -> Result<Picture> {
    if bytes.starts_with(b"\xabKTX 20\xbb") {
        return guarded("KTX2", || decode_basis(bytes, job));
    }
    if bytes.starts_with(b"DDS ") {
        let surface = dds::Surface::of(bytes)?;
        book(surface.size, if surface.is_linear() { LINEAR_BYTES } else { 4 }, job)?;
        return guarded("DDS", || surface.decode());
    }
    if tiff::is_tiff(bytes) {
        if guarded("TIFF", || Ok(TiffDecoder::new(Cursor::new(bytes)).is_ok()))? {
            return decode_as(ImageFormat::Tiff, bytes, job);
        }
        job.spend(bytes.len(), 1)?;
        return guarded("TIFF", || tiff::decode(bytes, |size| book(size, 4 + LINEAR_BYTES, job)));
    }
    let is_tga = name.last_chunk::<4>().is_some_and(|end| end.eq_ignore_ascii_case(b".tga"));
    let format =
        image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled).or(is_tga.then_some(ImageFormat::Tga));
    let unknown =
        || unsupported("it is not PNG, JPEG, WebP, KTX2, DDS, TIFF, TGA, BMP, GIF, EXR or HDR; save it as PNG");
    match format.ok_or_else(unknown)? {
        ImageFormat::Jpeg if !crate::media::jpeg_is_whole(&mut Cursor::new(bytes)).unwrap_or(false) => {
            decode_open_jpeg(bytes, name, job)
        }
        format => decode_as(format, bytes, job),
    }
}

fn decode_as(format: ImageFormat, bytes: &[u8], job: &Job) -> Result<Picture> {
    guarded("picture", || {
        let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(invalid)?;
        let (size, kind) = (decoder.dimensions().into(), decoder.color_type());
        let is_linear = matches!(kind, ColorType::Rgb32F | ColorType::Rgba32F);
        book(size, usize::from(kind.bytes_per_pixel()) + if is_linear { LINEAR_BYTES } else { 0 }, job)?;
        decoder.set_limits(image::Limits::no_limits()).map_err(invalid)?;
        if kind == ColorType::Rgb8 {
            return Picture::from_srgb8(size, decode_rgb(decoder)?).map_err(invalid);
        }
        match DynamicImage::from_decoder(decoder).map_err(invalid)? {
            image if is_linear => {
                Picture::from_linear(size, image.into_rgba32f().pixels().map(|pixel| straight(pixel.0)).collect())
            }
            image => Picture::from_srgb8(size, as_pixels(image.into_rgba8().into_raw())),
        }
        .map_err(invalid)
    })
}

/// Into the end of the pixels' own memory, from where it is spread out. Fresh memory costs as much time as decoding.
fn decode_rgb(decoder: impl ImageDecoder) -> Result<Vec<[u8; 4]>> {
    const BLOCK: usize = 1024;
    let count = decoder.total_bytes() as usize / 3;
    let mut pixels = vec![[0; 4]; count];
    decoder.read_image(&mut pixels.as_flattened_mut()[count..]).map_err(invalid)?;
    let mut block = [[0; 3]; BLOCK];
    for start in (0..count).step_by(BLOCK) {
        let block = &mut block[..BLOCK.min(count - start)];
        block
            .as_flattened_mut()
            .copy_from_slice(&pixels.as_flattened()[count + 3 * start..][..3 * BLOCK.min(count - start)]);
        pixels[start..].iter_mut().zip(block).for_each(|(pixel, &mut [r, g, b])| *pixel = [r, g, b, 255]);
    }
    Ok(pixels)
}

/// A JPEG with no end mark may lack only that, or much more, and the decoder does not tell. So it is decoded with
/// two different endings: the pixels that differ are those that the file does not hold.
fn decode_open_jpeg(bytes: &[u8], name: &[u8], job: &Job) -> Result<Picture> {
    job.spend(bytes.len(), 1)?;
    let bytes = bytes.strip_suffix(b"\xff").unwrap_or(bytes);
    let ended = |filling: &[u8]| decode_as(ImageFormat::Jpeg, &[bytes, filling, b"\xff\xd9"].concat(), job);
    let no_end = || cut_off("the picture has no end");
    let both = ended(&[0; 64]).and_then(|picture| Ok((picture, ended(&[0x9b; 64])?)));
    let (picture, other) = both.or_else(|error| error.soften().and(Err(no_end())))?;
    let (cells, others) = (picture.to_srgb8(), other.to_srgb8());
    match cells.iter().zip(&*others).position(|(a, b)| a != b).map(|first| cells.len() - first) {
        None => {}
        Some(lost) if lost * JPEG_LOSS > cells.len() => return Err(no_end()),
        Some(_) => job.warn(format!("the last rows of a JPEG picture are cut off: {}", quoted(name))),
    }
    Ok(picture.clone())
}

/// The picture as a map of normals or other numbers, which no sRGB curve may touch.
pub(super) fn as_data(picture: Picture) -> Picture {
    if !picture.is_linear() {
        return picture;
    }
    Picture::from_fn(picture.size(), |x, y| picture.linear_at(x, y).map(|value| (value * 255.0).round() as u8))
}

fn decode_basis(bytes: &[u8], job: &Job) -> Result<Picture> {
    // The transcoder allocates what the header claims, so that is judged first.
    let header: &[u8; 104] = bytes.first_chunk().ok_or_else(|| cut_off("it ends within its header"))?;
    let word = |at: usize| u32::from_le_bytes(header.as_chunks().0[at / 4]);
    let (size, layers, faces) = ([word(20), word(24)], word(32), word(36));
    if layers > 1 || faces > 1 {
        return Err(unsupported("it is an array or a cube map, not one picture"));
    }
    book(size, 5, job)?;
    let (unpacked, blocks) = (u64::from(word(96)) | u64::from(word(100)) << 32, size.map(|side| side.div_ceil(4)));
    if unpacked / 16 > u64::from(blocks[0]) * u64::from(blocks[1]) {
        return Err(invalid("it is not a Basis Universal texture: its data is too long for its size"));
    }
    let failed = |cause| invalid(format!("it is not a whole Basis Universal texture ({cause:?})"));
    let texture = Transcoder::new(bytes).map_err(failed)?;
    let pixels = texture.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE).map_err(failed)?;
    Picture::from_srgb8(size, as_pixels(pixels)).map_err(invalid)
}

fn as_pixels(bytes: Vec<u8>) -> Vec<[u8; 4]> {
    bytemuck::try_cast_vec(bytes).unwrap_or_else(|(_, bytes): (_, Vec<u8>)| bytes.as_chunks().0.to_vec())
}

/// A texture that cannot be had costs a warning, unless it is beyond a limit.
pub(super) fn or_warn(picture: Result<Picture>, place: impl Fn() -> String, job: &Job) -> Result<Option<Picture>> {
    picture.map(Some).or_else(|error| {
        job.warn(format!("{}: {}", place(), error.soften().at(&place)?));
        Ok(None)
    })
}

/// Checks a picture of that size against the limits, before it is made.
pub(super) fn book(size: [u32; 2], pixel_bytes: usize, job: &Job) -> Result<()> {
    let pixels = u64::from(size[0]) * u64::from(size[1]);
    within("texture_pixels", pixels, job.options.limits.texture_pixels)?;
    job.spend(usize::try_from(pixels).unwrap_or(usize::MAX), pixel_bytes.max(4))
}

/// Keeps the pictures that the materials use, and takes from the materials the textures whose picture is lost.
pub(super) fn settle(materials: &mut [Material], pictures: &[Option<Picture>]) -> Vec<Picture> {
    let (mut pictures, mut converted) = (pictures.to_vec(), HashMap::new());
    for m in materials.iter_mut() {
        // Only the map says which few parts glow.
        if m.emissive_map.as_ref().is_some_and(|map| pictures[map.picture].is_none()) {
            m.emissive = [0.0; 3];
        }
        let data = [&mut m.normal_map, &mut m.metallic_roughness_map, &mut m.occlusion_map, &mut m.shininess_map];
        for map in data.into_iter().chain([&mut m.transmission_map]).flatten() {
            let Some(linear) = pictures[map.picture].clone().filter(Picture::is_linear) else { continue };
            map.picture = *converted.entry(map.picture).or_insert_with(|| {
                pictures.push(Some(as_data(linear)));
                pictures.len() - 1
            });
        }
    }
    let (mut kept, mut places) = (Vec::new(), vec![None; pictures.len()]);
    for map in materials.iter_mut().flat_map(maps) {
        *map = map.take().and_then(|texture| {
            let picture = pictures[texture.picture].as_ref()?;
            let place = places[texture.picture].get_or_insert_with(|| {
                kept.push(picture.clone());
                kept.len() - 1
            });
            Some(Texture { picture: *place, ..texture })
        });
    }
    kept
}

/// The one that matters most to a picture comes first.
pub(super) fn maps(material: &mut Material) -> impl Iterator<Item = &mut Option<Texture>> {
    material.maps().map(|(_, map)| map)
}
