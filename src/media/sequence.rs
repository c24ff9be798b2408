//! Numbered sequences of pictures.

use std::path::{Path, PathBuf};

use super::MediaError;
use super::clip::{Clip, SourceOptions};
use crate::scene::Picture;

/// A file name with a place for a number: `%d`, `%04d` or `####`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    path: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    pub fn parse(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?;
        let printf = name.match_indices('%').find_map(|(start, _)| {
            let (width, after) = name[start + 1..].split_once('d')?;
            // Padding is with zeros, so the `%20d` of an escaped name is no pattern.
            let padded = width.starts_with('0') && width.len() <= 3;
            let digits = if width.is_empty() { 1 } else { width.parse().ok().filter(|_| padded)? };
            Some((&name[..start], digits, after))
        });
        // One `#` is more often part of a name, as in `take #2.png`.
        let hashes = name.find("##").map(|start| {
            let after = name[start..].trim_start_matches('#');
            (&name[..start], name.len() - start - after.len(), after)
        });
        let (before, digits, after) = printf.or(hashes)?;
        Some(Self { path: path.into(), before: before.into(), digits, after: after.into() })
    }

    fn name(&self, number: u64) -> String {
        format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits)
    }

    pub fn path(&self, number: u64) -> PathBuf {
        self.path.with_file_name(self.name(number))
    }

    /// The numbers of the files that fit, in their order.
    fn numbers(&self) -> Result<Vec<u64>, MediaError> {
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let number_of = |name: &str| {
            let number = name.strip_prefix(&self.before)?.strip_suffix(&self.after)?.parse().ok()?;
            (self.name(number) == name).then_some(number)
        };
        let entries = folder.read_dir().map_err(|cause| MediaError::read(&self.path, cause))?;
        let mut numbers: Vec<u64> = entries.filter_map(|entry| number_of(entry.ok()?.file_name().to_str()?)).collect();
        if numbers.is_empty() {
            return Err(MediaError::read(&self.path, format!("no file has a name like {}", self.name(1))));
        }
        numbers.sort_unstable();
        Ok(numbers)
    }

    /// Reads every file that fits.
    pub fn read(self, options: &SourceOptions) -> Result<Clip, MediaError> {
        let numbers = self.numbers()?;
        let (count, max_pixels) = (numbers.len() as u64, options.max_pixels);
        let frames = numbers.into_iter().map(move |number| Picture::load_within(self.path(number), max_pixels));
        Ok(Clip { fps: None, count: Some(count), has_sound: false, frames: Box::new(frames) })
    }
}

/// The files that a source of that name reads if it is a sequence.
#[cfg(feature = "import")]
pub(crate) fn sequence_files(path: &Path) -> Vec<PathBuf> {
    let Some(pattern) = Pattern::parse(path) else { return Vec::new() };
    pattern.numbers().unwrap_or_default().into_iter().map(|number| pattern.path(number)).collect()
}
