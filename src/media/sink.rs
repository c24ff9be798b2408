//! Frames to a picture, a sequence or a video, encoded while the next is made.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

use super::clip::{DEFAULT_FPS, Frames};
use super::files::{CONTAINERS, is_standard_stream, output_ending};
use super::save::Format;
use super::sequence::Pattern;
use super::{MediaError, SaveOptions, animated, ffmpeg, y4m};
use crate::scene::Picture;
use crate::staged::Staged;

/// How a [`Sink`] writes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SinkOptions {
    /// Frames a second, from 0.01 to 1000.
    pub fps: f64,
    /// The number of a sequence's first file.
    pub first_number: u64,
    /// Whether more than one frame is sure to come, so that a name that cannot take them is refused at once.
    pub many: bool,
    /// The frames' size if it is known, so that a format that cannot hold it is refused at once.
    pub size: Option<[u32; 2]>,
    /// For each picture.
    pub save: SaveOptions,
    /// A video whose sound is carried over. It starts again whenever that video's frames would.
    pub sound: Option<PathBuf>,
    /// The second of that video at which the first frame shows.
    pub sound_start: f64,
}

impl Default for SinkOptions {
    fn default() -> Self {
        Self {
            fps: DEFAULT_FPS,
            first_number: 0,
            many: false,
            size: None,
            save: SaveOptions::default(),
            sound: None,
            sound_start: 0.0,
        }
    }
}

/// What a name asks for.
enum Kind {
    Sequence(Pattern),
    Picture(Format),
    Y4m,
    Video,
}

const ONLY_ONE: &str =
    "this format holds one picture; number the files, as in frame%04d.png, or use .gif, .png, .y4m, .mp4 or .webm";

impl Kind {
    fn of(path: &Path, options: &SinkOptions) -> Result<Self, MediaError> {
        let picture_format = || {
            let format = Format::of(path, &options.save)?;
            format.check_size(path, options.size.unwrap_or_default()).map(|()| format)
        };
        let ending = output_ending(path);
        match (ending.as_str(), Pattern::parse(path)) {
            (_, Some(pattern)) => picture_format().map(|_| Self::Sequence(pattern)),
            ("png" | "apng" | "gif", _) => picture_format().map(Self::Picture),
            ("jpg" | "jpeg" | "webp" | "exr", _) if options.many => Err(MediaError::write(path, ONLY_ONE)),
            ("jpg" | "jpeg" | "webp" | "exr", _) => picture_format().map(Self::Picture),
            _ if options.save.sixteen_bits => Err(MediaError::write(path, "only PNG can be written with 16 bits")),
            ("y4m", _) => Ok(Self::Y4m),
            (ending, _) if CONTAINERS.contains(&ending) => ffmpeg::check_present(path).map(|()| Self::Video),
            _ => Err(MediaError::write(
                path,
                "its name must end in .png, .jpg, .webp, .exr, .gif, .apng, .y4m, .mp4, .mov, .mkv or .webm",
            )),
        }
    }

    fn encode(self, path: &Path, options: &SinkOptions, frames: Frames<'_>) -> Result<(), MediaError> {
        let first = frames.next().ok_or_else(|| MediaError::write(path, "there are no frames"))??;
        let mut rest = frames.peekable();
        // Only a single picture needs to know whether more will come. A stream must not wait to find out.
        let alone = matches!(self, Self::Picture(_)) && rest.peek().is_none();
        let all = std::iter::once(Ok(first.clone())).chain(rest);
        if let Self::Sequence(pattern) = &self {
            let mut numbered = all.zip(options.first_number..);
            return numbered.try_for_each(|(frame, number)| frame?.save_with(pattern.path(number), &options.save));
        }
        let frames = &mut all.map(|frame| match frame {
            Ok(frame) if frame.size() != first.size() => Err(MediaError::write(path, "its frames differ in size")),
            other => other,
        });
        match self {
            Self::Y4m => y4m::write(path, first.size(), options.fps, frames),
            Self::Video => {
                let sound = options.sound.as_deref().map(|source| ffmpeg::Sound { source, start: options.sound_start });
                ffmpeg::write(path, &first, options.fps, frames, sound)
            }
            _ if alone => first.save_with(path, &options.save),
            Self::Picture(Format::Png) => animated::write_png(path, first.size(), options.fps, &options.save, frames),
            Self::Picture(Format::Gif) => animated::write_gif(path, first.size(), options.fps, frames),
            _ => Err(MediaError::write(path, ONLY_ONE)),
        }
    }
}

/// Takes frames to a picture, a numbered sequence, an animated GIF or PNG, a Y4M stream, or MP4 or WebM through
/// `ffmpeg`.
///
/// A thread encodes each frame while the caller makes the next. A file gets its name in [`Sink::finish`]; a sink that
/// is dropped before that leaves nothing behind, but for a sequence's finished pictures.
#[derive(Debug)]
pub struct Sink {
    path: PathBuf,
    /// `None` says that the frames are complete.
    frames: Option<SyncSender<Option<Picture>>>,
    encoder: Option<JoinHandle<Result<(), MediaError>>>,
}

impl Sink {
    /// Starts writing in the format of the name's ending. A name with `%04d` or `####` in it makes a numbered
    /// sequence, and `-` sends Y4M to standard output. A `.png` that gets more than one frame is animated.
    ///
    /// # Errors
    /// If the format is unknown, does not fit the options or needs `ffmpeg` where there is none, or if the folder
    /// cannot be written to.
    pub fn create(path: impl AsRef<Path>, options: &SinkOptions) -> Result<Self, MediaError> {
        let (path, options) = (path.as_ref().to_owned(), options.clone());
        if !(0.01..=1000.0).contains(&options.fps) {
            return Err(MediaError::write(&path, "the rate must be from 0.01 to 1000 frames a second"));
        }
        let kind = Kind::of(&path, &options)?;
        if options.sound.is_some() && !matches!(kind, Kind::Video) {
            return Err(MediaError::write(&path, "only .mp4, .mov, .mkv and .webm can hold sound"));
        }
        // A trial, so that a wrong folder shows before the work is done. A pipe would take it for the whole output.
        if !is_standard_stream(&path) && path.metadata().ok().is_none_or(|about| about.is_file() || about.is_dir()) {
            Staged::create(&path).map_err(|cause| MediaError::write(&path, cause))?;
        }
        let (frames, queue) = sync_channel(1);
        let name = path.clone();
        let encode = move || {
            let next = || queue.recv().map_err(|_| MediaError::write(&name, "it was abandoned")).transpose();
            kind.encode(&name, &options, &mut std::iter::from_fn(next).fuse())
        };
        let encoder = std::thread::Builder::new().name("encode".into()).spawn(encode);
        let encoder = encoder.map_err(|cause| MediaError::write(&path, cause))?;
        Ok(Self { path, frames: Some(frames), encoder: Some(encoder) })
    }

    /// The file that a sequence of that name has for that number, or `None` if the name has no place for a number.
    pub fn numbered(path: impl AsRef<Path>, number: u64) -> Option<PathBuf> {
        Pattern::parse(path.as_ref()).map(|pattern| pattern.path(number))
    }

    /// Hands over the next frame. It waits while the encoder is behind.
    ///
    /// # Errors
    /// If an earlier frame could not be written.
    pub fn push(&mut self, frame: Picture) -> Result<(), MediaError> {
        match &self.frames {
            Some(frames) if frames.send(Some(frame)).is_ok() => Ok(()),
            _ => self.join(),
        }
    }

    /// Waits until all is written, and gives the file its name.
    ///
    /// # Errors
    /// If there were no frames, or one could not be written.
    pub fn finish(mut self) -> Result<(), MediaError> {
        if let Some(frames) = &self.frames {
            // If the encoder has gone, its result says why.
            let _ = frames.send(None);
        }
        self.join()
    }

    fn join(&mut self) -> Result<(), MediaError> {
        self.frames = None;
        let result = self.encoder.take().and_then(|encoder| encoder.join().ok());
        result.unwrap_or_else(|| Err(MediaError::write(&self.path, "its encoder has stopped")))
    }
}

impl Drop for Sink {
    /// Waits for the encoder to remove its unfinished file.
    fn drop(&mut self) {
        let _ = self.join();
    }
}
