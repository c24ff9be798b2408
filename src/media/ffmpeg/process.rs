//! Starting `ffmpeg`, and hearing what it says.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;

use crate::media::MediaError;
use crate::media::files::extension;

/// Without these, ffmpeg's conversions between RGB and Y'CbCr are off by several levels.
pub(super) const EXACT: &str = "flags=bicubic+accurate_rnd+full_chroma_int+full_chroma_inp";

/// Containers that hold their own data. Playlists are left out, because they name other files.
const CONTAINERS: &str = "mov,matroska,avi,mpegts,mpeg,mpegvideo,m4v,h264,hevc,ivf,obu,ogg,flv,asf,mxf,nut,dv";

/// The prefix keeps a name such as `-y` or `pipe:0` from being taken for an option or a protocol.
pub(super) fn local(path: &Path) -> OsString {
    let mut name = OsString::from("file:");
    name.push(path);
    name
}

/// `how` are options for reading that file.
pub(super) fn reading(program: &str, path: &Path, how: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(["-v", "error", "-protocol_whitelist", "file", "-format_whitelist", CONTAINERS]);
    command.args(how).arg("-i").arg(local(path)).stdin(Stdio::null());
    command
}

/// The options for the container that a file of that name needs. It is written under another name.
pub(super) fn container(path: &Path) -> &'static [&'static str] {
    match extension(path).as_str() {
        "webm" => &["-f", "webm"],
        "mkv" => &["-f", "matroska"],
        "mov" => &["-movflags", "+faststart", "-f", "mov"],
        _ => &["-movflags", "+faststart", "-f", "mp4"],
    }
}

/// A running ffmpeg, which ends when this is dropped.
pub(super) struct Process {
    pub child: Child,
    complaints: Option<JoinHandle<String>>,
}

impl Process {
    pub fn start(command: &mut Command) -> io::Result<Self> {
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
    pub fn finish(&mut self) -> Result<(), String> {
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

pub(super) fn not_started(path: &Path, cause: &io::Error, other: fn(&Path, String) -> MediaError) -> MediaError {
    match cause.kind() {
        io::ErrorKind::NotFound => MediaError::NoFfmpeg { path: path.into() },
        _ => other(path, format!("ffmpeg did not start: {cause}")),
    }
}

pub(in crate::media) fn check_present(path: &Path) -> Result<(), MediaError> {
    let answer = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output();
    answer.map(drop).map_err(|cause| not_started(path, &cause, MediaError::write))
}
