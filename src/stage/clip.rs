//! The animation that is posed or played, as frames.

use super::error::Result;
use super::names;
use super::options::Options;
use crate::{Extent, Scene};

/// The most poses of a clip that are measured for its framing.
const MOST_POSES: u64 = 1000;

#[derive(Clone, Debug)]
pub(super) struct Clip {
    /// Into [`Scene::animations`].
    index: usize,
    pub duration: f64,
    pub start: f64,
    fps: f64,
}

impl Clip {
    /// The one that `--animation` names, or else the first if time matters.
    pub fn chosen(options: &Options, scene: &Scene, playing: bool, fps: f64) -> Result<Option<Self>> {
        let model = &options.values.model;
        let index = match &model.animation {
            Some(name) => names::find("animation", name, scene.animations.iter().map(|clip| &clip.name))?,
            None if (playing || model.time.is_some()) && !scene.animations.is_empty() => 0,
            None => return Ok(None),
        };
        Ok(Some(Self { index, duration: scene.animations[index].duration(), start: model.time.unwrap_or(0.0), fps }))
    }

    pub fn pose(&self, scene: &mut Scene, seconds: f64) -> Result<()> {
        Ok(scene.animate(self.index, seconds)?)
    }

    /// Frames from the start to the end. The end itself is left out, so that a loop does not show it twice.
    pub fn frames(&self) -> u64 {
        self.frames_in(self.duration - self.start)
    }

    fn frames_in(&self, seconds: f64) -> u64 {
        // Keyframe times are single precision, and a hair too much must not add a frame.
        ((seconds * self.fps - 1e-3).ceil() as u64).max(1)
    }

    /// After its end the clip starts again, with the same poses each time round.
    pub fn time_of(&self, frame: u64) -> f64 {
        match frame.checked_sub(self.frames()) {
            None => self.start + frame as f64 / self.fps,
            Some(beyond) => (beyond % self.frames_in(self.duration)) as f64 / self.fps,
        }
    }

    /// The space that the scene takes in all frames. It is left at the first.
    pub fn extent(&self, scene: &mut Scene) -> Result<Extent> {
        let period = self.frames_in(self.duration);
        let frames = if self.start > 0.0 { self.frames().saturating_add(period) } else { period };
        let step = frames.div_ceil(MOST_POSES);
        let mut extent = Extent::default();
        for pose in (0..frames.div_ceil(step)).rev() {
            self.pose(scene, self.time_of(pose * step))?;
            extent.include(&scene.extent());
        }
        Ok(extent)
    }
}
