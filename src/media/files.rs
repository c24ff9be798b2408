//! File names, and writing a file whole.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use super::error::MediaError;

/// Has `contents` fill a file under another name, and renames it if all went well.
///
/// # Errors
/// If `contents` or the file system fails. An earlier file of that name is then left whole.
pub fn write_atomically(
    path: impl AsRef<Path>,
    contents: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), MediaError> {
    let path = path.as_ref();
    crate::staged::write(path, contents).map_err(|cause| MediaError::write(path, cause))
}

/// In lower case; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether the name stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The endings of the videos that `ffmpeg` writes.
pub(crate) const CONTAINERS: [&str; 4] = ["mp4", "mov", "mkv", "webm"];

/// The ending that decides an output's format, in lower case. Standard output is Y4M.
pub(crate) fn output_ending(path: &Path) -> String {
    if is_standard_stream(path) { "y4m".into() } else { extension(path) }
}
