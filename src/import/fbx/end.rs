//! Whether an FBX file is whole. ufbx takes the end of the file for the end of whatever is open, and what is last
//! in a file is what ties its meshes to their nodes.

use crate::import::error::{Result, cut_off};

/// Where a binary file's version is, and its first record.
const VERSION: usize = 23;
const RECORDS: usize = 27;

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(b"Kaydara")
}

pub(super) fn check(bytes: &[u8]) -> Result<()> {
    let is_whole = if is_binary(bytes) { records_fit(bytes).is_some() } else { open_braces(bytes) == 0 };
    if is_whole { Ok(()) } else { Err(cut_off("it ends within a record")) }
}

/// Each record starts with the place of its end, and one of zeros is last.
fn records_fit(bytes: &[u8]) -> Option<()> {
    let is_big_endian = *bytes.get(VERSION - 1)? != 0;
    let number = |at: usize, size: usize| {
        let (digits, add) = (bytes.get(at..)?.get(..size)?.iter(), |sum: u64, &byte: &u8| sum << 8 | u64::from(byte));
        usize::try_from(if is_big_endian { digits.fold(0, add) } else { digits.rev().fold(0, add) }).ok()
    };
    let (mut at, size) = (RECORDS, if number(VERSION, 4)? >= 7500 { 8 } else { 4 });
    while at != bytes.len() {
        match number(at, size)? {
            end if end > at => at = end,
            _ => break,
        }
    }
    Some(())
}

fn open_braces(text: &[u8]) -> usize {
    let (mut open, mut closer) = (0usize, None);
    for &byte in text {
        match (closer, byte) {
            // Neither a comment nor a string runs over the end of its line.
            (Some(end), _) if byte == end || byte == b'\n' => closer = None,
            (None, b';') => closer = Some(b'\n'),
            (None, b'"') => closer = Some(b'"'),
            (None, b'{') => open += 1,
            (None, b'}') => open = open.saturating_sub(1),
            _ => {}
        }
    }
    open
}
