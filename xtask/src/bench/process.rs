//! The time and memory of a whole process.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::shell;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The most resident memory; not a number where the system does not tell.
    pub peak_mb: f64,
}

/// Runs a command to its end.
pub fn measure(command: &mut Command) -> Result<Cost> {
    let mut messages = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(messages.try_clone()?);
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start `{}`", shell::spelled(command)))?;
    // The kernel keeps the peak, so no rise is missed between looks. What `wait4` reports would start from our own.
    let mut peak_mb = f64::NAN;
    let status = loop {
        peak_mb = peak_mb.max(megabytes(&child.id().to_string(), "VmHWM"));
        match child.try_wait()? {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(4)),
        }
    };
    let seconds = start.elapsed().as_secs_f64();
    let mut said = String::new();
    messages.rewind()?;
    messages.read_to_string(&mut said)?;
    ensure!(status.success(), "`{}` failed ({status}): {}", shell::spelled(command), said.trim());
    Ok(Cost { seconds, peak_mb })
}

/// A figure of Linux's account of a process, or not a number.
pub fn megabytes(process: &str, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'));
    let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse::<f64>().ok());
    kibibytes.map_or(f64::NAN, |kibibytes| kibibytes * 1024.0 / 1e6)
}
