//! From a file's bytes to its JSON and its binary chunk, if it is a glTF that we can draw.

use super::json::{Asset, Preamble, Root};
use super::lenient;
use crate::import::error::{At, Result, cut_off, invalid, unsupported};
use crate::import::job::Job;
use crate::import::text::{self, BYTE_ORDER_MARK, Words, quoted};

const EXTENSIONS: [&str; 27] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    // Metadata, which no picture shows.
    "KHR_xmp",
    "KHR_xmp_json_ld",
];

/// About the most that one JSON object becomes, in the parsed file and in the scene.
const OBJECT_BYTES: usize = 1024;

pub(super) fn parse<'a>(bytes: &'a [u8], job: &Job) -> Result<(Root, Option<&'a [u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let json = json.strip_prefix(BYTE_ORDER_MARK).unwrap_or(json);
    job.spend(memchr::memchr_iter(b'{', json).count(), OBJECT_BYTES)?;
    job.spend(memchr::memchr_iter(b',', json).count(), size_of::<serde_json::Value>())?;
    // Padding should be spaces, but is often zeros.
    let padding = json.iter().rev().take_while(|&&byte| byte <= b' ').count();
    let json = text::decode(&json[..json.len() - padding]);
    match serde_json::from_str::<Root>(&json).or_else(|error| lenient::parse(&json, job).ok_or(error)) {
        Ok(root) => {
            check(root.asset.as_ref(), &root.extensions_used, &root.extensions_required, job)?;
            Ok((root, binary))
        }
        Err(error) => {
            // Another version or an unknown extension is the better explanation.
            if let Ok(preamble) = serde_json::from_str::<Preamble>(&json) {
                check(preamble.asset.as_ref(), &preamble.extensions_used, &preamble.extensions_required, job)?;
            }
            let message = error.to_string();
            let problem = message.rsplit_once(" at line ").map_or(&*message, |(problem, _)| problem);
            let problem = &problem[..problem.floor_char_boundary(200)];
            Err(if error.is_eof() {
                cut_off("its JSON has no end")
            } else {
                invalid(format!("not valid glTF: {problem}"))
            })
            .at(|| format!("JSON line {}, column {}", error.line(), error.column()))
        }
    }
}

fn check(asset: Option<&Asset>, used: &[String], required: &[String], job: &Job) -> Result<()> {
    let asset = asset.ok_or_else(|| invalid("it is JSON, but not glTF: it has no `asset`"))?;
    let version = asset.version.as_str().map_or_else(|| asset.version.to_string(), str::to_owned);
    let least = asset.min_version.as_ref().filter(|least| *least != "2.0");
    if let Some(version) = least.or((version.split('.').next() != Some("2")).then_some(&version)) {
        return Err(other_version(quoted(version)));
    }
    let lacking = |name: &&String| !EXTENSIONS.contains(&name.as_str());
    let needed: Vec<_> = required.iter().filter(lacking).take(16).map(quoted).collect();
    if !needed.is_empty() {
        let names = needed.join(", ");
        return Err(unsupported(format!("it requires {names}, which Subline lacks; export it without that extension")));
    }
    for name in used.iter().filter(lacking) {
        job.warn(format!("the optional extension {} is not supported, and was ignored", quoted(name)));
    }
    Ok(())
}

fn other_version(version: impl std::fmt::Display) -> crate::import::ImportError {
    unsupported(format!("it is glTF version {version}; convert it to glTF 2.0"))
}

/// The JSON and the binary chunk of a GLB file.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    let word = |bytes: &[u8], at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let (version, length) = word(bytes, 4).zip(word(bytes, 8)).ok_or_else(|| cut_off("it ends within its header"))?;
    if version != 2 {
        return Err(other_version(version));
    }
    if length > bytes.len() {
        return Err(cut_off(format!("its header says {length} bytes, but it has {}", bytes.len())));
    }
    let (mut rest, mut json, mut binary) = (&bytes[12..], None, None);
    // What follows the stated length is not glTF's, unless a chunk that starts before it runs on.
    while bytes.len() - rest.len() < length && Words(rest).next().is_some() {
        let chunk = word(rest, 0).and_then(|size| rest.get(8..)?.split_at_checked(size));
        let (chunk, after) = chunk.ok_or_else(|| cut_off("a chunk runs past its end"))?;
        match &rest[4..8] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(chunk)),
            _ => {}
        }
        rest = after;
    }
    Ok((json.ok_or_else(|| invalid("it has no JSON chunk"))?, binary))
}
