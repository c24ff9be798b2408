//! Video to frames at a constant rate.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Stdio};

use super::probe::Probe;
use super::process::{EXACT, Process, not_started, reading};
use crate::media::clip::{Clip, SourceOptions, fraction};
use crate::media::{Matrix, MediaError, load};
use crate::scene::Picture;

/// Frames arrive as PAM pictures, which state their size after ffmpeg has turned them upright.
struct Decoder {
    path: PathBuf,
    max_pixels: u64,
    pictures: BufReader<ChildStdout>,
    process: Process,
}

impl Decoder {
    fn next_frame(&mut self) -> Result<Option<Picture>, MediaError> {
        let mut size = [0; 2];
        let lines = self.pictures.by_ref().lines().map_while(Result::ok);
        for line in lines.take_while(|line| line != "ENDHDR") {
            match line.split_once(' ') {
                Some(("WIDTH", value)) => size[0] = value.parse().unwrap_or(0),
                Some(("HEIGHT", value)) => size[1] = value.parse().unwrap_or(0),
                _ => {}
            }
        }
        load::check_size(&self.path, size, self.max_pixels)?;
        let mut bytes = vec![0; size[0] as usize * size[1] as usize * 4];
        if bytes.is_empty() || self.pictures.read_exact(&mut bytes).is_err() {
            return self.process.finish().map(|()| None).map_err(|cause| MediaError::read(&self.path, cause));
        }
        load::from_bytes(&self.path, size, bytes).map(Some)
    }
}

pub(in crate::media) fn read(path: &Path, options: &SourceOptions) -> Result<Clip, MediaError> {
    let Probe { decoder, untagged, fps, count, is_uneven, held, has_sound, .. } = Probe::of(path);
    let matrix = options.matrix.or(untagged.map(Matrix::usual)).map_or("auto", Matrix::name);
    let evened = |[count, seconds]: [u32; 2]| format!("setpts=PTS-STARTPTS,fps={count}/{seconds}:eof_action=pass,");
    let evened = fps.filter(|_| is_uneven).map(fraction).map(evened).unwrap_or_default();
    // Only some containers tell ffmpeg of a last frame that is held.
    let lengthened = |count| format!("tpad=stop={held}:stop_mode=clone,trim=end_frame={count},");
    let evened = evened + &count.filter(|_| held > 1).map(lengthened).unwrap_or_default();
    // Then each frame gets a time of its own, so that ffmpeg neither drops nor doubles one.
    let filter = format!("{evened}settb=1,setpts=N,scale=w=iw*sar:h=ih:in_color_matrix={matrix}:{EXACT},format=rgba");
    let mut command = reading("ffmpeg", path, &decoder.map_or(Vec::new(), |name| vec!["-c:v", name]));
    command.args(["-map", "0:V:0", "-vf", &filter, "-r", "1", "-c:v", "pam", "-f", "image2pipe", "pipe:1"]);
    let started = Process::start(command.stdout(Stdio::piped()));
    let mut process = started.map_err(|cause| not_started(path, &cause, MediaError::read))?;
    let pictures = process.child.stdout.take().ok_or_else(|| MediaError::read(path, "ffmpeg has no output"))?;
    let mut decoder =
        Decoder { path: path.into(), max_pixels: options.max_pixels, pictures: BufReader::new(pictures), process };
    Ok(Clip { fps, count, has_sound, frames: Box::new(std::iter::from_fn(move || decoder.next_frame().transpose())) })
}
