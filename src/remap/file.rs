//! The `.submap` format, which `docs/address-maps.md` describes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use bytemuck::Pod;
use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use half::f16;

use super::map::{AddressMap, LiveMaterial, MAX_TERMS, Term};
use super::{Refusal, RemapError};
use crate::scene::{Filter, Filtering, Picture, Surface, ToneMap, View, Wrap};

const MAGIC: [u8; 8] = *b"SUBMAP\r\n";
const VERSION: u32 = 2;
/// Magic, version, checksum, and the body's length packed and unpacked.
const HEADER: usize = 32;
/// Records that are transposed together.
const BLOCK: usize = 1 << 16;

// A setting is stored as its index in one of these.
const TONE_MAPS: [ToneMap; 3] = [ToneMap::Unbounded, ToneMap::Clip, ToneMap::Neutral];
const WRAPS: [Wrap; 3] = [Wrap::Repeat, Wrap::Mirror, Wrap::Clamp];
const FILTERS: [Filter; 2] = [Filter::Linear, Filter::Nearest];
const FILTERINGS: [Filtering; 2] = [Filtering::Trilinear, Filtering::Sharp];

const INCONSISTENT: Refusal = Refusal::Damaged("its parts do not fit together");

impl AddressMap {
    /// The most pixels in a map: 16,384 by 8,192.
    pub const MAX_PIXELS: u64 = 1 << 27;

    /// The most bytes that [`AddressMap::load`] unpacks, which is enough for the largest map with every pixel live.
    pub const MAX_BYTES: u64 = 8 << 30;

    /// Writes a `.submap` file.
    ///
    /// # Errors
    /// If the file cannot be written. An earlier file is then left whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), RemapError> {
        let path = path.as_ref();
        let written = crate::staged::write(path, |file| {
            let mut body = ZlibEncoder::new(Vec::new(), Compression::new(2));
            self.write_body(&mut body)?;
            body.try_finish()?;
            let lengths = [body.total_out(), body.total_in()].map(u64::to_le_bytes);
            let checked = [lengths.as_flattened(), body.get_ref()];
            let header = [&MAGIC[..], &VERSION.to_le_bytes(), &checksum(checked).to_le_bytes()];
            header.iter().chain(&checked).try_for_each(|bytes| file.write_all(bytes))
        });
        written.map_err(|cause| RemapError::Write { path: path.into(), cause: cause.to_string() })
    }

    /// Reads a `.submap` file.
    ///
    /// # Errors
    /// If the file is missing, damaged, cut off, of a newer version, or unpacks to more than [`AddressMap::MAX_BYTES`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, RemapError> {
        Self::load_within(path, Self::MAX_BYTES)
    }

    /// [`AddressMap::load`] with another limit.
    ///
    /// # Errors
    /// As for [`AddressMap::load`]. A file over the limit is refused before the memory is taken.
    pub fn load_within(path: impl AsRef<Path>, max_bytes: u64) -> Result<Self, RemapError> {
        let path = path.as_ref();
        let map = read_packed(path, max_bytes).and_then(|(version, packed, bytes)| {
            let mut body = Body(ZlibDecoder::new(packed.as_slice()).take(bytes));
            let map = body.map(version)?;
            if body.0.limit() == 0 && map.holds_together() { Ok(map) } else { Err(INCONSISTENT) }
        });
        map.map_err(|why| RemapError::Read { path: path.into(), why })
    }

    fn write_body(&self, body: &mut impl Write) -> io::Result<()> {
        let counts = [self.materials.len(), self.terms.len()].map(|count| count as u32);
        write_words(body, &[self.size, [code(&TONE_MAPS, self.tone_map), self.anisotropy], counts].concat())?;
        write_words(body, &[code(&FILTERINGS, self.filter)])?;
        for material in &self.materials {
            let Surface { base: [r, g, b], aspect, wrap } = material.surface;
            write_words(body, &[r, g, b, aspect.unwrap_or(0.0)].map(f32::to_bits))?;
            write_words(body, &[code(&WRAPS, wrap[0]), code(&WRAPS, wrap[1]), code(&FILTERS, material.magnify)])?;
            write_words(body, &material.original.as_ref().map_or([0; 2], Picture::size))?;
            write_words(body, &[material.name.len() as u32])?;
            body.write_all(material.name.as_bytes())?;
            material.original.iter().try_for_each(|picture| write_records(body, &picture.to_srgb8()))?;
        }
        write_records(body, &self.fixed)?;
        write_records(body, &self.terms)
    }

    /// What the remapper relies on, and a checksum cannot vouch for.
    fn holds_together(&self) -> bool {
        let finite = |halves: &[f16]| halves.iter().all(|half| half.is_finite());
        let sound = |term: &Term| {
            let lists = [term.footprint.as_flattened(), &term.weight, &term.gain, &term.offset];
            let placed = (term.pixel as usize) < self.fixed.len() && term.material() < self.materials.len();
            placed && term.uv.iter().all(|part| part.is_finite()) && lists.into_iter().all(finite)
        };
        (1..=8).contains(&self.anisotropy)
            && finite(self.fixed.as_flattened())
            && self.terms.iter().all(sound)
            && self.terms.is_sorted_by_key(|term| term.pixel)
            && self.terms.chunk_by(|a, b| a.pixel == b.pixel).all(|list| list.len() <= MAX_TERMS)
    }
}

fn checksum(parts: [&[u8]; 2]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    parts.iter().for_each(|part| hasher.update(part));
    hasher.finalize()
}

fn code<T: PartialEq>(values: &[T], value: T) -> u32 {
    values.iter().take_while(|known| **known != value).count() as u32
}

fn write_words(body: &mut impl Write, words: &[u32]) -> io::Result<()> {
    words.iter().try_for_each(|word| body.write_all(&word.to_le_bytes()))
}

/// Neighbouring records are alike, so each byte is stored beside its like, as the change from the record before.
fn write_records<T: Pod>(body: &mut impl Write, records: &[T]) -> io::Result<()> {
    for block in records.chunks(BLOCK) {
        let bytes: &[u8] = bytemuck::cast_slice(block);
        for start in 0..size_of::<T>() {
            let plane = bytes[start..].iter().step_by(size_of::<T>());
            let changes = plane.scan(0, |before, &byte| Some(byte.wrapping_sub(std::mem::replace(before, byte))));
            body.write_all(&changes.collect::<Vec<u8>>())?;
        }
    }
    Ok(())
}

/// The version, the checked, packed body, and its length unpacked.
fn read_packed(path: &Path, limit: u64) -> Result<(u32, Vec<u8>, u64), Refusal> {
    let unreadable = |cause: io::Error| Refusal::Unreadable(cause.to_string());
    let about = path.metadata().map_err(unreadable)?;
    if !about.is_file() {
        return Err(Refusal::Unreadable("it is not a regular file".into()));
    }
    let mut file = File::open(path).map_err(unreadable)?;
    let mut header = Vec::new();
    (&mut file).take(HEADER as u64).read_to_end(&mut header).map_err(unreadable)?;
    if header.is_empty() || !MAGIC.starts_with(&header[..header.len().min(MAGIC.len())]) {
        return Err(Refusal::NotAMap);
    }
    let field = |at: usize, bytes: usize| {
        let field = header.get(at..at + bytes).ok_or(Refusal::CutOff)?;
        Ok(field.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
    };
    let version = match field(8, 4)? as u32 {
        0 => return Err(Refusal::Damaged("there is no version 0")),
        known @ ..=VERSION => known,
        newer => return Err(Refusal::Newer(newer)),
    };
    let (stated_checksum, packed_bytes, bytes) = (field(12, 4)?, field(16, 8)?, field(24, 8)?);
    if bytes > limit {
        return Err(Refusal::Oversized { bytes, limit });
    }
    match about.len().saturating_sub(HEADER as u64) {
        there if there < packed_bytes => return Err(Refusal::CutOff),
        // Packing never adds as much as this.
        there if there > packed_bytes || there / 2 > bytes.saturating_add(64) => {
            return Err(Refusal::Damaged("it is longer than it says"));
        }
        _ => {}
    }
    let mut packed = Vec::new();
    file.take(packed_bytes).read_to_end(&mut packed).map_err(unreadable)?;
    if u64::from(checksum([&header[16..], &packed])) != stated_checksum {
        return Err(Refusal::Damaged("its checksum does not match"));
    }
    Ok((version, packed, bytes))
}

/// The unpacked bytes. Memory grows only as they arrive, whatever the counts in them claim.
struct Body<R>(io::Take<R>);

impl<R: Read> Body<R> {
    fn bytes(&mut self, count: usize) -> Result<Vec<u8>, Refusal> {
        let mut bytes = Vec::with_capacity(count.min(BLOCK));
        let read = (&mut self.0).take(count as u64).read_to_end(&mut bytes);
        if read.ok() == Some(count) { Ok(bytes) } else { Err(INCONSISTENT) }
    }

    fn words<const N: usize>(&mut self) -> Result<[u32; N], Refusal> {
        let bytes = self.bytes(4 * N)?;
        Ok(std::array::from_fn(|word| u32::from_le_bytes(bytes.as_chunks().0[word])))
    }

    fn records<T: Pod>(&mut self, count: usize) -> Result<Vec<T>, Refusal> {
        let mut records = Vec::new();
        while records.len() < count {
            let (start, length) = (records.len(), BLOCK.min(count - records.len()));
            records.resize(start + length, T::zeroed());
            let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut records[start..]);
            for start in 0..size_of::<T>() {
                let mut value = 0u8;
                for (byte, change) in bytes[start..].iter_mut().step_by(size_of::<T>()).zip(self.bytes(length)?) {
                    value = value.wrapping_add(change);
                    *byte = value;
                }
            }
        }
        Ok(records)
    }

    fn map(&mut self, version: u32) -> Result<AddressMap, Refusal> {
        let [width, height, tone_map, anisotropy, materials, terms] = self.words()?;
        // Version 1 knew only the one filter.
        let [filter] = if version == 1 { [0] } else { self.words()? };
        let pixels = u64::from(width) * u64::from(height);
        let sized = (1..=AddressMap::MAX_PIXELS).contains(&pixels) && width.max(height) <= View::MAX_SIDE;
        if !sized || !(1..=1 << 15).contains(&materials) {
            return Err(INCONSISTENT);
        }
        Ok(AddressMap {
            size: [width, height],
            tone_map: setting(&TONE_MAPS, tone_map)?,
            filter: setting(&FILTERINGS, filter)?,
            anisotropy,
            materials: (0..materials).map(|_| self.material()).collect::<Result<_, _>>()?,
            fixed: self.records(pixels as usize)?,
            terms: self.records(terms as usize)?,
            warnings: Vec::new(),
        })
    }

    fn material(&mut self) -> Result<LiveMaterial, Refusal> {
        let [r, g, b, aspect] = self.words()?.map(f32::from_bits);
        let [wrap_u, wrap_v, magnify, width, height, name_bytes] = self.words()?;
        let shaped = aspect == 0.0 || (1e-3..=1e3).contains(&aspect);
        if !(shaped && [r, g, b].iter().all(|light| light.is_finite()) && width.max(height) <= Surface::MAX_SIDE) {
            return Err(INCONSISTENT);
        }
        let wrap = [setting(&WRAPS, wrap_u)?, setting(&WRAPS, wrap_v)?];
        Ok(LiveMaterial {
            name: String::from_utf8(self.bytes(name_bytes as usize)?).map_err(|_| INCONSISTENT)?,
            surface: Surface { base: [r, g, b], aspect: (aspect > 0.0).then_some(aspect), wrap },
            original: Picture::from_srgb8([width, height], self.records(width as usize * height as usize)?).ok(),
            magnify: setting(&FILTERS, magnify)?,
        })
    }
}

fn setting<T: Copy>(values: &[T], code: u32) -> Result<T, Refusal> {
    values.get(code as usize).copied().ok_or(INCONSISTENT)
}
