//! The views of a light that casts shadows, and the caster maps that make them soft. See `caster_map.wgsl`.

use super::eye::Lens;
use super::layout::SEGMENT;
use super::upload::GpuScene;
use crate::scene::{Light, LightKind};

#[derive(Debug)]
pub(crate) struct Shadow {
    pub views: Vec<Lens>,
    /// In our space, or the tangent of a directional light's. 0 if its shadows are sharp.
    pub radius: f32,
}

/// One size of a caster map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    /// Of all cells in the map.
    pub first: u32,
    /// With the border.
    pub cells: [u32; 2],
}

impl Level {
    pub fn count(self) -> u32 {
        self.cells[0] * self.cells[1]
    }
}

#[derive(Debug)]
pub(crate) struct CasterMap {
    /// The last two only tell where the others are empty.
    pub levels: Vec<Level>,
    /// The side of the last cells that are filtered, in those of the first level.
    pub widest: f32,
    /// Of the farthest caster and the nearest.
    pub depths: [f32; 2],
}

impl Shadow {
    /// `None` if nothing casts one.
    pub fn new(scene: &GpuScene, light: &Light, size: [u32; 2]) -> Option<Self> {
        let half = f64::from(light.size) / 2.0;
        let radius =
            if light.kind == LightKind::Directional { half.to_radians().tan() } else { half / scene.space.unit };
        let views = Lens::of_light(scene, light, size);
        // Kept from overflowing in the shaders, and from being taken for none.
        let radius = if light.size > 0.0 { radius.clamp(1e-20, 1e9) as f32 } else { 0.0 };
        (!views.is_empty()).then_some(Self { views, radius })
    }

    pub fn is_soft(&self) -> bool {
        self.radius > 0.0
    }

    /// For one of its views, if it is soft.
    pub fn map(&self, scene: &GpuScene, lens: &Lens) -> Option<CasterMap> {
        let casters = scene.pose.casters.filter(|_| self.is_soft())?;
        let (band, eye) = lens.whole_view(scene);
        let halvings = (lens.widest_cell(casters) as u32).max(1).ilog2();
        let finest = Level { first: 0, cells: [band.end[0] / SEGMENT + 2, band.end[1] + 2] };
        let next = |level: &Level| {
            Some(Level { first: level.first + level.count(), cells: level.cells.map(|cells| (cells - 1) / 2 + 2) })
        };
        let levels = std::iter::successors(Some(finest), next).take(halvings as usize + 3).collect();
        Some(CasterMap {
            levels,
            widest: (1u32 << halvings) as f32,
            depths: lens.depths(&eye, casters).map(|d| d as f32),
        })
    }
}
