//! Buffers and their views: from the GLB, from files, from data URIs, and out of meshopt's compression.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use meshoptimizer_rs::{Workspace, codec};
use percent_encoding::percent_decode_str;
use rayon::prelude::*;

use super::json::{BufferView, Int, Meshopt, Root};
use crate::import::error::{At, Result, cut_off, guarded, invalid};
use crate::import::job::Job;
use crate::import::text::quoted;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub(super) struct Buffers<'a> {
    root: &'a Root,
    /// Empty for one that no view needs, such as meshopt's fallback.
    buffers: Vec<Cow<'a, [u8]>>,
    /// By view: its bytes, if it was compressed.
    unpacked: Vec<Option<Vec<u8>>>,
}

impl<'a> Buffers<'a> {
    pub fn load(root: &'a Root, binary: Option<&'a [u8]>, job: &Job) -> Result<Self> {
        let mut needed = vec![false; root.buffers.len()];
        for (index, view) in root.buffer_views.iter().enumerate() {
            let buffer = view.extensions.meshopt.as_ref().map_or(view.buffer, |packed| packed.buffer);
            buffer.of(&root.buffers, "buffer").at(|| format!("buffer view {index}"))?;
            needed[buffer.0] |= view.byte_length.0 > 0 || view.extensions.meshopt.is_some();
        }
        let mut loaded = Self { root, buffers: Vec::new(), unpacked: Vec::new() };
        for (index, buffer) in root.buffers.iter().enumerate() {
            let place = || format!("buffer {index}{}", describe(buffer.uri.as_deref()));
            let bytes = match (&buffer.uri, binary) {
                _ if !needed[index] => Cow::default(),
                (Some(uri), _) => fetch(uri, job).at(place)?.into(),
                (None, Some(binary)) if index == 0 => binary.into(),
                (None, _) => return Err(invalid("it has neither a `uri` nor a GLB's binary chunk")).at(place),
            };
            if needed[index] && bytes.len() < buffer.byte_length.0 {
                return Err(cut_off(format!("it should have {} bytes, but has {}", buffer.byte_length.0, bytes.len())))
                    .at(place);
            }
            loaded.buffers.push(bytes);
        }
        let unpack = |(index, view): (usize, &BufferView)| {
            let packed = view.extensions.meshopt.as_ref();
            packed.map(|packed| loaded.unpack(packed, job)).transpose().at(|| format!("buffer view {index}"))
        };
        let unpacked: Vec<_> = root.buffer_views.par_iter().enumerate().map(unpack).collect();
        loaded.unpacked = unpacked.into_iter().collect::<Result<_>>()?;
        Ok(loaded)
    }

    /// A view's bytes, and its stride or 0.
    pub fn view(&self, index: Int) -> Result<(&[u8], usize)> {
        let view = index.of(&self.root.buffer_views, "buffer view")?;
        let bytes = match &self.unpacked[index.0] {
            Some(bytes) => bytes,
            None => {
                self.slice(view.buffer, view.byte_offset, view.byte_length).at(|| format!("buffer view {}", index.0))?
            }
        };
        Ok((bytes, view.byte_stride.0))
    }

    fn slice(&self, buffer: Int, Int(offset): Int, Int(length): Int) -> Result<&[u8]> {
        let bytes = &self.buffers[buffer.0];
        bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            invalid(format!(
                "{length} bytes from byte {offset} do not fit buffer {}, which has {}",
                buffer.0,
                bytes.len()
            ))
        })
    }

    fn unpack(&self, packed: &Meshopt, job: &Job) -> Result<Vec<u8>> {
        let source = self.slice(packed.buffer, packed.byte_offset, packed.byte_length)?;
        let (count, stride) = (packed.count.0, packed.byte_stride.0);
        // The format's best ratio is about a thousand to one.
        if count.saturating_mul(stride) / 2048 > source.len() {
            return Err(invalid(format!("{} bytes of meshopt data cannot hold {count} elements", source.len())));
        }
        let mut bytes = job.filled(0, count * stride)?;
        guarded("meshopt", || {
            let space = &mut Workspace::new(meshoptimizer_rs::Limits { max_bytes: usize::MAX, max_work: u64::MAX });
            let decoded = match packed.mode.as_str() {
                "ATTRIBUTES" => codec::decode_vertex_buffer_into(&mut bytes, count, stride, source, space),
                "TRIANGLES" => codec::decode_index_buffer_into(&mut bytes, count, stride, source, space),
                "INDICES" => codec::decode_index_sequence_into(&mut bytes, count, stride, source, space),
                mode => return Err(invalid(format!("{} is not a mode of meshopt", quoted(mode)))),
            };
            let filtered = match packed.filter.as_deref() {
                None | Some("NONE") => Ok(()),
                Some("OCTAHEDRAL") => codec::decode_filter_oct(&mut bytes, count, stride, space),
                Some("QUATERNION") => codec::decode_filter_quat(&mut bytes, count, stride, space),
                Some("EXPONENTIAL") => codec::decode_filter_exp(&mut bytes, count, stride, space),
                Some("COLOR") => codec::decode_filter_color(&mut bytes, count, stride, space),
                Some(filter) => return Err(invalid(format!("{} is not a filter of meshopt", quoted(filter)))),
            };
            decoded.and(filtered).map_err(|cause| invalid(format!("its meshopt data is damaged ({cause})")))
        })?;
        Ok(bytes)
    }
}

fn data_of(uri: &str) -> Option<&str> {
    uri.split_at_checked(5).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("data:")).map(|(_, data)| data)
}

/// For after the number of a buffer or image: its file, if it has one.
pub(super) fn describe(uri: Option<&str>) -> String {
    uri.filter(|uri| data_of(uri).is_none()).map_or_else(String::new, |uri| format!(" ({})", quoted(uri)))
}

/// The bytes of a data URI or of a file.
pub(super) fn fetch(uri: &str, job: &Job) -> Result<Vec<u8>> {
    let Some(data) = data_of(uri) else {
        // Not every exporter escapes, so `100%25.png` may be the very name.
        let find = |name: &[u8]| job.files.find(job.folder(), name);
        let path = find(&Cow::from(percent_decode_str(uri))).or_else(|error| find(uri.as_bytes()).or(Err(error)))?;
        return job.bytes(job.files.open(&path)?);
    };
    let (kind, payload) = data.split_once(',').ok_or_else(|| invalid("its data URI has no comma"))?;
    job.spend(payload.len(), 1)?;
    if !kind.to_ascii_lowercase().ends_with("base64") {
        return Ok(percent_decode_str(payload).collect());
    }
    let tidied = || percent_decode_str(payload).filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>();
    let bytes = BASE64.decode(payload).or_else(|_| BASE64.decode(tidied()));
    bytes.map_err(|cause| invalid(format!("its data URI is not base64 ({cause})")))
}
