//! Which frames are made, and when each shows.

use std::path::PathBuf;

use super::error::{Result, misuse, unfit};
use super::options::Options;
use super::videos::Videos;

/// What the caller wants of whatever moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// One picture, unless `--turntable`, `--fps` or `--frames` asks for more.
    Picture,
    /// Every frame of the animation, the video textures or the turntable.
    Frames,
    /// That many pictures of one moment, at even steps round the model.
    Views(u64),
}

/// What will move, so that the framing and the ground can allow for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Motion {
    /// The steps in which the camera goes round the model, if it does.
    pub turn: Option<u64>,
    /// Whether time goes on from frame to frame.
    pub time_passes: bool,
    /// Whether the frames go on for as long as something moves.
    pub wants_all: bool,
    /// Whether the model's animation plays, if it has one.
    pub playing: bool,
}

impl Motion {
    pub fn of(options: &Options, goal: Goal) -> Self {
        if let Goal::Views(views) = goal {
            return Self { turn: (views > 1).then_some(views), time_passes: false, wants_all: false, playing: false };
        }
        let (turn, wants_all) = (options.values.turntable, goal == Goal::Frames || options.counts_frames());
        Self {
            turn,
            time_passes: true,
            wants_all,
            playing: if turn.is_some() { options.has("animation") } else { wants_all },
        }
    }
}

/// The frames of a [`Stage`](super::Stage) or a [`Replay`](super::Replay).
#[derive(Clone, Debug)]
pub struct Timeline {
    fps: f64,
    /// The moment of frame 0.
    start: f64,
    pub(super) first: u64,
    next: u64,
    /// Without this one.
    end: u64,
    /// Whether to go on beyond `end` while a video lasts.
    follows_videos: bool,
    pub(super) motion: Motion,
    /// Whether an animation or a video plays.
    pub(super) plays: bool,
    /// The video whose sound is carried over.
    pub(super) sound: Option<PathBuf>,
}

impl Timeline {
    /// `clip` is the number of frames in the animation, if one plays.
    pub(super) fn new<T>(
        options: &Options,
        motion: Motion,
        fps: f64,
        clip: Option<u64>,
        videos: &Videos<T>,
    ) -> Result<Self> {
        let (first, end) = options.values.frames;
        let length = motion.turn.or(clip).unwrap_or(1);
        let timeline = Self {
            fps,
            start: options.values.model.time.unwrap_or(0.0),
            first,
            next: first,
            end: end.unwrap_or(length),
            follows_videos: motion.wants_all && videos.any() && end.or(motion.turn).is_none(),
            motion,
            plays: clip.is_some() || videos.any(),
            sound: videos
                .0
                .iter()
                .find_map(|(source, _)| source.sound())
                .filter(|_| options.values.audio)
                .map(Into::into),
        };
        unfit(options.values.audio && timeline.sound.is_none(), "--audio has no effect: no --texture has sound")?;
        timeline.require_motion(options, options.counts_frames())?;
        let problem = format_args!("--frames starts after the last frame, {}", length - 1);
        misuse(first >= timeline.end && !timeline.follows_videos, problem).map(|()| timeline)
    }

    pub(super) fn require_motion(&self, options: &Options, required: bool) -> Result<()> {
        let remedy =
            if options.takes("turntable") { "add --turntable FRAMES" } else { "give --texture a video or a sequence" };
        let is_still = !self.plays && self.motion.turn.is_none();
        misuse(required && is_still, format_args!("nothing moves; {remedy}, or write one picture"))
    }

    /// Frames a second: `--fps`, or else a video texture's own, or else [`DEFAULT_FPS`](crate::media::DEFAULT_FPS).
    pub fn fps(&self) -> f64 {
        self.fps
    }

    /// The number of the first frame: where `--frames` starts.
    pub fn first(&self) -> u64 {
        self.first
    }

    /// How many frames there are, unless only the end of a video will tell.
    pub fn count(&self) -> Option<u64> {
        (!self.follows_videos).then(|| self.end - self.first)
    }

    /// The moment of a frame, on the videos' clock.
    pub(super) fn seconds(&self, frame: u64) -> f64 {
        if self.motion.time_passes { self.start + frame as f64 / self.fps } else { self.start }
    }

    /// The number of the next frame, if there is one.
    pub(super) fn advance<T>(&mut self, videos: &mut Videos<T>) -> Result<Option<u64>> {
        let frame = self.next;
        if frame >= self.end && !(self.follows_videos && videos.reach(self.seconds(frame))?) {
            return misuse(frame == self.first, "--frames starts after the last frame").map(|()| None);
        }
        self.next += 1;
        Ok(Some(frame))
    }
}
