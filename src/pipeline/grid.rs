//! The grid that occlusion is found in. See `docs/occlusion.md`.

use glam::{DVec3, UVec3, Vec3};

use super::layout::{BEARINGS, FINE, GOLDEN_TURN, Look};
use super::upload::GpuScene;
use crate::scene::Settings;

/// The most voxels in all, and along a side.
const MOST_VOXELS: f64 = 0.9e6;
const MOST_ALONG: f64 = 224.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    origin: DVec3,
    voxel: f64,
    counts: UVec3,
    radius: f64,
}

impl Grid {
    /// `None` if nothing can block light.
    pub fn new(scene: &GpuScene, settings: &Settings) -> Option<Self> {
        let ([low, high], [least, most]) = (scene.pose.casters?, scene.pose.bounds?);
        let radius = settings.occlusion_radius(scene.extent()) / scene.space.unit;
        // A ground reaches beyond the blockers, and is dimmed as far as they are within the radius.
        let margin = radius.min(low.distance(high) / 2.0);
        let (low, high) = ((low - margin).max(least), (high + margin).min(most));
        let size = high - low;
        let thin = size.max_element() / MOST_ALONG;
        let voxel = ((size + thin * 4.0).element_product() / MOST_VOXELS).cbrt().max(thin);
        // One voxel on each side stays empty, and half of one keeps a flat side from lying between two.
        let counts = (size / voxel + 3.0).ceil().as_uvec3();
        (voxel.is_normal() && radius > 0.0).then(|| Self { origin: low - voxel * 1.5, voxel, counts, radius })
    }

    /// One for each voxel and way.
    pub fn entries(&self) -> u32 {
        self.counts.element_product() * 6
    }

    pub fn fine_voxels(&self) -> u32 {
        (self.counts.as_vec3() * FINE).ceil().as_uvec3().element_product()
    }

    /// Enough for the columns of any one bearing, as `bearing.wgsl` lays them out, however a device rounds.
    pub fn column_words(&self) -> u32 {
        let words = |number: u32| {
            let height = (number as f32 + 0.5) / BEARINGS as f32;
            let (sine, cosine) = (number as f32 * GOLDEN_TURN * std::f32::consts::TAU).sin_cos();
            let ring = (1.0 - height * height).sqrt();
            let axes =
                [[sine, cosine, 0.0], [cosine * height, sine * height, ring], [cosine * ring, sine * ring, height]];
            let [across, up, along] = axes.map(|axis| (Vec3::from(axis).abs().dot(self.counts.as_vec3()) + 4.5) as u32);
            (across + 1) * (up + 1) * (along / 32 + 1)
        };
        (0..BEARINGS).map(words).fold(0, u32::max)
    }

    pub fn look(&self, look: Look) -> Look {
        Look {
            voxels_origin: self.origin.as_vec3().into(),
            per_voxel: self.voxel.recip() as f32,
            voxel_counts: self.counts.into(),
            occlusion_reach: (self.radius / self.voxel).min(2.0 * MOST_ALONG) as f32,
            ..look
        }
    }
}
