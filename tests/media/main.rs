//! Pictures and video from and to files, sources on materials, and address maps.

mod data;
mod maps;
mod pictures;
mod sources;
mod stage;
mod streams;
mod submap;
mod video;

use std::path::Path;
use std::process::Command;

use subline::Picture;
use subline::media::{Sink, SinkOptions, Source};

fn flat(size: [u32; 2], color: [u8; 4]) -> Picture {
    Picture::from_fn(size, |_, _| color)
}

/// A smooth picture that is different in every flip and turn.
fn ramps(size: [u32; 2]) -> Picture {
    Picture::from_fn(size, |x, y| [(x * 255 / size[0]) as u8, (y * 255 / size[1]) as u8, 60, 255])
}

#[track_caller]
fn assert_near(actual: [u8; 4], expected: [u8; 4], levels: u8) {
    let near = actual.iter().zip(expected).all(|(actual, expected)| actual.abs_diff(expected) <= levels);
    assert!(near, "{actual:?} is not within {levels} of {expected:?}");
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T, impl std::fmt::Display>, words: &str) {
    let message = result.map_err(|error| error.to_string()).expect_err("it should fail");
    assert!(message.contains(words), "{message:?} does not say {words:?}");
}

fn write_frames(path: &Path, fps: f64, frames: impl IntoIterator<Item = Picture>) {
    let mut options = SinkOptions::default();
    options.fps = fps;
    let mut sink = Sink::create(path, &options).unwrap();
    frames.into_iter().for_each(|frame| sink.push(frame).unwrap());
    sink.finish().unwrap();
}

fn read_frames(path: &Path) -> Result<Vec<Picture>, subline::media::MediaError> {
    let mut source = Source::open(path)?;
    let mut frames = vec![source.picture().clone()];
    while source.advance()? {
        frames.push(source.picture().clone());
    }
    Ok(frames)
}

/// Runs ffmpeg in a folder, and returns its standard output. No argument has a space.
fn ffmpeg(folder: &Path, arguments: &str) -> Vec<u8> {
    let run =
        Command::new("ffmpeg").args(["-v", "error", "-y"]).args(arguments.split(' ')).current_dir(folder).output();
    let output = run.expect("this test needs ffmpeg on the PATH; `cargo xtask test` installs it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = folder.read_dir().unwrap().map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Cuts a file down to that share of its length.
fn cut(path: &Path, share: f64) {
    let bytes = std::fs::read(path).unwrap();
    std::fs::write(path, &bytes[..(bytes.len() as f64 * share) as usize]).unwrap();
}
