//! Where pictures go, and which frames are made.

use std::path::{Path, PathBuf};

use anyhow::Result;
use subline::media::{SaveOptions, Sink, SinkOptions};
use subline::{Precision, Settings, ToneMap};

use crate::console::misuse;
use crate::values::{self, Parsed, one_of};

const BITS: &[(&str, u8)] = &[("8", 8), ("16", 16)];
const VIDEOS: [&str; 5] = ["y4m", "mp4", "mov", "mkv", "webm"];

/// The ending that decides a file's format, in lower case. Standard output is Y4M.
fn ending(path: &Path) -> String {
    if path == "-" { "y4m".into() } else { path.extension().unwrap_or_default().to_string_lossy().to_lowercase() }
}

/// How each picture is encoded.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct EncodingArgs {
    /// Bits a channel in a PNG [default: 8]
    #[arg(long, value_parser = one_of(BITS))]
    bits: Option<u8>,
    /// The quality of a JPEG, from 1 to 100
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,
}

impl EncodingArgs {
    /// Refuses what the format of that name cannot do.
    pub fn check(&self, path: &Path, transparent: bool) -> Result<()> {
        let ending = ending(path);
        let is_jpeg = matches!(&*ending, "jpg" | "jpeg");
        misuse(self.bits.is_some() && !matches!(&*ending, "png" | "apng"), "--bits is for PNG only")?;
        misuse(self.quality.is_some() && !is_jpeg, "--quality is for JPEG only")?;
        let problem = format_args!(".{ending} has no transparency; give --background a colour, or write PNG");
        misuse(transparent && (is_jpeg || matches!(&*ending, "y4m" | "mp4")), problem)
    }

    pub fn save_options(&self) -> SaveOptions {
        let mut options = SaveOptions::default();
        options.sixteen_bits = self.bits == Some(16);
        options.jpeg_quality = self.quality.unwrap_or(options.jpeg_quality);
        options
    }

    /// The kind of pixels that a file of that name needs.
    pub fn precision(&self, path: &Path) -> Precision {
        self.save_options().precision(path)
    }

    /// Makes the settings give all that a file of that name can hold.
    pub fn suit(&self, settings: &mut Settings, path: &Path) {
        settings.precision = self.precision(path);
        if settings.tone_map == ToneMap::Clip && ending(path) == "exr" {
            settings.tone_map = ToneMap::Unbounded;
        }
    }
}

/// Frames from `first` up to, but without, `end`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frames {
    pub first: u64,
    pub end: Option<u64>,
}

fn frames(text: &str) -> Parsed<Frames> {
    let number = |text: &str| if text.is_empty() { Some(None) } else { text.parse::<u32>().ok().map(Some) };
    let range = text.split_once("..").and_then(|(first, end)| Some((number(first)?.unwrap_or(0), number(end)?)));
    let range = range.filter(|&(first, end)| end.is_none_or(|end| first < end));
    let (first, end) = range.ok_or("expected A..B, which is from A up to but without B; either may be left out")?;
    Ok(Frames { first: first.into(), end: end.map(u64::from) })
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// A picture (.png .jpg .webp .exr), a sequence (f%04d.png) or a film (.gif .apng .y4m .mp4 .webm; `-` is Y4M)
    #[arg(long = "output", short = 'o', value_name = "OUT")]
    pub path: PathBuf,
    #[command(flatten)]
    pub encoding: EncodingArgs,
    /// Frames a second [default: a video texture's own, else 30]
    #[arg(long, value_name = "N", value_parser = values::within(0.01..=1000.0), help_heading = "Time")]
    pub fps: Option<f64>,
    /// Only the frames from A up to but without B, counted from 0 [default: all]
    #[arg(long, value_name = "A..B", value_parser = frames, help_heading = "Time")]
    pub frames: Option<Frames>,
}

impl OutputArgs {
    pub fn is_sequence(&self) -> bool {
        Sink::numbered(&self.path, 0).is_some()
    }

    pub fn is_video(&self) -> bool {
        VIDEOS.contains(&&*ending(&self.path))
    }

    /// Whether the name or the options ask for every frame of what moves, and not for one picture.
    pub fn wants_frames(&self) -> bool {
        let is_film = self.is_video() || matches!(&*ending(&self.path), "gif" | "apng");
        is_film || self.is_sequence() || self.fps.is_some() || self.frames.is_some()
    }

    /// Starts the output. `many` says that more than one frame is sure to come.
    pub fn create(&self, size: [u32; 2], fps: f64, many: bool) -> Result<Sink> {
        let mut options = SinkOptions::default();
        (options.size, options.fps, options.many) = (Some(size), fps, many);
        options.first_number = self.frames.unwrap_or_default().first;
        options.save = self.encoding.save_options();
        Ok(Sink::create(&self.path, &options)?)
    }
}
