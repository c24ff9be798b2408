//! Animated GIF, PNG and WebP.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use image::{AnimationDecoder, ImageDecoder, ImageFormat, ImageResult};

use super::clip::{Clip, Frames, SourceOptions, fraction};
use super::save::{Format, PngLayout, SaveOptions, gif_frame};
use super::{MediaError, load};
use crate::staged::Staged;

/// `None` if the file holds a single picture.
pub(super) fn read(
    path: &Path,
    mut file: BufReader<File>,
    format: ImageFormat,
    options: &SourceOptions,
) -> Result<Option<Clip>, MediaError> {
    let delays = match format {
        ImageFormat::Gif => gif_delays(&mut file).map_err(io::Error::other),
        ImageFormat::Png => png_delays(&mut file),
        ImageFormat::WebP => webp_delays(&mut file),
        _ => return Ok(None),
    };
    let delays = delays.and_then(|delays| file.rewind().map(|()| delays)).map_err(|cause| match cause.kind() {
        io::ErrorKind::UnexpectedEof => MediaError::read(path, "the file is cut off"),
        _ => MediaError::read(path, cause),
    })?;
    if delays.len() < 2 {
        return Ok(None);
    }
    let (size, frames) = decode(file, format, options.max_pixels).map_err(|cause| MediaError::read(path, cause))?;
    load::check_size(path, size, options.max_pixels)?;
    let (fps, repeats) = constant_rate(&delays);
    let (count, path) = (repeats.iter().sum::<usize>() as u64, path.to_owned());
    let frames = frames.zip(repeats).flat_map(move |(frame, times)| {
        let frame = frame.map_err(|cause| MediaError::read(&path, cause));
        std::iter::repeat_n(
            frame.and_then(|frame| load::from_bytes(&path, size, frame.into_buffer().into_raw())),
            times,
        )
    });
    Ok(Some(Clip { fps: Some(fps), count: Some(count), has_sound: false, frames: Box::new(frames) }))
}

fn decode(file: BufReader<File>, format: ImageFormat, max: u64) -> ImageResult<([u32; 2], image::Frames<'static>)> {
    Ok(match format {
        ImageFormat::Gif => {
            let mut decoder = GifDecoder::new(file)?;
            decoder.set_limits(load::limits(max))?;
            (decoder.dimensions().into(), decoder.into_frames())
        }
        ImageFormat::Png => {
            let decoder = PngDecoder::with_limits(file, load::limits(max))?;
            (decoder.dimensions().into(), decoder.apng()?.into_frames())
        }
        _ => {
            let mut decoder = WebPDecoder::new(file)?;
            // Browsers ignore the file's own background, so files rely on that.
            decoder.set_background_color(image::Rgba([0; 4]))?;
            (decoder.dimensions().into(), decoder.into_frames())
        }
    })
}

/// A rate, and how often each frame shows at it. Delays are in seconds.
fn constant_rate(delays: &[f64]) -> (f64, Vec<usize>) {
    // No delay at all means a tenth of a second, as in browsers.
    let delays: Vec<f64> = delays.iter().map(|&delay| if delay < 0.001 { 0.1 } else { delay }).collect();
    let shortest = delays.iter().copied().fold(f64::INFINITY, f64::min);
    // A GIF counts in hundredths, so an even rate such as 30 a second is stored as 3, 4, 3.
    if delays.iter().all(|delay| delay - shortest < 0.0101) {
        return (delays.len() as f64 / delays.iter().sum::<f64>(), vec![1; delays.len()]);
    }
    let ends = delays.iter().scan(0.0, |time, delay| {
        *time += delay;
        Some((*time / shortest).round() as usize)
    });
    (shortest.recip(), ends.scan(0, |start, end| Some((end - std::mem::replace(start, end)).max(1))).collect())
}

fn gif_delays(file: impl Read) -> Result<Vec<f64>, gif::DecodingError> {
    let mut options = gif::DecodeOptions::new();
    options.skip_frame_decoding(true);
    let mut decoder = options.read_info(file)?;
    let mut delays = Vec::new();
    while let Some(frame) = decoder.read_next_frame()? {
        delays.push(f64::from(frame.delay) / 100.0);
    }
    Ok(delays)
}

fn bytes<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

/// Walks the chunks, which is far quicker than decoding the frames.
fn png_delays(file: &mut BufReader<File>) -> io::Result<Vec<f64>> {
    file.seek_relative(8)?;
    let (mut delays, mut animated) = (Vec::new(), false);
    loop {
        let mut rest = i64::from(u32::from_be_bytes(bytes(file)?)) + 4;
        match &bytes(file)? {
            b"acTL" => animated = true,
            b"IDAT" if !animated => return Ok(Vec::new()),
            b"IEND" => return Ok(delays),
            b"fcTL" if rest >= 24 => {
                let [.., a, b, c, d] = bytes::<24>(file)?;
                let (count, per_second) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
                delays.push(f64::from(count) / if per_second == 0 { 100.0 } else { f64::from(per_second) });
                rest -= 24;
            }
            _ => {}
        }
        file.seek_relative(rest)?;
    }
}

fn webp_delays(file: &mut BufReader<File>) -> io::Result<Vec<f64>> {
    let [_, _, _, _, length @ ..] = bytes::<8>(file)?;
    let (mut delays, mut at, end) = (Vec::new(), 12, 8 + u64::from(u32::from_le_bytes(length)));
    while at + 8 <= end {
        file.seek(SeekFrom::Start(at))?;
        let (name, length) = (bytes(file)?, u64::from(u32::from_le_bytes(bytes(file)?)));
        if &name == b"ANMF" {
            let [.., a, b, c] = bytes::<15>(file)?;
            delays.push(f64::from(u32::from_le_bytes([a, b, c, 0])) / 1000.0);
        }
        at += 8 + length.next_multiple_of(2);
    }
    Ok(delays)
}

pub(super) fn write_gif(path: &Path, size: [u32; 2], fps: f64, frames: Frames<'_>) -> Result<(), MediaError> {
    Format::Gif.check_size(path, size)?;
    let failed = |cause: gif::EncodingError| MediaError::write(path, cause);
    let (staged, file) = Staged::create(path).map_err(|cause| MediaError::write(path, cause))?;
    let mut encoder = gif::Encoder::new(BufWriter::new(file), size[0] as u16, size[1] as u16, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    // Rounding each frame's end, and not its length, keeps the whole in time. Browsers slow down what is under 2.
    let hundredths = |frames: usize| (frames as f64 * 100.0 / fps).round();
    for (number, frame) in frames.enumerate() {
        let delay = ((hundredths(number + 1) - hundredths(number)) as u16).max(2);
        encoder.write_frame(&gif::Frame { delay, ..gif_frame(&frame?) }).map_err(failed)?;
    }
    let flushed = encoder.into_inner().map_err(failed)?.flush();
    flushed.and_then(|()| staged.commit()).map_err(|cause| MediaError::write(path, cause))
}

pub(super) fn write_png(
    path: &Path,
    size: [u32; 2],
    fps: f64,
    options: &SaveOptions,
    frames: Frames<'_>,
) -> Result<(), MediaError> {
    let failed = |cause: png::EncodingError| MediaError::write(path, cause);
    let (staged, file) = Staged::create(path).map_err(|cause| MediaError::write(path, cause))?;
    let mut file = BufWriter::new(file);
    let layout = PngLayout { alpha: true, sixteen_bits: options.sixteen_bits };
    let mut encoder = layout.encoder(&mut file, size);
    encoder.set_animated(u32::MAX, 0).map_err(failed)?;
    let [count, seconds] = fraction(fps);
    let coarser = count.max(seconds).div_ceil(u16::MAX.into());
    encoder.set_frame_delay((seconds / coarser) as u16, (count / coarser) as u16).map_err(failed)?;
    let mut writer = encoder.write_header().map_err(failed)?;
    let mut written = 0;
    for frame in frames {
        writer.write_image_data(&layout.samples(&frame?)).map_err(failed)?;
        written += 1;
    }
    writer.finish().map_err(failed)?;
    let counted = set_frame_count(file, staged.path(), written);
    counted.and_then(|()| staged.commit()).map_err(|cause| MediaError::write(path, cause))
}

/// An animated PNG states its length ahead of the frames, where it was not yet known.
fn set_frame_count(mut file: BufWriter<File>, path: &Path, count: u32) -> io::Result<()> {
    file.flush()?;
    if !file.get_ref().metadata()?.is_file() {
        return Err(io::Error::other("an animated PNG needs a regular file"));
    }
    let start = bytes::<100>(&mut File::open(path)?)?;
    let at = start.windows(4).position(|name| name == b"acTL").ok_or(io::ErrorKind::InvalidData)?;
    let chunk = [*b"acTL", count.to_be_bytes(), [0; 4]].concat();
    file.seek(SeekFrom::Start(at as u64))?;
    file.write_all(&chunk)?;
    file.write_all(&crc32fast::hash(&chunk).to_be_bytes())?;
    file.flush()
}
