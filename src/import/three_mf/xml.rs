//! XML as a series of opening tags. Nothing is expanded, and neither a tag nor the nesting may grow without end.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};

use super::package::{Package, damaged};
use super::utf8::AsUtf8;
use crate::import::error::{At, Result, cut_off, invalid};
use crate::import::text::{self, Words, quoted};

/// 3MF itself nests seven deep.
const DEEPEST: usize = 64;

/// Of a tag, a comment or a text. Metadata may hold a picture.
const LONGEST: u64 = 64 << 20;

pub(super) struct Tag<'a> {
    start: &'a BytesStart<'a>,
    /// Without any prefix.
    pub name: &'a [u8],
    /// The name of the element around it; empty for the root.
    pub parent: &'a [u8],
}

impl Tag<'_> {
    /// Each attribute's whole name and its value as it is written.
    pub fn each(&self, mut visit: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<()> {
        // The check for repeated names takes square time.
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            visit(attribute.key.as_ref().as_bytes(), attribute.value.as_bytes())?;
        }
        Ok(())
    }

    /// The value of the attribute of that name, with any prefix.
    pub fn text(&self, name: &str) -> Option<String> {
        let mut all = self.start.attributes();
        let mut all = all.with_checks(false).map_while(Result::ok);
        let found = all.find(|attribute| attribute.key.local_name().as_ref() == name)?;
        let value = found.value;
        Some(quick_xml::escape::unescape(&value).map_or_else(|_| value.to_string(), Into::into))
    }

    pub fn index(&self, name: &str) -> Result<Option<u32>> {
        self.text(name).filter(|value| !value.is_empty()).map(|value| index(value.as_bytes())).transpose()
    }

    /// An index that the element must have.
    pub fn id(&self, name: &str) -> Result<u32> {
        self.index(name)?.ok_or_else(|| invalid(format!("{} has no `{name}`", quoted(self.name))))
    }

    /// A list with spaces between its members; empty if there is no such attribute.
    pub fn list<T>(&self, name: &str, member: impl Fn(&[u8]) -> Result<T>) -> Result<Vec<T>> {
        Words(self.text(name).unwrap_or_default().as_bytes()).map(member).collect()
    }
}

#[inline]
pub(super) fn index(value: &[u8]) -> Result<u32> {
    let number = text::number(Words(value).rest())?;
    match number as u32 {
        index if f64::from(index) == number && index < u32::MAX => Ok(index),
        _ => Err(invalid(format!("{} is not an index", quoted(value)))),
    }
}

/// Shows each opening tag of a part.
pub(super) fn walk(package: &Package, part: &str, mut visit: impl FnMut(&Tag) -> Result<()>) -> Result<()> {
    package.read(part, |source, _| {
        let source = AsUtf8::new(BufReader::new(source));
        let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(64 << 10, source.take(LONGEST)));
        let (mut buffer, mut names, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            buffer.clear();
            reader.get_mut().get_mut().set_limit(LONGEST);
            let (at, event) = (reader.buffer_position(), reader.read_event_into(&mut buffer));
            let mut step = |event: Result<Event, quick_xml::Error>| {
                let (start, is_open) = match event {
                    _ if reader.get_ref().get_ref().limit() == 0 => {
                        return Err(invalid(format!("a tag or text runs on for more than {} MiB", LONGEST >> 20)));
                    }
                    Ok(Event::Start(start)) => (start, true),
                    Ok(Event::Empty(start)) => (start, false),
                    Ok(Event::End(_)) => {
                        names.truncate(starts.pop().unwrap_or(0));
                        return Ok(true);
                    }
                    Ok(Event::DocType(_)) => return Err(invalid("it has a DOCTYPE, which 3MF does not allow")),
                    Ok(Event::Eof) if starts.is_empty() => return Ok(false),
                    Ok(Event::Eof) => return Err(cut_off("its XML has no end")),
                    Ok(_) => return Ok(true),
                    Err(quick_xml::Error::Io(cause)) => return Err(damaged(cause)),
                    Err(cause) => return Err(malformed(cause)),
                };
                let name = start.local_name().into_inner().as_bytes();
                visit(&Tag { start: &start, name, parent: &names[starts.last().copied().unwrap_or(0)..] })?;
                if is_open {
                    if starts.len() == DEEPEST {
                        return Err(invalid(format!("its XML is nested more than {DEEPEST} deep")));
                    }
                    starts.push(names.len());
                    names.extend(name);
                }
                Ok(true)
            };
            if !step(event).at(|| format!("byte {at}"))? {
                return Ok(());
            }
        }
    })
}

fn malformed(cause: impl ToString) -> crate::import::ImportError {
    invalid(format!("it is not well-formed XML: {}", quoted(cause.to_string())))
}
