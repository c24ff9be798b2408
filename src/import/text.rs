//! Text as exporters write it. It stays bytes until a name is needed, so that no code page can spoil the numbers.

use std::borrow::Cow;

use super::error::{Result, invalid, plain};

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// UTF-8, or else the Western code page, in which every byte is a letter.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// A name for the scene. Its length is bounded, as an object's is repeated in each of its groups'.
pub(super) fn name(bytes: &[u8]) -> String {
    const LONGEST: usize = 1024;
    let name = decode(unquoted(bytes));
    plain(&name[..name.floor_char_boundary(LONGEST)].replace('\t', " "))
}

/// A name without what is surely a comment: a `#` with a space on either side.
pub(super) fn before_aside(name: &str) -> &str {
    name.split_once(" # ").map_or(name, |(name, _)| name.trim_end())
}

pub(super) fn unquoted(bytes: &[u8]) -> &[u8] {
    match bytes {
        [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] => inner,
        _ => bytes,
    }
}

/// A piece of the file for a message, kept short.
pub(super) fn quoted(text: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 160;
    let text = decode(text.as_ref());
    let end = text.floor_char_boundary(LONGEST);
    format!("`{}{}`", &text[..end], if end < text.len() { "…" } else { "" })
}

/// A keyword in lower case, without an allocation.
pub(super) struct Keyword([u8; 16], usize);

impl Keyword {
    pub fn of(word: &[u8]) -> Self {
        let mut letters = [0; 16];
        letters.iter_mut().zip(word).for_each(|(letter, byte)| *letter = byte.to_ascii_lowercase());
        Self(letters, word.len().min(letters.len()))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0[..self.1]
    }
}

/// The words of a line. Control characters part them too: files end in NULs or in DOS's end mark.
#[derive(Clone)]
pub(super) struct Words<'a>(pub &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let from = &self.0[self.0.iter().position(|&byte| byte > b' ')?..];
        let (word, rest) = from.split_at(from.iter().position(|&byte| byte <= b' ').unwrap_or(from.len()));
        self.0 = rest;
        Some(word)
    }
}

impl<'a> Words<'a> {
    /// The rest of the line, as for a name with spaces.
    pub fn rest(&self) -> &'a [u8] {
        let start = self.0.iter().position(|&byte| byte > b' ').unwrap_or(0);
        &self.0[start..self.0.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1)]
    }

    /// The words before a comment.
    pub fn uncommented(self) -> Self {
        let starts_comment = |&at: &usize| !self.0[..at].ends_with(b".");
        Self(&self.0[..memchr::memchr_iter(b'#', self.0).find(starts_comment).unwrap_or(self.0.len())])
    }

    /// The words before a comment that follows a file's name. A `#` within the name, as in `Map #3.png`, stays.
    pub fn before_remark(self) -> Self {
        let (mut rest, mut is_named) = (self.clone(), false);
        loop {
            let end = self.0.len() - rest.0.len();
            match rest.next() {
                Some([b'#', ..]) if is_named => return Self(&self.0[..end]),
                Some(word) => is_named |= has_ending(word),
                None => return self,
            }
        }
    }

    /// Up to `N` numbers, and how many there were.
    pub fn numbers<const N: usize>(&mut self) -> Result<([f64; N], usize)> {
        let (mut values, mut count) = ([0.0; N], 0);
        for (value, word) in values.iter_mut().zip(self) {
            *value = number(word)?;
            count += 1;
        }
        Ok((values, count))
    }
}

/// Whether a word ends as a file's name does.
fn has_ending(word: &[u8]) -> bool {
    let ending = word.rsplit(|&byte| byte == b'.').next().filter(|ending| ending.len() < word.len());
    let letters = ending.map(|ending| ending.strip_suffix(b"\"").unwrap_or(ending)).unwrap_or_default();
    (3..=4).contains(&letters.len())
        && letters[0].is_ascii_alphabetic()
        && letters.iter().all(u8::is_ascii_alphanumeric)
}

#[inline]
pub(super) fn number(word: &[u8]) -> Result<f64> {
    short_decimal(word).or_else(|| any_number(word)).ok_or_else(|| invalid(format!("{} is not a number", quoted(word))))
}

/// Nearly every number in a model. With up to 15 digits, one division rounds correctly.
#[inline]
fn short_decimal(word: &[u8]) -> Option<f64> {
    const POWERS: [f64; 16] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, digits) = word.strip_prefix(b"-").map_or((1.0, word), |digits| (-1.0, digits));
    if digits.len() > 15 || !digits.first()?.is_ascii_digit() {
        return None;
    }
    let (mut whole, mut decimals) = (0i64, None);
    for (at, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            b'.' | b',' if decimals.is_none() => decimals = Some(digits.len() - 1 - at),
            _ => return None,
        }
    }
    Some(sign * whole as f64 / POWERS[decimals.unwrap_or(0)])
}

fn any_number(word: &[u8]) -> Option<f64> {
    let word = str::from_utf8(word).ok()?;
    word.parse().ok().or_else(|| {
        let word = word.trim_end_matches(',').to_ascii_lowercase();
        // How Microsoft's C library prints what is not finite: `-1.#IND00`, `1.#QNAN`, `-nan(ind)`.
        // Other languages write a word for a value that is missing.
        if word.contains("1.#") || word.contains("nan(") || matches!(&*word, "null" | "none" | "undefined") {
            return Some(f64::NAN);
        }
        // A decimal comma, Fortran's exponent, a typographer's minus.
        word.replace(',', ".").replace('d', "e").replace('−', "-").parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn numbers_are_read_in_every_spelling() {
        for word in ["-1.5", "-1,5", "-1.5,", "-15e-1", "-1,5E+00", "-0.15D+01", "−1.5", "-1.50000000000000000000"] {
            assert_eq!(number(word.as_bytes()).unwrap(), -1.5, "{word}");
        }
        for word in ["nan", "-1.#IND00", "1.#QNAN", "-nan(ind)", "null", "None"] {
            assert!(number(word.as_bytes()).unwrap().is_nan(), "{word}");
        }
        for word in ["", "-", ".", "1,234.5", "1,2,3", "1.5mm"] {
            assert!(number(word.as_bytes()).is_err(), "{word}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn short_decimals_round_as_the_standard_library_does(word in "-?[0-9]{1,8}\\.[0-9]{0,9}") {
            prop_assert_eq!(number(word.as_bytes()).unwrap(), word.parse::<f64>().unwrap());
        }
    }
}
