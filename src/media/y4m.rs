//! Y4M: uncompressed Y'CbCr video, which any video tool can pipe.

use std::cell::Cell;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::path::Path;
use std::rc::Rc;

use rayon::prelude::*;
use y4m::Colorspace;

use super::clip::{Clip, Frames, SourceOptions, fraction};
use super::files::is_standard_stream;
use super::save::flattened;
use super::{Matrix, MediaError, load};
use crate::scene::Picture;
use crate::staged::Staged;

/// How a stream's samples stand for colours.
struct Layout {
    size: [usize; 2],
    /// Luma samples for each chroma sample, across and down.
    steps: [usize; 2],
    /// Whether chroma lies on the left luma column, and not between two.
    cosited: bool,
    bits: usize,
    full_range: bool,
    matrix: Matrix,
}

impl Layout {
    fn of(decoder: &y4m::Decoder<impl Read>, size: [u32; 2], matrix: Option<Matrix>) -> Self {
        use Colorspace::*;
        let says = |tag: &str| decoder.get_raw_params().split(|&byte| byte == b' ').any(|word| word == tag.as_bytes());
        let stated = [Matrix::Bt601, Matrix::Bt709].into_iter().find(|matrix| says(&matrix.tag()));
        let space = decoder.get_colorspace();
        Self {
            size: size.map(|side| side as usize),
            steps: match space {
                C444 | C444p10 | C444p12 | Cmono | Cmono12 => [1, 1],
                C422 | C422p10 | C422p12 => [2, 1],
                _ => [2, 2],
            },
            cosited: !matches!(space, C420 | C420jpeg),
            bits: decoder.get_bit_depth(),
            // Grey streams are full range unless they say otherwise, as ffmpeg has it.
            full_range: says("XCOLORRANGE=FULL") || matches!(space, Cmono | Cmono12) && !says("XCOLORRANGE=LIMITED"),
            matrix: matrix.or(stated).unwrap_or(Matrix::usual(size)),
        }
    }

    fn sample(&self, plane: &[u8], index: usize) -> f32 {
        if self.bits == 8 { plane[index].into() } else { u16::from_le_bytes(plane.as_chunks().0[index]).into() }
    }

    /// One row of a chroma plane at the luma's resolution, around zero.
    fn chroma_row(&self, plane: &[u8], y: usize) -> Vec<f32> {
        if plane.is_empty() {
            return vec![0.0; self.size[0]];
        }
        let [width, height] = [0, 1].map(|axis| self.size[axis].div_ceil(self.steps[axis]));
        let around = |at: f32, count: usize| (at as usize, (at as usize + 1).min(count - 1), at.max(0.0).fract());
        let (upper, lower, down) = around(((y as f32 + 0.5) / self.steps[1] as f32 - 0.5).max(0.0), height);
        let zero = (1 << (self.bits - 1)) as f32;
        let at = |row: usize, x: usize| self.sample(plane, row * width + x) - zero;
        let row: Vec<f32> = (0..width).map(|x| at(upper, x) * (1.0 - down) + at(lower, x) * down).collect();
        if self.steps[0] == 1 {
            return row;
        }
        let spread = |x: usize| {
            let (left, right, across) =
                around((x as f32 / 2.0 - if self.cosited { 0.0 } else { 0.25 }).max(0.0), width);
            row[left] * (1.0 - across) + row[right] * across
        };
        (0..self.size[0]).map(spread).collect()
    }

    fn to_rgb(&self, frame: &y4m::Frame<'_>) -> Vec<[u8; 4]> {
        let (unit, top) = ((1 << (self.bits - 8)) as f32, ((1 << self.bits) - 1) as f32);
        let (black, luma_span, chroma_span) =
            if self.full_range { (0.0, top, top) } else { (16.0 * unit, 219.0 * unit, 224.0 * unit) };
        let [kr, kg, kb] = self.matrix.shares();
        let [red_gain, blue_gain] = [kr, kb].map(|share| 2.0 * (1.0 - share) * 255.0 / chroma_span);
        let mut pixels = vec![[0; 4]; self.size[0] * self.size[1]];
        pixels.par_chunks_mut(self.size[0]).enumerate().for_each(|(y, row)| {
            let (cb, cr) = (self.chroma_row(frame.get_u_plane(), y), self.chroma_row(frame.get_v_plane(), y));
            for (x, pixel) in row.iter_mut().enumerate() {
                let luma = (self.sample(frame.get_y_plane(), y * self.size[0] + x) - black) * (255.0 / luma_span);
                let (red, blue) = (cr[x] * red_gain, cb[x] * blue_gain);
                let green = -(kr / kg * red + kb / kg * blue);
                *pixel = [luma + red, luma + green, luma + blue, 255.0].map(|level| (level + 0.5) as u8);
            }
        });
        pixels
    }
}

/// Counts the bytes read, because the decoder reports a cut-off frame as a clean end.
struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&bytes| self.1.set(self.1.get() + bytes as u64))
    }
}

/// `length` is that of the whole stream, if it is a file.
pub(super) fn read(
    path: &Path,
    mut stream: impl BufRead + 'static,
    length: Option<u64>,
    options: &SourceOptions,
) -> Result<Clip, MediaError> {
    // The size is checked before the decoder multiplies it out and takes the memory.
    let mut header = Vec::new();
    stream.by_ref().take(1024).read_until(b'\n', &mut header).map_err(|cause| MediaError::read(path, cause))?;
    let text = String::from_utf8_lossy(&header).into_owned();
    let side = |key: char| text.split_whitespace().rev().find_map(|word| word.strip_prefix(key))?.parse().ok();
    let size = side('W').zip(side('H')).ok_or_else(|| MediaError::read(path, "it has no Y4M header"))?.into();
    load::check_size(path, size, options.max_pixels)?;

    let taken = Rc::new(Cell::new(0));
    let stream = Counted(io::Cursor::new(header).chain(stream), taken.clone());
    let limits = y4m::Limits { bytes: usize::try_from(options.max_pixels.saturating_mul(6)).unwrap_or(usize::MAX) };
    let mut decoder = y4m::Decoder::new_with_limits(stream, limits).map_err(|cause| match cause {
        y4m::Error::UnknownColorspace => MediaError::read(path, "its sampling is not grey, 4:2:0, 4:2:2 or 4:4:4"),
        _ => MediaError::read(path, "its Y4M header is damaged"),
    })?;
    if [decoder.get_width(), decoder.get_height()] != size.map(|side| side as usize) {
        return Err(MediaError::read(path, "its Y4M header is damaged"));
    }
    let layout = Layout::of(&decoder, size, options.matrix);
    let rate = decoder.get_framerate();
    let fps = (rate.num > 0 && rate.den > 0).then(|| rate.num as f64 / rate.den as f64);

    let grey = matches!(decoder.get_colorspace(), Colorspace::Cmono | Colorspace::Cmono12);
    let chroma: usize = (0..2).map(|axis| layout.size[axis].div_ceil(layout.steps[axis])).product();
    let samples = layout.size[0] * layout.size[1] + if grey { 0 } else { 2 * chroma };
    let frame_bytes = (b"FRAME\n".len() + samples * decoder.get_bytes_per_sample()) as u64;
    let count = length.map(|length| length.saturating_sub(taken.get()).div_ceil(frame_bytes));

    let path = path.to_owned();
    let frames = (1..).map_while(move |number: u64| {
        let before = taken.get();
        let problem = match decoder.read_frame() {
            Ok(frame) => return Some(load::from_bytes(&path, size, layout.to_rgb(&frame).into_flattened())),
            Err(y4m::Error::EOF) if taken.get() == before => return None,
            Err(y4m::Error::EOF) => "is cut off".into(),
            Err(y4m::Error::IoError(cause)) => format!("failed: {cause}"),
            Err(_) => "is damaged".into(),
        };
        Some(Err(MediaError::read(&path, format!("frame {number} {problem}"))))
    });
    Ok(Clip { fps, count, has_sound: false, frames: Box::new(frames) })
}

/// Limited-range 4:2:0, with each chroma sample the mean of its four pixels.
fn to_planes(picture: &Picture, matrix: Matrix) -> [Vec<u8>; 3] {
    let (pixels, width) = (flattened(picture, 0.0), picture.size()[0] as usize);
    let [kr, kg, kb] = matrix.shares();
    let luma = |[r, g, b]: [f32; 3]| kr * r + kg * g + kb * b;
    let y = pixels.par_iter().map(|pixel| (16.5 + luma(pixel.map(f32::from)) * (219.0 / 255.0)) as u8).collect();
    let chroma = |rows: &[[u8; 3]], left: usize| {
        let (right, lower) = ((left + 1).min(width - 1), rows.len() - width);
        let four = [left, right, lower + left, lower + right].map(|index| rows[index]);
        let mean = [0, 1, 2].map(|i| four.iter().map(|pixel| f32::from(pixel[i])).sum::<f32>() / 4.0);
        let level = |light: f32, share: f32| (128.5 + (light - luma(mean)) / (1.0 - share) * (112.0 / 255.0)) as u8;
        (level(mean[2], kb), level(mean[0], kr))
    };
    let pairs = pixels.par_chunks(2 * width);
    let (cb, cr) = pairs.flat_map_iter(|rows| (0..width).step_by(2).map(|left| chroma(rows, left))).unzip();
    [y, cb, cr]
}

pub(super) fn write(path: &Path, size: [u32; 2], fps: f64, frames: Frames<'_>) -> Result<(), MediaError> {
    let name = if is_standard_stream(path) { Path::new("standard output") } else { path };
    let failed = |cause: io::Error| MediaError::write(name, cause);
    let (staged, stream): (_, Box<dyn Write>) = if is_standard_stream(path) {
        (None, Box::new(io::stdout()))
    } else {
        Staged::create(path).map(|(staged, file)| (Some(staged), Box::new(file) as _)).map_err(failed)?
    };
    let mut stream = BufWriter::new(stream);
    let ([width, height], [count, seconds], matrix) = (size, fraction(fps), Matrix::usual(size));
    let colors = format!("C420jpeg XCOLORRANGE=LIMITED {}", matrix.tag());
    writeln!(stream, "YUV4MPEG2 W{width} H{height} F{count}:{seconds} Ip A1:1 {colors}").map_err(failed)?;
    for frame in frames {
        let [y, cb, cr] = to_planes(&frame?, matrix);
        [&b"FRAME\n"[..], &y, &cb, &cr].into_iter().try_for_each(|bytes| stream.write_all(bytes)).map_err(failed)?;
        stream.flush().map_err(failed)?;
    }
    drop(stream);
    staged.map_or(Ok(()), Staged::commit).map_err(failed)
}
