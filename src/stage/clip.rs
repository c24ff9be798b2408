//! The animations that are posed or played together, as frames.

use std::collections::HashMap;

use super::error::Result;
use super::names;
use super::options::Options;
use super::sight::Sight;
use crate::Scene;

/// The most poses of a clip that are measured for its framing.
const MOST_POSES: u64 = 1000;

#[derive(Clone, Debug)]
pub(super) struct Clip {
    /// Into [`Scene::animations`].
    indices: Vec<usize>,
    /// Of the longest. The others hold their last pose.
    pub duration: f64,
    pub start: f64,
    fps: f64,
}

impl Clip {
    /// Those that `--animation` names, or else the first if time matters.
    pub fn chosen(options: &Options, scene: &Scene, playing: bool, fps: f64) -> Result<Option<Self>> {
        let (model, names) = (&options.values.model, || scene.animations.iter().map(|clip| &clip.name));
        let mut indices = Vec::new();
        for name in &model.animations {
            let named = match name == "all" && names().all(|name| name != "all") && !scene.animations.is_empty() {
                true => 0..scene.animations.len(),
                false => names::find("animation", name, names()).map(|index| index..index + 1)?,
            };
            indices.retain(|index| !named.contains(index));
            indices.extend(named);
        }
        if indices.is_empty() && (playing || model.time.is_some()) && !scene.animations.is_empty() {
            indices.push(0);
        }
        let duration = indices.iter().map(|&index| scene.animations[index].duration()).reduce(f64::max);
        Ok(duration.map(|duration| Self { indices, duration, start: model.time.unwrap_or(0.0), fps }))
    }

    /// Tells of clips that undo each other, and of others that were probably meant to play too.
    pub fn advice(&self, options: &Options, scene: &Scene) -> Option<String> {
        let count = scene.animations.len();
        if !options.has("animation") {
            let belong_together = count > 1 && rivals(scene, 0..count).is_none();
            return belong_together
                .then(|| format!("only the first of {count} clips plays; --animation all plays them together"));
        }
        let [earlier, later] = rivals(scene, self.indices.iter().copied())?
            .map(|index| format!("{index} {:?}", scene.animations[index].name));
        Some(format!("clips {earlier} and {later} move the same node; the later one counts"))
    }

    pub fn pose(&self, scene: &mut Scene, seconds: f64) -> Result<()> {
        Ok(self.indices.iter().try_for_each(|&index| scene.animate(index, seconds))?)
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
    pub fn sight(&self, scene: &mut Scene, all: bool) -> Result<Sight> {
        let period = self.frames_in(self.duration);
        let frames = if self.start > 0.0 { self.frames().saturating_add(period) } else { period };
        let step = frames.div_ceil(MOST_POSES);
        let mut sight = Sight::default();
        for pose in (0..frames.div_ceil(step)).rev() {
            self.pose(scene, self.time_of(pose * step))?;
            sight.include(Sight::of(scene, all));
        }
        Ok(sight)
    }
}

/// Two of those clips that set the same property of the same node.
fn rivals(scene: &Scene, clips: impl Iterator<Item = usize>) -> Option<[usize; 2]> {
    let mut setters = HashMap::new();
    let mut channels =
        clips.flat_map(|clip| scene.animations[clip].channels.iter().map(move |channel| (clip, channel)));
    channels.find_map(|(clip, channel)| {
        let earlier = setters.insert((channel.node, std::mem::discriminant(&channel.property)), clip)?;
        (earlier != clip).then_some([earlier, clip])
    })
}
