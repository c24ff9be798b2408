//! Repeatable randomness.

use glam::Vec2;

fn scramble(mut bits: u32) -> u32 {
    for factor in [0x9e37_79b1_u32, 0x85eb_ca77, 0xc2b2_ae3d] {
        bits = (bits ^ (bits >> 15)).wrapping_mul(factor);
    }
    bits
}

/// A number from 0 to 1 for each point of a lattice.
pub(super) fn hash(x: i32, y: i32) -> f32 {
    (scramble(scramble(x as u32 ^ 0x5bd1).wrapping_add(y as u32)) >> 8) as f32 / (1 << 24) as f32
}

fn smooth(point: Vec2) -> f32 {
    let (square, t) = (point.floor().as_ivec2(), point - point.floor());
    let t = t * t * (3.0 - 2.0 * t);
    let row = |y: i32| hash(square.x, y) * (1.0 - t.x) + hash(square.x + 1, y) * t.x;
    row(square.y) * (1.0 - t.y) + row(square.y + 1) * t.y
}

/// Cloudy values from 0 to 1, whose largest features are about one unit wide.
pub(super) fn clouds(point: Vec2) -> f32 {
    [(1.0, 0.53), (2.1, 0.27), (4.3, 0.13), (8.9, 0.07)].iter().map(|&(scale, part)| smooth(point * scale) * part).sum()
}

/// Goes smoothly from 0 at `from` to 1 at `to`.
pub(super) fn ease(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// A seeded series of numbers.
pub(super) struct Dice {
    seed: i32,
    throws: i32,
}

impl Dice {
    pub fn new(seed: i32) -> Self {
        Self { seed, throws: 0 }
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.throws += 1;
        low + (high - low) * hash(self.seed, self.throws)
    }

    /// A point spread evenly over the unit disc.
    pub fn in_disc(&mut self) -> Vec2 {
        Vec2::from_angle(self.between(0.0, std::f32::consts::TAU)) * self.between(0.0, 1.0).sqrt()
    }
}
