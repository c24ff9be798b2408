//! Pictures, sequences and video, from and to files. `docs/media.md` lists the formats.
//!
//! One picture is read with [`Picture::load`](crate::Picture::load) and written with
//! [`Picture::save`](crate::Picture::save). Many come from a [`Source`] and go to a [`Sink`], each of which works on a
//! thread of its own.
//!
//! ```
//! use subline::Picture;
//! use subline::media::{Sink, SinkOptions, Source};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("fade.gif");
//! let mut sink = Sink::create(&path, &SinkOptions::default())?;
//! for level in [0, 100, 200] {
//!     sink.push(Picture::from_fn([8, 8], |_, _| [level, level, level, 255]))?;
//! }
//! sink.finish()?;
//!
//! let mut source = Source::open(&path)?;
//! assert!(source.advance()?);
//! assert_eq!(source.picture().srgb8_at(0, 0), [100, 100, 100, 255]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod animated;
mod camera;
mod error;
mod ffmpeg;
mod load;
mod passes;
mod save;
mod sequence;
mod sink;
mod source;
mod y4m;

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

pub use self::y4m::Matrix;
pub use crate::scene::Fit;
pub use error::MediaError;
pub use load::MAX_PIXELS;
#[cfg(feature = "import")]
pub(crate) use load::jpeg_is_whole;
pub use passes::Pass;
pub use save::SaveOptions;
pub use sink::{Sink, SinkOptions};
pub use source::{Source, SourceOptions};

/// Frames a second where nothing says otherwise.
pub const DEFAULT_FPS: f64 = 30.0;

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
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether the name stands for standard input or output.
fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A rate as a fraction, which is exact for the television rates such as 30000/1001.
fn fraction(fps: f64) -> [u32; 2] {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-4;
    let denominator = match (1..=100).find(|&n| is_whole(fps * f64::from(n))) {
        Some(exact) if exact == 1 || !is_whole(fps * 1.001) => exact,
        _ if is_whole(fps * 1.001) => 1001,
        _ => 1000,
    };
    [((fps * f64::from(denominator)).round() as u32).max(1), denominator]
}
