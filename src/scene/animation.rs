//! Keyframe animation of nodes, morph weights, materials, lights and cameras.

use std::collections::HashMap;

use glam::{DQuat, DVec3, DVec4};

use super::Scene;
use super::aim::Aim;

/// A clip: channels that play together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Animation {
    /// May be empty.
    pub name: String,
    /// What moves.
    pub channels: Vec<Channel>,
    /// What else changes.
    pub(crate) tracks: Vec<Track>,
}

/// The keyframes of one value of a material, a light or a camera.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "import"), allow(dead_code, reason = "only model files make these"))]
pub(crate) struct Track {
    pub aim: Aim,
    /// Their numbers in a row make the value. Each is sampled as morph weights are.
    pub parts: Vec<Channel>,
}

/// The keyframes of one property of one node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Channel {
    /// Index of the node.
    pub node: usize,
    /// What the values are.
    pub property: Property,
    /// How to get from one keyframe to the next.
    pub interpolation: Interpolation,
    /// Seconds, ascending.
    pub times: Vec<f32>,
    /// The numbers of each keyframe in turn. A cubic keyframe is its in-tangent, its value and its out-tangent.
    pub values: Vec<f32>,
}

/// What a channel changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// Three numbers a value.
    Translation,
    /// A quaternion, `xyzw`.
    Rotation,
    /// Three numbers a value.
    Scale,
    /// One number for each morph target.
    Weights,
}

/// glTF's three ways between keyframes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Holds each value until the next.
    Step,
    /// A straight line; for rotations, the shorter arc.
    #[default]
    Linear,
    /// A Hermite spline.
    Cubic,
}

impl Animation {
    /// The time of the last keyframe, in seconds.
    pub fn duration(&self) -> f64 {
        let channels = self.channels.iter().chain(self.tracks.iter().flat_map(|track| &track.parts));
        channels.filter_map(|channel| channel.times.last()).fold(0.0, |end, &time| end.max(time.into()))
    }
}

impl Channel {
    /// A channel with linear interpolation.
    pub fn new(node: usize, property: Property, times: Vec<f32>, values: Vec<f32>) -> Self {
        Self { node, property, interpolation: Interpolation::Linear, times, values }
    }

    fn parts_per_key(&self) -> usize {
        if self.interpolation == Interpolation::Cubic { 3 } else { 1 }
    }

    /// How many numbers make one value, or `None` if the lists do not fit each other and the property.
    pub(crate) fn width(&self) -> Option<usize> {
        let parts = self.times.len() * self.parts_per_key();
        let width = match self.property {
            Property::Translation | Property::Scale => 3,
            Property::Rotation => 4,
            Property::Weights => self.values.len().checked_div(parts)?,
        };
        (parts > 0 && width * parts == self.values.len()).then_some(width)
    }

    fn sample(&self, time: f64) -> Option<Vec<f64>> {
        let (width, parts) = (self.width()?, self.parts_per_key());
        let part = |key: usize, part: usize| -> Vec<f64> {
            self.values[(key * parts + part) * width..][..width].iter().map(|&v| v.into()).collect()
        };
        let value = |key| part(key, parts / 2);
        let next = self.times.partition_point(|&t| f64::from(t) <= time);
        if next == 0 || next == self.times.len() || self.interpolation == Interpolation::Step {
            return Some(value(next.saturating_sub(1)));
        }
        let start = f64::from(self.times[next - 1]);
        let length = f64::from(self.times[next]) - start;
        let t = (time - start) / length;
        let (from, to) = (value(next - 1), value(next));
        Some(if self.interpolation == Interpolation::Cubic {
            let (leaving, arriving) = (part(next - 1, 2), part(next, 0));
            let ease = t * t * (3.0 - 2.0 * t);
            let bend = |i: usize| length * t * (1.0 - t) * ((1.0 - t) * leaving[i] - t * arriving[i]);
            (0..width).map(|i| from[i] + (to[i] - from[i]) * ease + bend(i)).collect()
        } else if self.property == Property::Rotation {
            unit_rotation(&from).slerp(unit_rotation(&to), t).to_array().into()
        } else {
            from.iter().zip(to).map(|(a, b)| a + (b - a) * t).collect()
        })
    }
}

fn unit_rotation(xyzw: &[f64]) -> DQuat {
    DQuat::from_vec4(DVec4::from_slice(xyzw).normalize_or(DVec4::W))
}

impl Scene {
    /// Sets the nodes to where clip `animation` has them at `time` seconds. A clip from a file may set materials, lights
    /// and cameras too. Before its first keyframe and after its last, a channel holds still.
    /// [`Renderer::update`](crate::Renderer::update) takes the result to the device.
    ///
    /// # Errors
    /// If there is no such clip, or one of its channels is malformed.
    pub fn animate(&mut self, animation: usize, time: f64) -> Result<(), super::SceneError> {
        self.validate_animation(animation)?;
        for channel in &self.animations[animation].channels {
            let node = &mut self.nodes[channel.node];
            let Some(value) = channel.sample(time) else { continue };
            match channel.property {
                Property::Translation => node.transform.translation = DVec3::from_slice(&value),
                Property::Rotation => node.transform.rotation = unit_rotation(&value),
                Property::Scale => node.transform.scale = DVec3::from_slice(&value),
                Property::Weights => node.weights = value.iter().map(|&weight| weight as f32).collect(),
            }
        }
        let sampled = |track: &Track| {
            let numbers = track.parts.iter().filter_map(|part| part.sample(time)).flatten();
            (track.aim, numbers.map(|number| number as f32).collect::<Vec<_>>())
        };
        for (aim, numbers) in self.animations[animation].tracks.iter().map(sampled).collect::<Vec<_>>() {
            aim.apply(self, &numbers);
        }
        Ok(())
    }

    fn tracks(&self) -> impl Iterator<Item = &Track> {
        self.animations.iter().flat_map(|animation| &animation.tracks)
    }

    /// Those that any clip changes, some of them more than once.
    pub(crate) fn animated_materials(&self) -> impl Iterator<Item = usize> {
        self.tracks().filter_map(|track| track.aim.material())
    }

    /// By node, the highest intensity that any clip gives its light at a keyframe.
    pub(super) fn peak_intensities(&self) -> HashMap<usize, f32> {
        let mut peaks = HashMap::new();
        for track in self.tracks() {
            let (Aim::Intensity(node), [channel]) = (track.aim, &track.parts[..]) else { continue };
            let values = channel.values.iter().skip(channel.parts_per_key() / 2).step_by(channel.parts_per_key());
            let peak = peaks.entry(node).or_insert(0.0);
            *peak = values.copied().fold(*peak, f32::max);
        }
        peaks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(interpolation: Interpolation, values: &[f32], time: f64) -> f64 {
        let channel = Channel { interpolation, ..Channel::new(0, Property::Weights, vec![1.0, 3.0], values.into()) };
        channel.sample(time).unwrap()[0]
    }

    #[test]
    fn values_hold_outside_the_keyframes() {
        assert_eq!(at(Interpolation::Linear, &[2.0, 6.0], 0.0), 2.0);
        assert_eq!(at(Interpolation::Linear, &[2.0, 6.0], 9.0), 6.0);
    }

    #[test]
    fn each_interpolation_follows_its_formula() {
        assert_eq!(at(Interpolation::Step, &[2.0, 6.0], 2.9), 2.0);
        assert_eq!(at(Interpolation::Linear, &[2.0, 6.0], 1.5), 3.0);
        // A Hermite spline reproduces t³ from its values and slopes at 1 and 3.
        assert_eq!(at(Interpolation::Cubic, &[0.0, 1.0, 3.0, 27.0, 27.0, 0.0], 1.5), 3.375);
    }

    #[test]
    fn rotation_takes_the_shorter_arc_at_even_speed() {
        let end = -glam::Quat::from_rotation_z(2.0);
        let values = [[0.0, 0.0, 0.0, 1.0], end.to_array()].concat();
        let turned = Channel::new(0, Property::Rotation, vec![0.0, 1.0], values).sample(0.25).unwrap();
        assert!(unit_rotation(&turned).angle_between(DQuat::from_rotation_z(0.5)) < 1e-6);
    }
}
