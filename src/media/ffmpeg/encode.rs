//! Frames to video.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::process::{EXACT, Process, container, local, not_started};
use super::sound::Sound;
use crate::media::MediaError;
use crate::media::clip::{Frames, fraction};
use crate::media::files::extension;
use crate::media::save::{flattened, is_opaque};
use crate::scene::Picture;
use crate::staged::Staged;

pub(in crate::media) fn write(
    path: &Path,
    first: &Picture,
    fps: f64,
    frames: Frames<'_>,
    sound: Option<Sound<'_>>,
) -> Result<(), MediaError> {
    let failed = |cause: io::Error| MediaError::write(path, cause);
    let (staged, _) = Staged::create(path).map_err(failed)?;
    match sound {
        None => drop(encode(staged.path(), path, first, fps, frames)?),
        // In a second step, because only then is the length known that the sound must have.
        Some(sound) => {
            let folder = staged.path().parent().unwrap_or(Path::new("."));
            let silent = tempfile::Builder::new().prefix(".subline-").suffix(".part").tempfile_in(folder);
            let silent = silent.map_err(failed)?.into_temp_path();
            let count = encode(&silent, path, first, fps, frames)?;
            sound.add(&silent, count as f64 / fps, staged.path(), path)?;
        }
    }
    staged.commit().map_err(failed)
}

/// Writes to `file`, whose final name is `path`, and returns the number of frames.
fn encode(file: &Path, path: &Path, first: &Picture, fps: f64, frames: Frames<'_>) -> Result<u64, MediaError> {
    let ending = extension(path);
    let alpha = ending == "webm" && !is_opaque(first);
    let ([width, height], [count, seconds]) = (first.size(), fraction(fps));
    // 4:2:0 needs even sides. An odd one repeats its last row or column.
    let (right, bottom) = (width % 2, height % 2);
    let even = format!("pad=iw+{right}:ih+{bottom},fillborders=right={right}:bottom={bottom}:mode=smear");
    let sampling = if alpha { "yuva420p" } else { "yuv420p" };
    let filter = format!("{even},scale=out_color_matrix=bt709:out_range=tv:{EXACT},format={sampling}");
    let encoding: &[&str] = match ending.as_str() {
        "webm" => &["-c:v", "libvpx-vp9", "-crf", "24", "-b:v", "0", "-cpu-used", "4", "-row-mt", "1"],
        _ => &["-crf", "17"],
    };

    let mut command = Command::new("ffmpeg");
    command.args(["-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", if alpha { "rgba" } else { "rgb24" }]);
    command.args(["-s", &format!("{width}x{height}"), "-framerate", &format!("{count}/{seconds}"), "-i", "pipe:0"]);
    command.args(["-vf", &filter, "-colorspace", "bt709", "-color_primaries", "bt709", "-color_range", "tv"]);
    command.args(["-color_trc", "iec61966-2-1"]).args(encoding).args(container(path)).arg(local(file));
    let started = Process::start(command.stdin(Stdio::piped()).stdout(Stdio::null()));
    let mut process = started.map_err(|cause| not_started(path, &cause, MediaError::write))?;
    let mut input = process.child.stdin.take().ok_or_else(|| MediaError::write(path, "ffmpeg has no input"))?;
    let (mut sent, mut written) = (Ok(()), 0);
    for frame in frames {
        let frame = frame?;
        let bytes = if alpha { frame.to_srgb8().concat() } else { flattened(&frame, 0.0).into_flattened() };
        sent = input.write_all(&bytes);
        if sent.is_err() {
            break;
        }
        written += 1;
    }
    drop(input);
    // ffmpeg's own words say more than a broken pipe does.
    process.finish().map_err(|cause| MediaError::write(path, cause))?;
    sent.map(|()| written).map_err(|cause| MediaError::write(path, cause))
}
