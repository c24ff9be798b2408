//! What the readers and writers of moving pictures share.

use super::error::MediaError;
use super::load::MAX_PIXELS;
use super::matrix::Matrix;
use crate::scene::Picture;

/// Frames a second where nothing says otherwise.
pub const DEFAULT_FPS: f64 = 30.0;

/// How a [`Source`](super::Source) is read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SourceOptions {
    /// The most pixels in a frame.
    pub max_pixels: u64,
    /// The rate of a source that has none of its own, such as a numbered sequence.
    pub fps: f64,
    /// The matrix of a video, in place of the one that it states or its size suggests.
    pub matrix: Option<Matrix>,
}

impl Default for SourceOptions {
    fn default() -> Self {
        Self { max_pixels: MAX_PIXELS, fps: DEFAULT_FPS, matrix: None }
    }
}

/// What each format's reader gives: frames at a constant rate.
pub(super) struct Clip {
    pub fps: Option<f64>,
    pub count: Option<u64>,
    pub has_sound: bool,
    pub frames: Box<dyn Iterator<Item = Result<Picture, MediaError>>>,
}

/// The frames as an encoder sees them. Where the sink was dropped unfinished, the last is an error.
pub(super) type Frames<'a> = &'a mut dyn Iterator<Item = Result<Picture, MediaError>>;

/// A rate as a fraction, which is exact for the television rates such as 30000/1001.
pub(super) fn fraction(fps: f64) -> [u32; 2] {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-4;
    let denominator = match (1..=100).find(|&n| is_whole(fps * f64::from(n))) {
        Some(exact) if exact == 1 || !is_whole(fps * 1.001) => exact,
        _ if is_whole(fps * 1.001) => 1001,
        _ => 1000,
    };
    [((fps * f64::from(denominator)).round() as u32).max(1), denominator]
}
