//! Other video, through the `ffmpeg` program. It is started with no shell, and may open local files only.

mod decode;
mod encode;
mod probe;
mod process;
mod sound;

pub(super) use decode::read;
pub(super) use encode::write;
pub(super) use process::check_present;
pub(super) use sound::Sound;
