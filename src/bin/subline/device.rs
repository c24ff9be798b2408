//! Opening the device early, and leaving it quickly.

use std::path::Path;
use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow};
use subline::stage::{Options, Task};
use subline::{Renderer, Stats};

use crate::console::Talk;

/// A device that is being opened on another thread.
pub struct Opening(JoinHandle<Result<Renderer>>);

/// Opens the device.
pub fn open(options: &Options, talk: Talk) -> Result<Renderer> {
    let mut renderer = options.renderer()?;
    renderer.set_profiling(talk.stats);
    if matches!(options.task(), Task::Render | Task::Batch) {
        renderer.prepare(options.settings());
    }
    Ok(renderer)
}

/// Starts to open the device, so that a model can load meanwhile. Nobody has to wait for it.
pub fn open_early(options: &Options, talk: Talk) -> Result<Opening> {
    let options = options.clone();
    let thread = std::thread::Builder::new().name("device".into()).spawn(move || open(&options, talk));
    thread.map(Opening).context("cannot start a thread")
}

impl Opening {
    /// Blocks until the device is open.
    pub fn wait(self) -> Result<Renderer> {
        self.0.join().map_err(|_| anyhow!("the graphics driver failed while it started"))?
    }
}

/// What `--stats` says of one frame, line by line.
pub fn describe(stats: &Stats) -> Vec<String> {
    let counts = [
        format!("bands: {} ({} drawn again)", stats.bands, stats.retries),
        format!("spans: {}", stats.spans),
        format!("fragments: {}", stats.fragments),
        format!("working memory: {:.1} MB", stats.device_bytes as f64 / 1e6),
    ];
    let passes = stats.passes.iter().map(|(name, time)| format!("pass {name}: {:.1} ms", time.as_secs_f64() * 1e3));
    counts.into_iter().chain(passes).collect()
}

/// Turns off the Mesa layer that asks the desktop for its GPU, where there is no desktop and it would only complain.
///
/// # Safety
/// No other thread may be running.
pub unsafe fn keep_mesa_quiet() {
    let has_desktop = std::env::var_os("XDG_RUNTIME_DIR").is_some_and(|folder| Path::new(&folder).is_absolute());
    let is_wanted = ["MESA_VK_DEVICE_SELECT", "DRI_PRIME"].iter().any(|name| std::env::var_os(name).is_some());
    if !has_desktop && !is_wanted {
        // SAFETY: the caller's promise.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

/// Ends the process without the driver's exit handlers. They take time, and can crash a device that is still opening.
pub fn exit(status: i32) -> ! {
    unsafe extern "C" {
        safe fn _exit(status: std::ffi::c_int) -> !;
    }
    // Whoever wrote there has flushed and checked already.
    let _ = std::io::Write::flush(&mut std::io::stdout());
    _exit(status)
}
