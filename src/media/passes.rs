//! Writing depth, normals, ids and texture coordinates.

use std::io::{self, Write};
use std::path::Path;

use super::MediaError;
use super::files::{extension, write_atomically};
use super::save::{png_encoder, sixteen_bits, write_exr};
use crate::scene::DataPasses;

/// One of the [`DataPasses`]. An `.npy` or `.exr` file holds its values as they are; each variant says what a
/// 16-bit `.png` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Grey: 0 for nothing, then 1 at the nearest depth to 65535 at the farthest. The text chunks `near` and `far`
    /// hold those two.
    Depth,
    /// RGB: -1 to 1 as 0 to 65535, and black for nothing.
    Normals,
    /// Grey: the id, if none is over 65535.
    Ids,
    /// Red and green: 0 to 1 as 0 to 65535. Beyond that, the fractional part.
    Uvs,
}

impl Pass {
    /// Checks that a pass can be written under that name, so that a mistake shows before the work is done.
    ///
    /// # Errors
    /// If the name does not end in `.npy`, `.exr` or `.png`.
    pub fn check_name(path: impl AsRef<Path>) -> Result<(), MediaError> {
        match extension(path.as_ref()).as_str() {
            "npy" | "exr" | "png" => Ok(()),
            _ => Err(MediaError::write(path.as_ref(), "a data pass's name must end in .npy, .exr or .png")),
        }
    }
}

impl DataPasses {
    /// Writes one pass as `.npy`, `.exr` or `.png`, as the name's ending says.
    ///
    /// # Errors
    /// If the ending is none of those, an id is too large for the format, or the file cannot be written.
    pub fn save(&self, pass: Pass, path: impl AsRef<Path>) -> Result<(), MediaError> {
        let path = path.as_ref();
        Pass::check_name(path)?;
        let count = self.size[0] as usize * self.size[1] as usize;
        if count == 0 || [self.depth.len(), self.normals.len(), self.ids.len(), self.uvs.len()] != [count; 4] {
            return Err(MediaError::write(path, "the passes do not have one value for each pixel"));
        }
        write_atomically(path, |file| match extension(path).as_str() {
            "npy" => self.write_npy(pass, file),
            "exr" => write_exr(file, self.size, &self.as_rgb(pass)?),
            _ => self.write_png(pass, file),
        })
    }

    fn write_npy(&self, pass: Pass, file: &mut impl Write) -> io::Result<()> {
        let (kind, channels, words): (_, _, &[u32]) = match pass {
            Pass::Depth => ("<f4", "", bytemuck::cast_slice(&self.depth)),
            Pass::Normals => ("<f4", ", 3", bytemuck::cast_slice(&self.normals)),
            Pass::Ids => ("<u4", "", &self.ids),
            Pass::Uvs => ("<f4", ", 2", bytemuck::cast_slice(&self.uvs)),
        };
        let [width, height] = self.size;
        let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({height}, {width}{channels}), }}");
        // Version 1.0, and 118 bytes of header, so that the values start at byte 128.
        file.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
        writeln!(file, "{header:117}")?;
        words.iter().try_for_each(|word| file.write_all(&word.to_le_bytes()))
    }

    fn as_rgb(&self, pass: Pass) -> io::Result<Vec<[f32; 3]>> {
        Ok(match pass {
            Pass::Depth => self.depth.iter().map(|&depth| [depth; 3]).collect(),
            Pass::Normals => self.normals.clone(),
            Pass::Ids => self.ids_up_to(1 << f32::MANTISSA_DIGITS)?.iter().map(|&id| [id as f32; 3]).collect(),
            Pass::Uvs => self.uvs.iter().map(|&[u, v]| [u, v, 0.0]).collect(),
        })
    }

    fn write_png(&self, pass: Pass, file: &mut impl Write) -> io::Result<()> {
        let grey = matches!(pass, Pass::Depth | Pass::Ids);
        let color = if grey { png::ColorType::Grayscale } else { png::ColorType::Rgb };
        let mut encoder = png_encoder(file, self.size, color, true);
        let samples: Vec<[u8; 2]> = match pass {
            Pass::Depth => {
                let finite = self.depth.iter().copied().filter(|depth| depth.is_finite());
                let [near, far] = [f32::min, f32::max].map(|pick| finite.clone().reduce(pick).unwrap_or(0.0));
                encoder.add_text_chunk("near".into(), near.to_string())?;
                encoder.add_text_chunk("far".into(), far.to_string())?;
                let level = |depth: f32| 1.0 + (depth - near) / (far - near).max(f32::MIN_POSITIVE) * 65_534.0;
                let level = |&depth: &f32| if depth.is_finite() { level(depth).round() as u16 } else { 0 };
                self.depth.iter().map(level).map(u16::to_be_bytes).collect()
            }
            Pass::Normals => {
                let shifted = |&n: &[f32; 3]| if n == [0.0; 3] { n } else { n.map(|part| part * 0.5 + 0.5) };
                self.normals.iter().flat_map(shifted).map(sixteen_bits).collect()
            }
            Pass::Ids => self.ids_up_to(65_535)?.iter().map(|&id| (id as u16).to_be_bytes()).collect(),
            Pass::Uvs => {
                // Rounding can put a point on a border just beyond it, which must not send it to the other side.
                let wrapped = |value: f32| if (value - 0.5).abs() <= 0.500_01 { value } else { value.rem_euclid(1.0) };
                self.uvs.iter().flat_map(|&[u, v]| [wrapped(u), wrapped(v), 0.0]).map(sixteen_bits).collect()
            }
        };
        let mut writer = encoder.write_header()?;
        writer.write_image_data(samples.as_flattened())?;
        Ok(writer.finish()?)
    }

    fn ids_up_to(&self, most: u32) -> io::Result<&[u32]> {
        match self.ids.iter().find(|&&id| id > most) {
            Some(id) => Err(io::Error::other(format!("id {id} is more than this format holds exactly; use .npy"))),
            None => Ok(&self.ids),
        }
    }
}
