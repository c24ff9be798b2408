//! What the user reads: results on standard output, and messages and progress on standard error.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use subline::stage::{Cause, StageError, Timeline};

/// An error in the command line, which gives exit status 2.
#[derive(Debug)]
pub struct Usage(pub String);

impl Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Fails with a [`Usage`] error if `wrong`.
pub fn misuse(wrong: bool, problem: impl Display) -> Result<()> {
    if wrong { Err(Usage(problem.to_string()).into()) } else { Ok(()) }
}

/// The text without the characters that would move the cursor, colour the terminal or turn the line round.
pub fn plain(text: impl Display) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.to_string().replace(acts, "\u{fffd}")
}

/// Writes to standard output. A reader that has had enough, as `head` does, is no failure.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes one line of plain text to standard error.
pub fn say(line: impl Display) {
    // Where messages cannot be written, there is nobody to tell.
    let _ = io::stderr().write_all((plain(line) + "\n").as_bytes());
}

/// Says that something is amiss, although the work goes on.
pub fn warn(warning: impl Display) {
    say(format_args!("warning: {warning}"));
}

/// Prints an error and returns the exit status for it.
pub fn report(error: &anyhow::Error) -> i32 {
    say(format_args!("error: {error:#}"));
    let is_usage = matches!(error.downcast_ref(), Some(StageError { cause: Cause::Usage(_), .. }));
    if is_usage || error.is::<Usage>() { 2 } else { 1 }
}

/// How much is said.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Running")]
pub struct Talk {
    /// Report counts, memory and the time of each pass
    #[arg(long)]
    pub stats: bool,
    /// No progress and no warnings, but for that of a blank picture
    #[arg(long, short)]
    pub quiet: bool,
}

impl Talk {
    /// Prints the warnings about a model, unless told to be quiet.
    pub fn warn_all(self, model: &str, warnings: &[String]) {
        for warning in warnings.iter().filter(|_| !self.quiet) {
            warn(format_args!("{model}: {warning}"));
        }
    }

    /// The progress through those frames.
    pub fn frames(self, timeline: &Timeline) -> Progress {
        Progress::new(timeline.count(), "frames", self.quiet || timeline.count() == Some(1))
    }
}

/// A bar in a terminal, and a line now and then in a log.
pub struct Progress {
    bar: ProgressBar,
    unit: &'static str,
    /// When the last line was due, if lines are written.
    logged: Option<Instant>,
}

impl Progress {
    const LOG_EVERY: Duration = Duration::from_secs(10);

    /// `unit` is a plural, such as "frames".
    pub fn new(total: Option<u64>, unit: &'static str, quiet: bool) -> Self {
        let terminal = io::stderr().is_terminal();
        let bar = if quiet || !terminal { ProgressBar::hidden() } else { ProgressBar::no_length() };
        let mut template = "{spinner} {pos} {msg}, {elapsed}";
        if let Some(total) = total {
            bar.set_length(total);
            template = "{wide_bar} {pos}/{len} {msg}, {eta} left";
        }
        bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_message(unit);
        Self { bar, unit, logged: (!quiet && !terminal).then(Instant::now) }
    }

    /// Counts one more as done.
    pub fn step(&mut self) {
        self.bar.inc(1);
        if let Some(logged) = self.logged.as_mut().filter(|logged| logged.elapsed() >= Self::LOG_EVERY) {
            *logged = Instant::now();
            let total = self.bar.length().map_or_else(String::new, |total| format!(" of {total}"));
            say(format_args!("{}{total} {}", self.bar.position(), self.unit));
        }
    }

    /// Writes a line above the bar.
    pub fn say(&self, line: impl Display) {
        self.bar.suspend(|| say(line));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
