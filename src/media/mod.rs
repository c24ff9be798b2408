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
mod clip;
mod error;
mod ffmpeg;
mod files;
mod load;
mod matrix;
mod passes;
mod save;
mod sequence;
mod sink;
mod source;
mod y4m;

pub use crate::scene::Fit;
pub use clip::{DEFAULT_FPS, SourceOptions};
pub use error::MediaError;
pub use files::write_atomically;
#[cfg(feature = "import")]
pub(crate) use files::{CONTAINERS, output_ending};
pub use load::MAX_PIXELS;
#[cfg(feature = "import")]
pub(crate) use load::{check_size, jpeg_is_whole, straight};
pub use matrix::Matrix;
pub use passes::Pass;
pub use save::SaveOptions;
#[cfg(feature = "import")]
pub(crate) use sequence::sequence_files;
pub use sink::{Sink, SinkOptions};
pub use source::Source;
