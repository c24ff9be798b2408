//! The pictures of textures. Their bytes are taken as they are: colour profiles and EXIF rotation are ignored.

use std::io::Cursor;
use std::path::Path;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::error::{At, Result, cut_off, guarded, invalid, unsupported};
use super::job::Job;
use super::limits::within;
use crate::{Material, Picture, Texture};

pub(super) fn load(path: &Path, job: &Job) -> Result<Picture> {
    decode(&job.bytes(job.files.open(path)?)?, path.as_os_str().as_encoded_bytes(), job)
}

/// The `name` matters only for TGA, which has no signature.
pub(super) fn decode(bytes: &[u8], name: &[u8], job: &Job) -> Result<Picture> {
    if bytes.starts_with(b"\xabKTX 20\xbb") {
        return guarded("KTX2", || decode_basis(bytes, job));
    }
    let is_tga = name.last_chunk::<4>().is_some_and(|end| end.eq_ignore_ascii_case(b".tga"));
    let format =
        image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled).or(is_tga.then_some(ImageFormat::Tga));
    let format =
        format.ok_or_else(|| unsupported("it is not PNG, JPEG, WebP, KTX2, TGA, BMP or GIF; save it as PNG"))?;
    if format == ImageFormat::Jpeg && !crate::media::jpeg_is_whole(&mut Cursor::new(bytes)).unwrap_or(false) {
        return Err(cut_off("the picture has no end"));
    }
    guarded("picture", || {
        let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(invalid)?;
        let size = decoder.dimensions().into();
        book(size, decoder.color_type().bytes_per_pixel().into(), job)?;
        decoder.set_limits(image::Limits::no_limits()).map_err(invalid)?;
        let pixels = match DynamicImage::from_decoder(decoder).map_err(invalid)? {
            DynamicImage::ImageRgb8(image) => image.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, 255]).collect(),
            image => as_pixels(image.into_rgba8().into_raw()),
        };
        Picture::from_srgb8(size, pixels).map_err(invalid)
    })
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
pub(super) fn maps(material: &mut Material) -> [&mut Option<Texture>; 9] {
    [
        &mut material.base_color_map,
        &mut material.normal_map,
        &mut material.metallic_roughness_map,
        &mut material.specular_map,
        &mut material.emissive_map,
        &mut material.transmission_map,
        &mut material.occlusion_map,
        &mut material.shininess_map,
        &mut material.ambient_map,
    ]
}
