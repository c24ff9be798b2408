//! The pictures of what is behind glass that bends light: where they lie, and their memory. See `docs/glass.md`.

use glam::{DVec2, UVec2};

use super::band::{Band, MOST_PIXELS};
use super::eye::Lens;
use super::layout::{Look, MOST_BENDS};
use super::upload::GpuScene;
use crate::gpu::{Gpu, Table};
use crate::scene::{Region, View};

/// It follows from the whole view, whatever part of that is drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Glass {
    /// What the glass can cover of the view.
    covered: Band,
    /// The size that the view is drawn at for these pictures, and the part of that which they hold.
    pub size: [u32; 2],
    pub region: Region,
    is_reduced: bool,
    pub levels: u32,
}

/// For each picture, its even and its odd levels.
pub(crate) type Pictures = [[Table; 2]; MOST_BENDS as usize];

fn region_within([low, high]: [DVec2; 2], size: UVec2) -> Region {
    // A little more, for the snapping of corners.
    let origin = (low - 2.0).as_uvec2().min(size - 1);
    Region { origin: origin.into(), size: ((high + 3.0).as_uvec2().clamp(origin + 1, size) - origin).into() }
}

impl Glass {
    /// `None` if the scene has no such glass.
    pub fn new(scene: &GpuScene, view: &View, lens: &Lens) -> Option<Self> {
        let (outline, whole) = (lens.outline(scene.pose.glass?), UVec2::from(view.size));
        let covered = region_within(outline, whole);
        let excess = f64::from(covered.size[0]) * f64::from(covered.size[1]) / f64::from(MOST_PIXELS);
        let size = (whole.as_dvec2() / excess.sqrt().max(1.0)).round().as_uvec2().max(UVec2::ONE);
        // As `refract.wgsl` chooses a level. A blur of less than a tenth of a pixel is none.
        let blur = scene.geometry.blur * size.y as f32;
        let levels = if blur < 0.1 { 1 } else { ((1.0 + blur * blur / 0.42).log2() / 2.0) as u32 + 2 };
        let region = region_within(outline.map(|corner| corner * size.as_dvec2() / whole.as_dvec2()), size);
        Some(Self { covered: Band::around(covered), size: size.into(), region, is_reduced: size != whole, levels })
    }

    /// The same, for the view that draws the pictures.
    pub fn seen_alone(self) -> Self {
        Self { covered: Band::around(self.region), is_reduced: false, ..self }
    }

    pub fn shows_in(&self, band: Band) -> bool {
        (0..2).all(|axis| band.start[axis] < self.covered.end[axis] && self.covered.start[axis] < band.end[axis])
    }

    /// Whether the band's own fragments are enough for the pictures.
    pub fn is_within(&self, band: Band) -> bool {
        let holds =
            |axis: usize| band.start[axis] <= self.covered.start[axis] && self.covered.end[axis] <= band.end[axis];
        !self.is_reduced && holds(0) && holds(1)
    }

    pub fn cells(&self, level: u32) -> u32 {
        self.region.size.map(|side| side.div_ceil(1 << level)).iter().product()
    }

    /// Laid out as `behind.wgsl` says.
    pub fn reserve(&self, gpu: &Gpu, pictures: &mut Pictures) {
        for (first, table) in pictures.iter_mut().flat_map(|tables| (0..self.levels).zip(tables)) {
            table.reserve(gpu, self.cells(first) + (self.levels - 1 - first) / 2 * self.cells(first + 2));
        }
    }

    /// For a view of that size.
    pub fn look(&self, size: [u32; 2], look: Look) -> Look {
        Look {
            behind_origin: self.region.origin,
            behind_size: self.region.size,
            behind_scale: [0, 1].map(|axis| self.size[axis] as f32 / size[axis] as f32),
            behind_height: self.size[1] as f32,
            behind_levels: self.levels,
            ..look
        }
    }
}
