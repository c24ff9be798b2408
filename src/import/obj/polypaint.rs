//! ZBrush's vertex colours: comments of the form `#MRGB MMRRGGBB…`, with a mask and a colour for each vertex.

use std::ops::Range;

use crate::import::error::Result;
use crate::import::job::Job;
use crate::import::text::Words;

#[derive(Default)]
pub(super) struct Polypaint {
    colors: Vec<[u8; 3]>,
    /// For each block of comments, the vertices of the object before it, and where its colours start.
    blocks: Vec<(Range<usize>, usize)>,
}

impl Polypaint {
    /// Takes one comment, which follows the object of these vertices.
    pub fn line(&mut self, words: Words, object: Range<usize>, job: &Job) -> Result<()> {
        if self.blocks.last().is_none_or(|(last, _)| *last != object) {
            job.push(&mut self.blocks, (object, self.colors.len()))?;
        }
        for digits in words.flat_map(|word| word.as_chunks::<8>().0) {
            let Some(code) = str::from_utf8(digits).ok().and_then(|digits| u32::from_str_radix(digits, 16).ok()) else {
                job.warn("a `#MRGB` comment has something other than colours, which was skipped");
                break;
            };
            let [_, r, g, b] = code.to_be_bytes();
            job.push(&mut self.colors, [r, g, b])?;
        }
        Ok(())
    }

    /// Each vertex that has a colour, with it. A block belongs to the object before it, unless it is too long for that.
    pub fn vertices(&self) -> impl Iterator<Item = (usize, [u8; 3])> {
        let ends = self.blocks.iter().skip(1).map(|(_, start)| *start).chain([self.colors.len()]);
        let mut next = 0;
        self.blocks.iter().zip(ends).flat_map(move |((object, start), end)| {
            let first = if end - start <= object.len() { object.start.max(next) } else { next };
            next = first + end - start;
            (first..).zip(self.colors[*start..end].iter().copied())
        })
    }
}
