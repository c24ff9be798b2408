//! The ZIP archive of a 3MF file. A part is unpacked only when it is asked for, and never beyond its stated size.

use std::collections::HashMap;
use std::io::Read;

use percent_encoding::percent_decode;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use crate::import::error::{At, Result, cut_off, invalid, unsupported};
use crate::import::job::Job;
use crate::import::limits::within;
use crate::import::text::{self, quoted};

pub(super) struct Package<'a> {
    archive: ZipSliceArchive<&'a [u8]>,
    /// By [`part_name`]: where each entry is, and how it is packed. An encrypted one has no method.
    parts: HashMap<String, (ZipArchiveEntryWayfinder, Option<CompressionMethod>)>,
    pub job: &'a Job<'a>,
}

/// One spelling for all the ways in which a part is named: with or without escapes, capitals and the first slash.
pub(super) fn part_name(path: &[u8]) -> String {
    let path = text::decode(&percent_decode(path).collect::<Vec<_>>()).to_lowercase();
    path.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect::<Vec<_>>().join("/")
}

impl<'a> Package<'a> {
    pub fn of(bytes: &'a [u8], job: &'a Job<'a>) -> Result<Self> {
        let archive = ZipArchive::from_slice(bytes).map_err(|_| cut_off("its ZIP archive has no directory"))?;
        let mut parts = HashMap::new();
        for entry in archive.entries() {
            let entry = entry.map_err(damaged)?;
            let name = part_name(entry.file_path().as_bytes());
            job.spend(1, name.len() + 128)?;
            let method = (!entry.flags().is_encrypted()).then(|| entry.compression_method());
            parts.entry(name).or_insert((entry.wayfinder(), method));
        }
        Ok(Self { archive, parts, job })
    }

    pub fn has(&self, name: &str) -> bool {
        self.parts.contains_key(name)
    }

    /// The model part nearest to the top, for an archive that does not say which to start from.
    pub fn some_model(&self) -> Option<String> {
        let models = self.parts.keys().filter(|name| name.ends_with(".model"));
        models.min_by_key(|name| (name.matches('/').count(), *name)).cloned()
    }

    /// Lets `read` take a part as it is unpacked. Its size is booked first, as that bounds the time too.
    pub fn read<T>(&self, name: &str, read: impl FnOnce(&mut dyn Read, usize) -> Result<T>) -> Result<T> {
        let unpack = || {
            let &(place, method) = self.parts.get(name).ok_or_else(|| invalid("the archive has no such part"))?;
            let size = place.uncompressed_size_hint();
            within("file_bytes", size, self.job.options.limits.file_bytes)?;
            self.job.spend(usize::try_from(size).unwrap_or(usize::MAX), 1)?;
            let entry = self.archive.get_entry(place).map_err(damaged)?;
            let unpacked: Box<dyn Read> = match method {
                Some(CompressionMethod::STORE) => Box::new(entry.data()),
                Some(CompressionMethod::DEFLATE) => Box::new(flate2::bufread::DeflateDecoder::new(entry.data())),
                Some(_) => return Err(unsupported("it is compressed in a way that 3MF does not allow")),
                None => return Err(unsupported("it is encrypted")),
            };
            // Deflate's best ratio is about a thousand to one.
            if size / 1100 > entry.data().len() as u64 {
                return Err(damaged("a part claims to be longer than it can be"));
            }
            read(&mut entry.verifying_reader(unpacked.take(size.saturating_add(1))), size as usize)
        };
        unpack().at(|| format!("part {}", quoted(name)))
    }

    pub fn bytes(&self, name: &str) -> Result<Vec<u8>> {
        self.read(name, |part, size| {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(size).map_err(invalid)?;
            part.read_to_end(&mut bytes).map_err(damaged)?;
            Ok(bytes)
        })
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> crate::import::ImportError {
    invalid(format!("its ZIP data is damaged ({cause})"))
}
