//! The XML parser takes only UTF-8, but some exporters write names in the Western code page.

use std::io::{self, BufRead, Cursor, Read};

use crate::import::text;

const PIECE: u64 = 64 << 10;

/// A stream in which whatever is not UTF-8 has been decoded as [`text::decode`] does.
pub(super) struct AsUtf8<R> {
    source: R,
    piece: Cursor<Vec<u8>>,
}

impl<R: BufRead> AsUtf8<R> {
    pub fn new(source: R) -> Self {
        Self { source, piece: Cursor::default() }
    }

    fn next_piece(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(PIECE as usize + 3);
        self.source.by_ref().take(PIECE).read_to_end(&mut bytes)?;
        // It must not end within a letter.
        for _ in 0..3 {
            if let Some(&next @ 0x80..0xc0) = self.source.fill_buf()?.first() {
                bytes.push(next);
                self.source.consume(1);
            }
        }
        if str::from_utf8(&bytes).is_ok() {
            return Ok(bytes);
        }
        let parts = bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), text::decode(chunk.invalid())]);
        Ok(String::from_iter(parts).into_bytes())
    }
}

impl<R: BufRead> Read for AsUtf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty() {
            self.piece = Cursor::new(self.next_piece()?);
        }
        self.piece.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> String {
        io::read_to_string(AsUtf8::new(bytes)).unwrap()
    }

    #[test]
    fn western_letters_are_decoded_and_utf8_is_kept_wherever_a_piece_ends() {
        assert_eq!(read(b"gr\xfcn \x80 caf\xc3\xa9 \xe9"), "grün € café é");
        for before in PIECE as usize - 4..=PIECE as usize {
            let text = "x".repeat(before) + "🙂é";
            assert!(read(text.as_bytes()) == text, "after {before} bytes");
        }
    }
}
