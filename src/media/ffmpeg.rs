//! Other video, through the `ffmpeg` program. It is started with no shell, and may open local files only.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread::JoinHandle;

use super::clip::{Clip, Frames, SourceOptions, fraction};
use super::files::extension;
use super::save::{flattened, is_opaque};
use super::{Matrix, MediaError, load};
use crate::scene::Picture;
use crate::staged::Staged;

/// Containers that hold their own data. Playlists are left out, because they name other files.
const CONTAINERS: &str = "mov,matroska,avi,mpegts,mpeg,mpegvideo,m4v,h264,hevc,ivf,obu,ogg,flv,asf,mxf,nut,dv";

/// Without these, ffmpeg's conversions between RGB and Y'CbCr are off by several levels.
const EXACT: &str = "flags=bicubic+accurate_rnd+full_chroma_int+full_chroma_inp";

/// The prefix keeps a name such as `-y` or `pipe:0` from being taken for an option or a protocol.
fn local(path: &Path) -> OsString {
    let mut name = OsString::from("file:");
    name.push(path);
    name
}

fn reading(program: &str, path: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(["-v", "error", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS, "-i"]);
    command.arg(local(path)).stdin(Stdio::null());
    command
}

/// A running ffmpeg, which ends when this is dropped.
struct Process {
    child: Child,
    complaints: Option<JoinHandle<String>>,
}

impl Process {
    fn start(command: &mut Command) -> io::Result<Self> {
        let mut child = command.stderr(Stdio::piped()).spawn()?;
        // Read to the end on the side, or ffmpeg would stop when the pipe is full.
        let listen = |messages| {
            let lines = BufReader::new(messages).split(b'\n').map_while(Result::ok);
            let mut last: Vec<String> = Vec::new();
            for line in lines {
                last.push(String::from_utf8_lossy(&line).replace(char::is_control, ""));
                last.drain(..last.len().saturating_sub(3));
            }
            last.join("; ")
        };
        let complaints = child.stderr.take().map(|messages| std::thread::spawn(move || listen(messages)));
        Ok(Self { child, complaints })
    }

    /// Waits for the end, and says what went wrong if anything did.
    fn finish(&mut self) -> Result<(), String> {
        let status = self.child.wait().map_err(|cause| cause.to_string())?;
        let said = self.complaints.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        // ffmpeg counts these as success.
        if ["partial file", "ended prematurely"].iter().any(|sign| said.contains(sign)) {
            return Err("the file is cut off".into());
        }
        match (status.success(), said.is_empty()) {
            (true, _) => Ok(()),
            (false, true) => Err(format!("ffmpeg failed ({status})")),
            (false, false) => Err(format!("ffmpeg says: {said}")),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn not_started(path: &Path, cause: &io::Error, other: fn(&Path, String) -> MediaError) -> MediaError {
    match cause.kind() {
        io::ErrorKind::NotFound => MediaError::NoFfmpeg { path: path.into() },
        _ => other(path, format!("ffmpeg did not start: {cause}")),
    }
}

pub(super) fn check_present(path: &Path) -> Result<(), MediaError> {
    let answer = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output();
    answer.map(drop).map_err(|cause| not_started(path, &cause, MediaError::write))
}

/// The rate and the number of frames, as far as the file states them and `ffprobe` is there to ask.
fn probe(path: &Path) -> (Option<f64>, Option<u64>) {
    let ask = ["-select_streams", "V:0", "-show_entries", "stream=avg_frame_rate,r_frame_rate,nb_frames"];
    let answer = reading("ffprobe", path).args(ask).args(["-of", "default=noprint_wrappers=1"]).output();
    let text = answer.map(|answer| String::from_utf8_lossy(&answer.stdout).into_owned()).unwrap_or_default();
    let value = |key: &str| text.lines().find_map(|line| line.trim().strip_prefix(key)?.strip_prefix('='));
    let rate = |key: &str| {
        let (count, seconds) = value(key)?.split_once('/')?;
        Some(count.parse::<f64>().ok()? / seconds.parse::<f64>().ok()?).filter(|fps| fps.is_normal())
    };
    (rate("avg_frame_rate").or(rate("r_frame_rate")), value("nb_frames").and_then(|count| count.parse().ok()))
}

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

pub(super) fn read(path: &Path, options: &SourceOptions) -> Result<Clip, MediaError> {
    let matrix = options.matrix.map_or("auto", Matrix::name);
    // Each frame gets a time of its own, so that a video of uneven rate has none dropped or doubled.
    let filter = format!("settb=1,setpts=N,scale=w=iw*sar:h=ih:in_color_matrix={matrix}:{EXACT},format=rgba");
    let mut command = reading("ffmpeg", path);
    command.args(["-map", "0:V:0", "-vf", &filter, "-r", "1", "-c:v", "pam", "-f", "image2pipe", "pipe:1"]);
    let started = Process::start(command.stdout(Stdio::piped()));
    let mut process = started.map_err(|cause| not_started(path, &cause, MediaError::read))?;
    let pictures = process.child.stdout.take().ok_or_else(|| MediaError::read(path, "ffmpeg has no output"))?;
    let (fps, count) = probe(path);
    let mut decoder =
        Decoder { path: path.into(), max_pixels: options.max_pixels, pictures: BufReader::new(pictures), process };
    Ok(Clip { fps, count, frames: Box::new(std::iter::from_fn(move || decoder.next_frame().transpose())) })
}

pub(super) fn write(path: &Path, first: &Picture, fps: f64, frames: Frames<'_>) -> Result<(), MediaError> {
    let failed = |cause: io::Error| MediaError::write(path, cause);
    let ending = extension(path);
    let alpha = ending == "webm" && !is_opaque(first);
    let ([width, height], [count, seconds]) = (first.size(), fraction(fps));
    // 4:2:0 needs even sides. An odd one repeats its last row or column.
    let (right, bottom) = (width % 2, height % 2);
    let even = format!("pad=iw+{right}:ih+{bottom},fillborders=right={right}:bottom={bottom}:mode=smear");
    let sampling = if alpha { "yuva420p" } else { "yuv420p" };
    let filter = format!("{even},scale=out_color_matrix=bt709:out_range=tv:{EXACT},format={sampling}");
    let encoding: &[&str] = match ending.as_str() {
        "webm" => &["-c:v", "libvpx-vp9", "-crf", "24", "-b:v", "0", "-cpu-used", "4", "-row-mt", "1", "-f", "webm"],
        "mkv" => &["-crf", "17", "-f", "matroska"],
        container => &["-crf", "17", "-movflags", "+faststart", "-f", container],
    };

    let (staged, _) = Staged::create(path).map_err(failed)?;
    let mut command = Command::new("ffmpeg");
    command.args(["-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", if alpha { "rgba" } else { "rgb24" }]);
    command.args(["-s", &format!("{width}x{height}"), "-framerate", &format!("{count}/{seconds}"), "-i", "pipe:0"]);
    command.args(["-vf", &filter, "-colorspace", "bt709", "-color_primaries", "bt709", "-color_range", "tv"]);
    command.args(["-color_trc", "iec61966-2-1"]).args(encoding).arg(local(staged.path()));
    let started = Process::start(command.stdin(Stdio::piped()).stdout(Stdio::null()));
    let mut process = started.map_err(|cause| not_started(path, &cause, MediaError::write))?;
    let mut input = process.child.stdin.take().ok_or_else(|| MediaError::write(path, "ffmpeg has no input"))?;
    let mut sent = Ok(());
    for frame in frames {
        let frame = frame?;
        let bytes = if alpha { frame.to_srgb8().concat() } else { flattened(&frame, 0.0).into_flattened() };
        sent = input.write_all(&bytes);
        if sent.is_err() {
            break;
        }
    }
    drop(input);
    // ffmpeg's own words say more than a broken pipe does.
    process.finish().map_err(|cause| MediaError::write(path, cause))?;
    sent.and_then(|()| staged.commit()).map_err(failed)
}
