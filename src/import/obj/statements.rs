//! The lines of OBJ and MTL files, as statements.

use crate::import::error::{At, Result};
use crate::import::stream::Stream;
use crate::import::text::{Keyword, Words};

/// Shows each statement's keyword, its other words and its line's number. Continued lines are joined. Of the
/// comments, only ZBrush's colours are shown.
pub(super) fn statements(stream: &mut Stream, mut visit: impl FnMut(&[u8], Words, u64) -> Result<()>) -> Result<()> {
    let mut joined = Vec::new();
    loop {
        let (number, last) = (stream.line_number + 1, stream.remaining() == 0);
        if last && joined.is_empty() {
            return Ok(());
        }
        let mut line = Words(stream.line()?.unwrap_or_default()).rest();
        if let Some(start) = line.strip_suffix(b"\\").filter(|_| !joined.is_empty() || may_continue(line)) {
            joined.extend([start, b" "].concat());
            continue;
        }
        if !joined.is_empty() {
            joined.extend(line);
            line = &joined;
        }
        let mut words = Words(line);
        if let Some(keyword) = words.next().filter(|word| word[0] != b'#' || *word == b"#MRGB") {
            visit(Keyword::of(keyword).bytes(), words, number).at(|| format!("line {number}"))?;
        }
        joined.clear();
    }
}

/// A comment or a name may end in a backslash of its own: in a Windows path, or as half of a Japanese letter.
fn may_continue(line: &[u8]) -> bool {
    let keyword = Keyword::of(Words(line).next().unwrap_or_default());
    !matches!(keyword.bytes(), [b'#', ..] | b"o" | b"g" | b"usemtl" | b"newmtl")
}
