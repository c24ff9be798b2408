//! A PLY file's header: which elements follow, and how they are stored.

use crate::import::error::{At, Result, cut_off, invalid};
use crate::import::job::Job;
use crate::import::stream::Stream;
use crate::import::text::{self, Keyword, Words, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn parse(word: &[u8]) -> Result<Self> {
        Ok(match Keyword::of(word).bytes() {
            b"char" | b"int8" => Self::I8,
            b"uchar" | b"uint8" => Self::U8,
            b"short" | b"int16" => Self::I16,
            b"ushort" | b"uint16" => Self::U16,
            b"int" | b"int32" => Self::I32,
            b"uint" | b"uint32" => Self::U32,
            b"int64" => Self::I64,
            b"uint64" => Self::U64,
            b"float" | b"float32" => Self::F32,
            b"double" | b"float64" => Self::F64,
            _ => return Err(invalid(format!("{} is not a type of PLY", quoted(word)))),
        })
    }

    fn size(self) -> u64 {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn is_whole(self) -> bool {
        !matches!(self, Self::F32 | Self::F64)
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// Of a list, the type of its length.
    pub length: Option<Scalar>,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

impl Element {
    /// The first single value of one of these names.
    pub fn scalar(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|p| p.length.is_none() && names.contains(&p.name.as_str()))
    }

    /// The first list of one of these names.
    pub fn list(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|p| p.length.is_some() && names.contains(&p.name.as_str()))
    }

    /// A single value for each set of names, if there are all.
    pub fn scalars<const N: usize>(&self, names: [&[&str]; N]) -> Option<[usize; N]> {
        names.iter().map(|names| self.scalar(names)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// The files that `comment TextureFile` names.
    pub textures: Vec<Vec<u8>>,
}

impl Header {
    pub fn read(stream: &mut Stream, job: &Job) -> Result<Self> {
        let mut header = Self { encoding: Encoding::Text, elements: Vec::new(), textures: Vec::new() };
        loop {
            let line = stream.line()?.ok_or_else(|| cut_off("it ends without `end_header`"))?;
            if !header.line(Words(line), job).at(|| stream.place())? {
                break;
            }
        }
        // A value in text takes a digit and a space, but the last needs no space.
        let is_text = header.encoding == Encoding::Text;
        let mut room = stream.remaining() + u64::from(is_text);
        for element in &header.elements {
            let least = |p: &Property| if is_text { 2 } else { p.length.unwrap_or(p.scalar).size() };
            let needed = element.count.saturating_mul(element.properties.iter().map(least).sum());
            room = room.checked_sub(needed).ok_or_else(|| {
                cut_off(format!(
                    "its header counts {} of {}, more than it can hold",
                    element.count,
                    quoted(&element.name)
                ))
            })?;
        }
        Ok(header)
    }

    /// Whether more lines follow.
    fn line(&mut self, mut words: Words, job: &Job) -> Result<bool> {
        let mut next = || words.next().unwrap_or_default();
        let name = |word: &[u8]| text::name(word).to_lowercase();
        match Keyword::of(next()).bytes() {
            b"end_header" => return Ok(false),
            b"format" => {
                let word = next();
                self.encoding = match name(word).as_str() {
                    "ascii" => Encoding::Text,
                    "binary_little_endian" => Encoding::LittleEndian,
                    "binary_big_endian" => Encoding::BigEndian,
                    _ => return Err(invalid(format!("{} is not a format of PLY", quoted(word)))),
                };
            }
            b"element" => {
                let (name, word) = (name(next()), next());
                let count =
                    text::decode(word).parse().map_err(|_| invalid(format!("{} is not a count", quoted(word))))?;
                job.push(&mut self.elements, Element { name, count, properties: Vec::new() })?;
            }
            b"property" => {
                let element = self.elements.last_mut().ok_or_else(|| invalid("a property comes before any element"))?;
                let (length, scalar) = match next() {
                    word if word.eq_ignore_ascii_case(b"list") => (Some(Scalar::parse(next())?), next()),
                    word => (None, word),
                };
                job.push(
                    &mut element.properties,
                    Property { scalar: Scalar::parse(scalar)?, length, name: name(next()) },
                )?;
            }
            b"comment" | b"obj_info" if matches!(Keyword::of(next()).bytes(), b"texturefile" | b"texturefile:") => {
                job.push(&mut self.textures, text::unquoted(words.before_remark().rest()).into())?;
            }
            // Comments, with or without their keyword.
            _ => {}
        }
        Ok(true)
    }
}
