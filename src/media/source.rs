//! Frames from a picture, a sequence or a video, decoded one ahead of their use.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, sync_channel};

use super::clip::{Clip, SourceOptions};
use super::files::is_standard_stream;
use super::sequence::Pattern;
use super::{MediaError, animated, ffmpeg, load, y4m};
use crate::scene::Picture;

fn open(path: &Path, options: &SourceOptions) -> Result<Clip, MediaError> {
    if is_standard_stream(path) {
        return y4m::read(Path::new("standard input"), BufReader::new(std::io::stdin()), None, options);
    }
    if let Some(pattern) = Pattern::parse(path).filter(|_| !path.exists()) {
        return pattern.read(options);
    }
    let mut file = load::open(path)?;
    if file.fill_buf().is_ok_and(|start| start.starts_with(b"YUV4MPEG2")) {
        return y4m::read(path, file, path.metadata().ok().map(|about| about.len()), options);
    }
    let named_like_a_picture = image::ImageFormat::from_path(path).is_ok_and(|format| format.reading_enabled());
    let animation = match load::picture_format(path, &mut file)? {
        Some(format) => animated::read(path, file, format, options)?,
        None if named_like_a_picture => None,
        None => return ffmpeg::read(path, options),
    };
    Ok(animation.unwrap_or_else(|| {
        let still = Picture::load_within(path, options.max_pixels);
        Clip { fps: None, count: Some(1), has_sound: false, frames: Box::new(std::iter::once(still)) }
    }))
}

/// The frames of a picture, a numbered sequence, an animated GIF, PNG or WebP, a Y4M stream, or any video that
/// `ffmpeg` reads.
///
/// A thread decodes the next frame while the present one is in use, and no further, so memory stays flat.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    options: SourceOptions,
    fps: Option<f64>,
    count: Option<u64>,
    has_sound: bool,
    /// Whether `count` was found by reaching the end.
    counted: bool,
    /// `None` marks the end, which a decoder that died must not be taken for.
    frames: Receiver<Result<Option<Picture>, MediaError>>,
    picture: Picture,
    /// The number of `picture`, and of the frame that `seek` last gave.
    at: u64,
    shown: u64,
}

impl Source {
    /// Opens a file and reads its first frame. A name with `%04d` or `####` in it stands for a numbered sequence, and
    /// `-` for Y4M on standard input.
    ///
    /// # Errors
    /// If the source is missing, damaged, empty or too large, or needs `ffmpeg` where there is none.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, MediaError> {
        Self::open_with(path, &SourceOptions::default())
    }

    /// [`Source::open`] with options.
    ///
    /// # Errors
    /// As for [`Source::open`].
    pub fn open_with(path: impl AsRef<Path>, options: &SourceOptions) -> Result<Self, MediaError> {
        let (path, options) = (path.as_ref().to_owned(), options.clone());
        let (tell, opened) = sync_channel(1);
        let (send, frames) = sync_channel(0);
        let decode = {
            let (path, options) = (path.clone(), options.clone());
            move || match open(&path, &options) {
                Err(error) => drop(tell.send(Err(error))),
                Ok(mut clip) => {
                    drop(tell.send(Ok((clip.fps, clip.count, clip.has_sound))));
                    // Ends with the frames, after an error, or when nobody listens any more.
                    if clip.frames.all(|frame| frame.is_ok() & send.send(frame.map(Some)).is_ok()) {
                        drop(send.send(Ok(None)));
                    }
                }
            }
        };
        std::thread::Builder::new().name("decode".into()).spawn(decode).map_err(|e| MediaError::read(&path, e))?;
        let (fps, count, has_sound) = receive(&opened, &path)?;
        let picture = receive(&frames, &path)?.ok_or_else(|| MediaError::read(&path, "it has no frames"))?;
        Ok(Self { path, options, fps, count, has_sound, counted: false, frames, picture, at: 0, shown: 0 })
    }

    /// A picture that is in memory, under a name for messages.
    #[cfg(feature = "import")]
    pub(crate) fn still(name: &Path, picture: Picture) -> Self {
        let (path, options, frames) = (name.into(), SourceOptions::default(), sync_channel(0).1);
        let (fps, count) = (None, Some(1));
        Self { path, options, fps, count, has_sound: false, counted: true, frames, picture, at: 0, shown: 0 }
    }

    /// The present frame; at the start, the first.
    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    /// Whether it is known to be a single picture.
    pub fn is_still(&self) -> bool {
        self.count == Some(1)
    }

    /// Its own frames a second. A picture and a numbered sequence have none.
    pub fn fps(&self) -> Option<f64> {
        self.fps
    }

    /// How many frames it says it has. That is good for showing progress; only reading them finds the true end.
    pub fn frame_count(&self) -> Option<u64> {
        self.count
    }

    /// Its file, if that has sound for [`SinkOptions::sound`](super::SinkOptions::sound).
    pub fn sound(&self) -> Option<&Path> {
        self.has_sound.then_some(&self.path)
    }

    /// Sets the rate for [`Source::seek`] and [`Source::reaches`], if the source has none of its own.
    pub fn assume_fps(&mut self, fps: f64) {
        self.options.fps = fps;
    }

    /// Goes on to the next frame. At the end it keeps the last one, and returns false.
    ///
    /// # Errors
    /// If that frame is damaged or cut off.
    pub fn advance(&mut self) -> Result<bool, MediaError> {
        if self.counted && self.count == Some(self.at + 1) {
            return Ok(false);
        }
        let Some(frame) = receive(&self.frames, &self.path)? else {
            (self.count, self.counted) = (Some(self.at + 1), true);
            return Ok(false);
        };
        self.picture = frame;
        self.at += 1;
        Ok(true)
    }

    /// Whether the source is still playing for the first time after that many seconds. It reads on that far.
    ///
    /// # Errors
    /// If a frame on the way is damaged or cut off.
    pub fn reaches(&mut self, seconds: f64) -> Result<bool, MediaError> {
        let wanted = self.number_at(seconds);
        while !self.counted && self.at < wanted {
            self.advance()?;
        }
        Ok(!self.counted || self.count.is_some_and(|count| wanted < count))
    }

    /// Goes to the frame that shows after that many seconds, and returns it unless the last call did. The first
    /// frame counts as returned already. After its end a source starts again; standard input keeps its last frame.
    ///
    /// # Errors
    /// If a frame on the way is damaged or cut off.
    pub fn seek(&mut self, seconds: f64) -> Result<Option<Picture>, MediaError> {
        self.reaches(seconds)?;
        if !is_standard_stream(&self.path) {
            let wanted = self.number_at(seconds) % self.count.filter(|_| self.counted).unwrap_or(u64::MAX);
            if wanted < self.at {
                let again = Self::open_with(&self.path, &self.options)?;
                (self.frames, self.picture, self.at) = (again.frames, again.picture, 0);
            }
            while self.at < wanted && self.advance()? {}
        }
        Ok((std::mem::replace(&mut self.shown, self.at) != self.at).then(|| self.picture.clone()))
    }

    fn number_at(&self, seconds: f64) -> u64 {
        // A frame's own start time must find that frame, however it was rounded.
        (seconds * self.fps.unwrap_or(self.options.fps) + 0.01) as u64
    }
}

fn receive<T>(decoder: &Receiver<Result<T, MediaError>>, path: &Path) -> Result<T, MediaError> {
    decoder.recv().map_err(|_| MediaError::read(path, "its decoder failed"))?
}
