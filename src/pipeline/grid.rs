//! The grid that occlusion is found in. See `docs/occlusion.md`.

use std::f32::consts::TAU;

use glam::{DVec3, UVec3, Vec2, Vec3};

use super::layout::{BATCH, BATCHES, Bearing, FINE, Look};
use super::upload::GpuScene;
use crate::scene::Settings;

/// The most voxels in all, and along a side.
const MOST_VOXELS: f64 = 0.9e6;
const MOST_ALONG: f64 = 224.0;
/// The part of a turn from one bearing to the next. It was searched for: every fourth bearing is spread evenly too.
const TURN: f32 = 0.295;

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

    /// The bearings, batch after batch, and the most words that the columns of one batch take. They spiral evenly over
    /// the upper half of the sphere.
    pub fn bearings(&self) -> (Vec<Bearing>, u32) {
        let (half, mut bearings, mut most) = (self.counts.as_vec3() / 2.0, Vec::new(), 0);
        for batch in 0..BATCHES {
            let mut first_word = 0;
            for number in (0..BATCH).map(|nth| (nth * BATCHES + batch) as f32) {
                let height = (number + 0.5) / (BATCHES * BATCH) as f32;
                let (around, ring) = (Vec2::from_angle(number * TURN * TAU), (1.0 - height * height).sqrt());
                let axes = [around.perp().extend(0.0), (around * -height).extend(ring), (around * ring).extend(height)];
                // A ray starts up to two voxels outside.
                let reach = |axis: Vec3| axis.abs().dot(half) + 2.0;
                let [across, up, along] = axes.map(|axis| axis.extend(reach(axis) - axis.dot(half)).into());
                let [width, rows, length] = axes.map(|axis| (2.0 * reach(axis)) as u32 + 1);
                let words = length.div_ceil(32);
                let (row_words, length) = (width * words, length as f32);
                bearings.push(Bearing { across, up, along, first_word, words, row_words, length });
                first_word += rows * row_words;
            }
            most = most.max(first_word);
        }
        (bearings, most)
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
