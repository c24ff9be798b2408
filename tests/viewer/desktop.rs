//! A display of the test's own, a program's window on it, and the means to work it and look at it.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use subline::Picture;

const MISSING: &str = "this test needs Xvfb and xdotool (Debian: xvfb xdotool libxkbcommon-x11-0); \
                       `cargo xtask test` installs them";
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub struct Desktop {
    viewer: Option<Running>,
    _server: Running,
    display: String,
    window: String,
    folder: tempfile::TempDir,
}

impl Desktop {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        // The server picks a free display, says which once it is ready, and keeps its pixels in a file.
        let mut server = Command::new("Xvfb");
        server
            .args("-displayfd 1 -screen 0 800x600x24 -nolisten tcp -noreset -nocursor -fbdir".split(' '))
            .arg(folder.path());
        let mut server = Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect(MISSING));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { viewer: None, _server: server, display: format!(":{}", number.trim()), window: String::new(), folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// A file's text. The viewer's output is in `stdout` and `stderr`.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// `subline`, in the test's folder and on its display.
    pub fn subline(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_subline"));
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        // A test may put a program of its own before the system's.
        command.env("PATH", format!("{}:{}", self.folder.path().display(), std::env::var("PATH").unwrap()));
        command
    }

    /// Starts the viewer. With no window manager, its window is at the display's top left.
    pub fn view(&mut self, arguments: &str, scale: &str) {
        let mut command = self.subline(&format!("view --stats {arguments}"));
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| File::create(self.path(name)).unwrap());
        self.viewer =
            Some(Running(command.env("WINIT_X11_SCALE_FACTOR", scale).stdout(stdout).stderr(stderr).spawn().unwrap()));
        self.until("the first picture", |desktop| desktop.read("stderr").contains(", picture"));
        self.window = self.xdotool("search --name Subline");
        self.xdotool("windowfocus --sync WINDOW");
    }

    /// `WINDOW` stands for the viewer's.
    pub fn xdotool(&self, script: &str) -> String {
        let words = script.replace("WINDOW", &self.window);
        let output =
            Command::new("xdotool").args(words.split(' ')).env("DISPLAY", &self.display).output().expect(MISSING);
        assert!(output.status.success(), "xdotool {words}: {output:?}\n{}", self.read("stderr"));
        String::from_utf8_lossy(&output.stdout).trim().into()
    }

    /// The top left of the display.
    pub fn screenshot(&self, size: [u32; 2]) -> Picture {
        // An X window dump: a header of big-endian words, a colour table, then rows of BGRX.
        let dump = std::fs::read(self.path("Xvfb_screen0")).unwrap();
        let word = |index: usize| u32::from_be_bytes(dump.as_chunks().0[index]);
        let (start, stride) = (word(0) + word(19) * 12, word(12));
        Picture::from_fn(size, |x, y| {
            let pixel = &dump[(start + y * stride + x * 4) as usize..];
            [pixel[2], pixel[1], pixel[0], 255]
        })
    }

    pub fn has_ended(&mut self) -> Option<std::process::ExitStatus> {
        self.viewer.as_mut()?.0.try_wait().unwrap()
    }

    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        loop {
            let is_over = self.has_ended().is_some() || start.elapsed() > PATIENCE;
            if holds(self) {
                return;
            }
            if is_over {
                let kept = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{what}.png"));
                self.screenshot([800, 600]).save(&kept).unwrap();
                panic!("waited in vain for {what}; the display is in {}\n{}", kept.display(), self.read("stderr"));
            }
            std::thread::sleep(Duration::from_millis(40));
        }
    }

    pub fn until_shown(&mut self, what: &str, size: [u32; 2], holds: impl Fn(&Picture) -> bool) {
        self.until(what, |desktop| holds(&desktop.screenshot(size)));
    }
}
