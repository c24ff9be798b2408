//! Tells a file's format from its content. The name only settles what the content leaves open.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::error::{Result, invalid, unsupported};
use super::job::Job;
use super::stl;
use super::stream::Stream;
use super::text::{BYTE_ORDER_MARK, Keyword, Words};

/// How much of a file is looked at.
const HEAD: usize = 32 << 10;

/// How files start that are often taken for one of ours, what they are, and what to do.
const STRANGERS: [(&[u8], &str); 9] = [
    (b"version https://git-lfs", "a Git LFS pointer; fetch the model with `git lfs pull`"),
    (b"<!doctype html", "a web page; download the model again"),
    (b"<html", "a web page; download the model again"),
    (b"<", "XML, such as COLLADA; export it as glTF"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"blender-v", "a Blender file; export it as glTF"),
    (b"iso-10303", "a STEP file; export it as glTF or STL, or load it in Python with the extra subline[step]"),
    (b"\x89png", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Gltf,
    Fbx,
    Obj,
    Off,
    Ply,
    BinaryStl,
    TextStl,
    /// Any ZIP archive.
    ThreeMf,
}

/// The format, and the stream still at its start. UTF-16 has become UTF-8.
pub(super) fn detect(stream: Stream, job: &Job) -> Result<(Format, Stream)> {
    let mut stream = narrowed(stream, job)?;
    let length = stream.remaining();
    let extension = job.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    Ok((of_content(stream.peek(HEAD)?, length, &extension)?, stream))
}

/// The stream as it is, or in UTF-8 if it is UTF-16.
pub(super) fn narrowed(mut stream: Stream, job: &Job) -> Result<Stream> {
    let Some(encoding) = wide_encoding(stream.peek(HEAD)?) else { return Ok(stream) };
    job.spend(stream.remaining() as usize, 2)?;
    Ok(Stream::of(encoding.decode_with_bom_removal(&job.bytes(stream)?).0.into_owned().into_bytes()))
}

fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let units = head.as_chunks::<2>().0;
    // A binary STL file may have such text in its header, but has zeros soon after.
    if units.len() < 2 || units.iter().take(128).any(|unit| *unit == [0, 0]) {
        return None;
    }
    let mostly_zero = |byte: usize| units.iter().filter(|unit| unit[byte] == 0).count() * 4 > units.len() * 3;
    match units[0] {
        [0xff, 0xfe] => Some(UTF_16LE),
        [0xfe, 0xff] => Some(UTF_16BE),
        _ => mostly_zero(1).then_some(UTF_16LE).or(mostly_zero(0).then_some(UTF_16BE)),
    }
}

fn of_content(head: &[u8], length: u64, extension: &str) -> Result<Format> {
    let surplus = stl::promised_length(head).and_then(|promised| length.checked_sub(promised));
    if head.starts_with(b"glTF") && surplus != Some(0) {
        return Ok(Format::Gltf);
    }
    if head.starts_with(b"PK\x03\x04") && surplus != Some(0) {
        return Ok(Format::ThreeMf);
    }
    if head.starts_with(b"Kaydara FBX Binary") {
        return Ok(Format::Fbx);
    }
    let text = Words(head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head)).rest().to_ascii_lowercase();
    let is_text = !text.iter().any(|byte| (0..9).contains(byte));
    let lines = || text.split(|byte| matches!(byte, b'\n' | b'\r')).filter_map(|line| Words(line).next());
    let has_word = |word: &[u8]| Words(&text).any(|other| other == word);
    let first = Keyword::of(lines().next().unwrap_or_default());
    let first_statement = lines().find(|word| !matches!(word[0], b'#' | b';')).unwrap_or_default();
    let stranger = STRANGERS.iter().find(|(start, _)| text.starts_with(start) || head.starts_with(start));
    Ok(match (first.bytes(), stranger) {
        _ if surplus == Some(0) && length > 84 => Format::BinaryStl,
        (b"ply", _) if is_text || has_word(b"format") => Format::Ply,
        ([b'{', ..], _) if is_text => Format::Gltf,
        _ if first_statement.starts_with(b"fbxheaderextension:") || text.starts_with(b"; fbx") => Format::Fbx,
        _ if is_off_keyword(first_statement) && (is_text || has_word(b"binary")) => Format::Off,
        _ if has_word(b"facet") && has_word(b"vertex") && has_word(b"endfacet") => Format::TextStl,
        _ if !is_text && length > 84 && surplus.is_some_and(|bytes| bytes < 50) => Format::BinaryStl,
        (_, Some((_, what))) => return Err(unsupported(format!("it is not a model that Subline reads, but {what}"))),
        _ if extension == "stl" && (!is_text || head.contains(&0)) => Format::BinaryStl,
        (b"", _) => return Err(invalid("the file is empty")),
        ([b's', b'o', b'l', b'i', b'd', ..], _) => [Format::BinaryStl, Format::TextStl][usize::from(is_text)],
        _ if lines().filter(|word| matches!(*word, b"v" | b"mtllib")).count() > if is_text { 0 } else { 2 } => {
            Format::Obj
        }
        _ if is_text && extension == "obj" => Format::Obj,
        _ if is_text && extension == "off" => Format::Off,
        _ => {
            return Err(unsupported(
                "its content is not glTF, GLB, OBJ, STL, PLY, OFF, 3MF or FBX; export the model as one of those",
            ));
        }
    })
}

/// `OFF`, with any of the letters that announce more, and perhaps joined to the count that follows.
fn is_off_keyword(word: &[u8]) -> bool {
    let start = word.iter().take_while(|letter| b"stcn4".contains(letter)).count();
    word[start..].strip_prefix(b"off").is_some_and(|rest| rest.first().is_none_or(|c| c.is_ascii_digit() || *c == b'#'))
}
