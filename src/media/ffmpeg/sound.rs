//! One video's sound, carried over to another.

use std::path::Path;
use std::process::Stdio;

use super::probe::Probe;
use super::process::{Process, container, local, not_started, reading};
use crate::media::MediaError;

/// Samples a second. Opus has no other rate for music.
const RATE: f64 = 48_000.0;

/// The sound of a video, from some second of it on.
pub(in crate::media) struct Sound<'a> {
    pub source: &'a Path,
    pub start: f64,
}

impl Sound<'_> {
    /// Writes the frames of `silent`, which last that many seconds, with the sound to `file`. `path` is its final name.
    pub(super) fn add(&self, silent: &Path, seconds: f64, file: &Path, path: &Path) -> Result<(), MediaError> {
        let probe = Probe::of(self.source);
        if !probe.has_sound {
            return Err(MediaError::read(self.source, "it has no sound"));
        }
        // Cut or padded to the frames' own length, so that it starts again when they do and never drifts.
        let mut filter = format!("aresample={RATE}:async=1:first_pts=0,apad");
        let mut start = self.start;
        if let Some([first, length]) = probe.span {
            start %= length;
            filter += &format!(",atrim=start={:.6}:duration={length:.6},asetpts=N/SR/TB", first.max(0.0));
            // The loop holds all of the sound in memory, which is not worth a last fraction of a frame.
            if start + seconds > length + 0.05 {
                filter += &format!(",aloop=loop=-1:size={},asetpts=N/SR/TB", (length * RATE).round());
            }
        }
        filter += &format!(",atrim=start={start:.6}:duration={seconds:.6},asetpts=N/SR/TB");
        filter += ",aformat=channel_layouts=7.1|5.1|stereo|mono";

        let container = container(path);
        let codec = if container.contains(&"webm") { "libopus" } else { "aac" };
        let mut command = reading("ffmpeg", self.source, &[]);
        command.arg("-i").arg(local(silent)).args(["-y", "-map", "1:v", "-map", "0:a:0", "-c:v", "copy"]);
        command.args(["-map_metadata", "-1", "-map_chapters", "-1", "-af", &filter, "-c:a", codec, "-b:a", "192k"]);
        let started = Process::start(command.args(container).arg(local(file)).stdout(Stdio::null()));
        let mut process = started.map_err(|cause| not_started(path, &cause, MediaError::write))?;
        process.finish().map_err(|cause| MediaError::write(path, cause))
    }
}
