//! What `--stats` says of frames.

use std::time::{Duration, Instant};

use crate::console;

pub fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

#[derive(Default)]
pub struct FrameLog {
    /// The present movement: when its first frame began, when its last was shown, and how many there were.
    movement: Option<(Instant, Instant, u32)>,
}

impl FrameLog {
    /// A frame that began at `start` has been shown.
    pub fn moving(&mut self, start: Instant, [width, height]: [u32; 2], lacks_samples: bool, picture: Duration) {
        let (first, _, count) = self.movement.unwrap_or((start, start, 0));
        self.movement = Some((first, Instant::now(), count + 1));
        let [picture, frame] = [picture, start.elapsed()].map(milliseconds);
        let note = if lacks_samples { ", one sample" } else { "" };
        console::say(format_args!("moving: {width}x{height}, picture {picture:.1} ms, frame {frame:.1} ms{note}"));
    }

    pub fn refined(&mut self, [width, height]: [u32; 2], picture: Duration) {
        if let Some((first, last, count)) = self.movement.take().filter(|movement| movement.2 > 1) {
            let seconds = (last - first).as_secs_f64();
            let rate = f64::from(count) / seconds;
            console::say(format_args!("moved: {count} frames in {seconds:.2} s, {rate:.1} frames a second"));
        }
        console::say(format_args!("refined: {width}x{height}, picture {:.1} ms", milliseconds(picture)));
    }
}
