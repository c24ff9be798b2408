//! Ambient occlusion, by rays.

use glam::{DVec2, DVec3};

/// For each sample. A pixel's samples each turn theirs another way.
const RAYS: u32 = 64;

/// How open a point is to the surrounding light.
#[derive(Clone, Copy, Debug)]
pub(super) struct Openness {
    /// Of the directions above it, by their cosines.
    pub share: f64,
    /// From its polygon's normal towards the middle of those.
    pub lean: DVec3,
}

impl Openness {
    pub const WHOLE: Self = Self { share: 1.0, lean: DVec3::ZERO };

    /// `passes` gives the part of the light that comes from a direction.
    pub fn at(position: DVec3, normal: DVec3, passes: impl Fn(DVec3) -> f64) -> Self {
        let (across, along) = normal.any_orthonormal_pair();
        let bits = position
            .to_array()
            .into_iter()
            .fold(0, |hash: u64, part| (hash ^ part.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let [outwards, turned] = [bits >> 48, bits >> 32 & 0xffff].map(|part| part as f64 / 65536.0);
        let (mut share, mut blocked) = (1.0, DVec3::ZERO);
        for ray in (0..RAYS).map(f64::from) {
            // Points that lie evenly on a disc, lifted on to the sphere, are directions by their cosines.
            let square = (ray + outwards) / f64::from(RAYS);
            let disc = DVec2::from_angle((ray * 0.618_033_988_7 + turned) * std::f64::consts::TAU) * square.sqrt();
            let direction = across * disc.x + along * disc.y + normal * (1.0 - square).sqrt();
            let lost = (1.0 - passes(direction)) / f64::from(RAYS);
            (share, blocked) = (share - lost, blocked + direction * lost);
        }
        Self { share, lean: (normal * 0.75 - blocked).normalize().reject_from_normalized(normal) }
    }

    /// The share of a lobe of that alpha, about that direction, that is open.
    pub fn towards(self, direction: DVec3, alpha: f64) -> f64 {
        (self.share + 1.3 * self.lean.dot(direction) * (1.0 - alpha * alpha)).clamp(0.0, 1.0)
    }
}
