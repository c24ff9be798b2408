//! A PLY file's body, a record at a time, whatever its encoding.

use super::header::{Element, Encoding, Scalar};
use crate::import::ImportError;
use crate::import::error::{At, Result, cut_off, invalid};
use crate::import::job::Job;
use crate::import::stream::Stream;
use crate::import::text::{self, Words};

/// The values of one vertex, face or other element.
#[derive(Default)]
pub(super) struct Record {
    values: Vec<f64>,
    /// Where each property's values start, and where the last one's end.
    starts: Vec<usize>,
}

impl Record {
    #[inline]
    pub fn scalar(&self, property: usize) -> f64 {
        self.values[self.starts[property]]
    }

    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[self.starts[property]..self.starts[property + 1]]
    }
}

pub(super) struct Records {
    stream: Stream,
    encoding: Encoding,
    /// In text, the numbers left on the present line, the last first.
    line: Vec<f64>,
    /// How many lines the present record has taken numbers from.
    lines: u32,
    has_surplus: bool,
}

impl Records {
    pub fn new(stream: Stream, encoding: Encoding) -> Self {
        Self { stream, encoding, line: Vec::new(), lines: 0, has_surplus: false }
    }

    /// Shows each of an element's records.
    pub fn each(&mut self, element: &Element, job: &Job, mut visit: impl FnMut(&Record) -> Result<()>) -> Result<()> {
        let mut record = Record::default();
        // Records of nothing take no room, so nothing else bounds their count.
        let count = if element.properties.is_empty() { 0 } else { element.count };
        for index in 0..count {
            self.read(element, &mut record, job).and_then(|()| visit(&record)).at(|| match self.encoding {
                Encoding::Text => format!("{}, {} {index}", self.stream.place(), element.name),
                _ => format!("{} {index}", element.name),
            })?;
        }
        Ok(())
    }

    /// Warns if more follows than the header counts.
    pub fn finish(mut self, job: &Job) -> Result<()> {
        if Words(self.stream.peek(256)?).uncommented().next().is_some() {
            job.warn("more data follows than the header counts; it was not read");
        }
        Ok(())
    }

    #[inline]
    fn read(&mut self, element: &Element, record: &mut Record, job: &Job) -> Result<()> {
        record.values.clear();
        record.starts.clear();
        self.lines = 0;
        for property in &element.properties {
            record.starts.push(record.values.len());
            let length = property.length.map_or(Ok(1.0), |length| self.value(length, job))?;
            if length as u32 as f64 != length {
                return Err(invalid(format!("a list cannot have {length} entries")));
            }
            for _ in 0..length as u32 {
                let value = self.value(property.scalar, job)?;
                job.push(&mut record.values, value)?;
            }
        }
        record.starts.push(record.values.len());
        if !self.line.is_empty() {
            // The record ran on from a line that was too short, and has taken some of the next one's numbers.
            if self.lines > 1 {
                return Err(invalid("the line before has fewer numbers than the header has properties for it"));
            }
            if !std::mem::replace(&mut self.has_surplus, true) {
                let place = self.stream.place();
                job.warn(format!("{place}: numbers beyond the header's properties were skipped, as are any others"));
            }
            self.line.clear();
        }
        Ok(())
    }

    #[inline]
    fn value(&mut self, scalar: Scalar, job: &Job) -> Result<f64> {
        if self.encoding == Encoding::Text {
            return self.word(job);
        }
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.bytes()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.bytes()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.bytes()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.bytes()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.bytes()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.bytes()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.bytes()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.bytes()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.bytes()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.bytes()?),
        })
    }

    /// The next value's bytes, the lowest first.
    #[inline]
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = self.stream.take::<N>()?.ok_or_else(ends_early)?;
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn word(&mut self, job: &Job) -> Result<f64> {
        loop {
            if let Some(value) = self.line.pop() {
                return Ok(value);
            }
            for word in Words(self.stream.line()?.ok_or_else(ends_early)?).uncommented() {
                job.push(&mut self.line, text::number(word)?)?;
            }
            self.line.reverse();
            self.lines = self.lines.saturating_add((!self.line.is_empty()).into());
        }
    }
}

fn ends_early() -> ImportError {
    cut_off("it ends before all that its header counts")
}
