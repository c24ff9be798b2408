//! Where pictures go, and what that asks of them.

use std::path::{Path, PathBuf};

use super::error::{Result, misuse};
use super::options::Options;
use super::timeline::{Goal, Timeline};
use crate::media::{self, Sink, SinkOptions};
use crate::{Picture, Precision, Settings, ToneMap};

/// The name of a picture, a sequence or a video to be written, with the options that go with it.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    /// In lower case.
    ending: String,
    options: Options,
}

impl Output {
    /// `path` is as for [`Sink::create`]. Nothing is written yet.
    ///
    /// # Errors
    /// If the options ask for what the format of that name cannot do.
    pub fn new(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let ending = media::output_ending(path.as_ref());
        let is_jpeg = matches!(&*ending, "jpg" | "jpeg");
        misuse(options.has("bits") && !matches!(&*ending, "png" | "apng"), "--bits is for PNG only")?;
        misuse(options.has("quality") && !is_jpeg, "--quality is for JPEG only")?;
        misuse(
            options.values.audio && !media::CONTAINERS.contains(&&*ending),
            "--audio is for .mp4, .mov, .mkv and .webm only",
        )?;
        let problem = format_args!(".{ending} has no transparency; give --background a colour, or write PNG");
        misuse(options.settings().background.is_none() && (is_jpeg || matches!(&*ending, "y4m" | "mp4")), problem)?;
        Ok(Self { path: path.as_ref().into(), ending, options: options.clone() })
    }

    fn is_sequence(&self) -> bool {
        Sink::numbered(&self.path, 0).is_some()
    }

    fn is_video(&self) -> bool {
        self.ending == "y4m" || media::CONTAINERS.contains(&&*self.ending)
    }

    /// Whether the name asks for every frame of what moves, or for one picture.
    pub fn goal(&self) -> Goal {
        let is_film = self.is_video() || matches!(&*self.ending, "gif" | "apng");
        if is_film || self.is_sequence() { Goal::Frames } else { Goal::Picture }
    }

    /// The kind of pixels that the format needs.
    pub fn precision(&self) -> Precision {
        self.options.values.save.precision(&self.path)
    }

    /// Makes the settings give all that the format can hold.
    pub fn suit(&self, settings: &mut Settings) {
        settings.precision = self.precision();
        if settings.tone_map == ToneMap::Clip && self.ending == "exr" {
            settings.tone_map = ToneMap::Unbounded;
        }
    }

    /// A trial, so that a name that cannot be written shows before a large model has loaded.
    ///
    /// # Errors
    /// As for [`Sink::create`].
    pub fn try_out(&self) -> Result<()> {
        Ok(Sink::create(&self.path, &self.sink_options(self.options.drawn_size())).map(drop)?)
    }

    /// Starts to write those frames, each of that size.
    ///
    /// # Errors
    /// As for [`Sink::create`]; also if the format is a video's and nothing moves.
    pub fn start(&self, timeline: &Timeline, size: [u32; 2]) -> Result<Sink> {
        timeline.require_motion(&self.options, self.is_video())?;
        let problem = "--fps has no effect on the numbered pictures of a turntable";
        misuse(self.options.has("fps") && self.is_sequence() && !timeline.plays, problem)?;
        let (fps, first_number, many) = (timeline.fps(), timeline.first, timeline.count() > Some(1));
        let (sound, sound_start) = (timeline.sound.clone(), timeline.seconds(timeline.first));
        Ok(Sink::create(
            &self.path,
            &SinkOptions { fps, first_number, many, sound, sound_start, ..self.sink_options(size) },
        )?)
    }

    /// Writes one picture.
    ///
    /// # Errors
    /// As for [`Picture::save_with`].
    pub fn save(&self, picture: &Picture) -> Result<()> {
        Ok(picture.save_with(&self.path, &self.options.values.save)?)
    }

    fn sink_options(&self, size: [u32; 2]) -> SinkOptions {
        SinkOptions { size: Some(size), save: self.options.values.save.clone(), ..SinkOptions::default() }
    }
}
