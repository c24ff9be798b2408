//! A file as lines or as bytes, a piece at a time, so that a large one is never in memory whole.

use std::io::{self, Read};

use super::error::{Result, unreadable};
use super::text::BYTE_ORDER_MARK;

const PIECE: usize = 64 << 10;

pub(super) struct Stream {
    source: Box<dyn Read>,
    /// How much the source still holds.
    unread: u64,
    buffer: Vec<u8>,
    /// Where the buffer's unused bytes start.
    start: usize,
    /// The number of the line last returned, from 1.
    pub line_number: u64,
    /// Whether that line had a line ending. One without may have been cut short.
    pub line_ended: bool,
}

impl Stream {
    pub fn new(source: impl Read + 'static, length: u64) -> Self {
        Self {
            source: Box::new(source),
            unread: length,
            buffer: Vec::new(),
            start: 0,
            line_number: 0,
            line_ended: true,
        }
    }

    pub fn of(bytes: Vec<u8>) -> Self {
        Self { buffer: bytes, ..Self::new(io::empty(), 0) }
    }

    /// The bytes that are yet to be taken.
    pub fn remaining(&self) -> u64 {
        self.unread + (self.buffer.len() - self.start) as u64
    }

    /// The place of an error in the last line.
    pub fn place(&self) -> String {
        format!("line {}", self.line_number)
    }

    /// The next `count` bytes, or all if there are fewer. They stay to be taken.
    #[inline]
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.buffer.len() - self.start < count && self.unread > 0 {
            self.read_more(PIECE)?;
        }
        Ok(&self.buffer[self.start..self.buffer.len().min(self.start + count)])
    }

    /// The next `N` bytes, if there are so many.
    #[inline]
    pub fn take<const N: usize>(&mut self) -> Result<Option<[u8; N]>> {
        let bytes = self.peek(N)?.try_into().ok();
        self.start += if bytes.is_some() { N } else { 0 };
        Ok(bytes)
    }

    /// The next line, whether it ends in LF, CR or both, without that ending and without a byte-order mark.
    pub fn line(&mut self) -> Result<Option<&[u8]>> {
        let length = loop {
            let held = &self.buffer[self.start..];
            match memchr::memchr2(b'\n', b'\r', held) {
                // The byte after it is needed too, to tell CR from CR LF.
                Some(length) if length + 1 < held.len() || self.unread == 0 => break length,
                None if self.unread == 0 && held.is_empty() => return Ok(None),
                None if self.unread == 0 => break held.len(),
                _ => self.read_more(held.len().max(PIECE))?,
            }
        };
        let (line, after) = self.buffer[self.start..].split_at(length);
        self.start += length + if after.starts_with(b"\r\n") { 2 } else { after.len().min(1) };
        self.line_number += 1;
        self.line_ended = !after.is_empty();
        Ok(Some(line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line)))
    }

    /// All that is left, once `reserve` has made room for it.
    pub fn into_bytes(mut self, reserve: impl FnOnce(&mut Vec<u8>, usize) -> Result<()>) -> Result<Vec<u8>> {
        let unread = usize::try_from(self.unread).unwrap_or(usize::MAX);
        reserve(&mut self.buffer, unread)?;
        self.read_more(unread)?;
        Ok(self.buffer)
    }

    fn read_more(&mut self, count: usize) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let count = self.unread.min(count as u64);
        self.buffer.try_reserve(count as usize).map_err(|_| unreadable(io::ErrorKind::OutOfMemory.into()))?;
        let got = self.source.by_ref().take(count).read_to_end(&mut self.buffer).map_err(unreadable)? as u64;
        // A file may shrink while it is read.
        self.unread = if got < count { 0 } else { self.unread - count };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ending_across_two_pieces_counts_once() {
        let text = [vec![b'a'; PIECE - 1], b"\r\nb\rc".into()].concat();
        let mut stream = Stream::new(io::Cursor::new(text.clone()), text.len() as u64);
        let lengths: Vec<_> = std::iter::from_fn(|| stream.line().unwrap().map(<[u8]>::len)).collect();
        assert_eq!(lengths, [PIECE - 1, 1, 1]);
        assert!(!stream.line_ended);
    }
}
