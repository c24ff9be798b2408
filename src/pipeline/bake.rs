//! The fragments that an address map is made from.

use glam::{Mat2, Vec2, Vec3};

use super::band::Band;
use super::error::Error;
use super::frame::Outlet;
use super::layout::{Counts, FRAGMENTS, Halves, Live, MATERIAL_BENDS, MATERIAL_TRANSMITS, NONE, Weight};
use super::pictures::{Lines, pixels_of, widen};
use super::renderer::Renderer;
use super::setup::{Purpose, Setup};
use super::upload::GpuScene;
use crate::gpu::Shared;
use crate::scene::{Overflow, Region, Show, View};

/// One visible fragment of a live material. It adds `weight * tone(offset + gain * base)` to its pixel, where `base`
/// is the colour at `uv`, and `tone` is the view's tone map if `lit`, else nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LiveFragment {
    /// Row by row within the drawn region.
    pub pixel: u32,
    /// Index into the list of live materials.
    pub source: u32,
    pub lit: bool,
    /// In the set that the material's base colour map uses, after its transform, not wrapped.
    pub uv: [f32; 2],
    /// The middle of what it covers, from the pixel's centre, and the two sides of that as a parallelogram.
    pub center: Vec2,
    pub sides: Mat2,
    /// The change of `uv` along each of those.
    pub footprint: [[f32; 2]; 2],
    pub weight: [f32; 3],
    pub gain: [f32; 3],
    pub offset: [f32; 3],
}

/// A picture with the live materials taken out.
pub(crate) struct Baked {
    /// Linear and premultiplied, background included; alpha is the finished pixel's.
    pub fixed: Vec<[f32; 4]>,
    /// Ordered by pixel, then front to back.
    pub live: Vec<LiveFragment>,
    /// For each live material, the `MATERIAL_TRANSMITS` and `MATERIAL_BENDS` of the lit surfaces that it is behind.
    behind: Vec<u32>,
}

impl Baked {
    /// Whether a live material is seen through lit glass, and whether any of that would bend the light.
    pub fn is_behind_glass(&self, source: usize) -> [bool; 2] {
        [MATERIAL_TRANSMITS, MATERIAL_BENDS].map(|flag| self.behind[source] & flag != 0)
    }
}

struct Baking {
    region: Region,
    baked: Baked,
}

impl Outlet for Baking {
    fn reads_back(&self) -> bool {
        true
    }

    fn take(&mut self, renderer: &mut Renderer, band: Band, peaks: &Counts) -> Result<(), Error> {
        let fixed = &mut self.baked.fixed;
        Lines::new(self.region, |at, row: &[_]| widen(fixed, at, row)).take(renderer, band, peaks)?;

        let (gpu, tables, count) = (&renderer.gpu, &renderer.memory.tables, peaks[FRAGMENTS as usize]);
        let records: Vec<Live> = tables.live_fragments.read(gpu, count * Live::ENTRIES)?;
        let parts: Vec<Weight> = tables.weights.read(gpu, count * Weight::ENTRIES)?;
        let mut weights = vec![Vec3::ZERO; parts.len()];
        parts.iter().for_each(|part| weights[part.shaded as usize] += Vec3::from(part.weight));
        // A pixel's fragments come one after another, from the front.
        let (mut last_pixel, mut glass) = (NONE, 0);
        for (index, live) in records.iter().enumerate().filter(|&(index, _)| parts[index].shaded as usize == index) {
            let (pixel, [left, top]) = (Halves::unpack(live.pixel), self.region.origin);
            let [x, y] = [pixel.low.wrapping_sub(left), pixel.high - top];
            glass = if std::mem::replace(&mut last_pixel, live.pixel) == live.pixel { glass } else { 0 };
            if live.source != NONE && x < self.region.size[0] {
                self.baked.behind[live.source as usize] |= glass;
                self.baked.live.push(LiveFragment {
                    pixel: y * self.region.size[0] + x,
                    source: live.source,
                    lit: live.is_lit != 0,
                    uv: live.uv,
                    center: live.center.into(),
                    sides: Mat2::from_cols_array(&[live.sides[0], live.sides[1], 0.0, live.sides[2]]),
                    footprint: bytemuck::cast(live.footprint),
                    weight: weights[index].into(),
                    gain: live.gain,
                    offset: live.offset,
                });
            }
            glass |= live.glass;
        }
        Ok(())
    }
}

impl Renderer {
    /// `live` are material indices. Their base colour and its map are replaced by the `base` of [`LiveFragment`].
    pub(crate) fn bake_fragments(&mut self, scene: &GpuScene, view: &View, live: &[usize]) -> Result<Baked, Error> {
        let scene = &self.see(scene, view)?;
        let (mut setup, region) = (self.set_up(scene, view, Purpose::Bake)?, view.drawn());
        if view.settings.overflow == Overflow::Drop || view.settings.show != Show::Color {
            return Err(Error::Mismatch("an address map needs the merge rule, and cannot hold a debug view".into()));
        }
        let count = scene.materials.count();
        let source =
            |material| [live.iter().position(|&live| live == material).map_or(NONE, |source| source as u32); 4];
        self.gpu.guard(|| self.memory.live_sources.fill(&self.gpu, count as u32, (0..count).map(source)))?;
        let mut bake = |setup: &Setup<'_>| {
            let baked = Baked { fixed: pixels_of(region, [0.0; 4])?, live: Vec::new(), behind: vec![0; live.len()] };
            let mut baking = Baking { region, baked };
            self.finish(setup, &mut baking).map(|()| baking)
        };
        let mut baking = bake(&setup)?;
        // Only a fragment that is seen along a straight line has a weight in its pixel.
        if baking.baked.behind.iter().any(|glass| glass & MATERIAL_BENDS != 0) && setup.glass.take().is_some() {
            baking = bake(&setup)?;
        }
        // A pixel's fragments were given their numbers one after another, so a stable sort keeps them front to back.
        baking.baked.live.sort_by_key(|fragment| fragment.pixel);
        Ok(baking.baked)
    }
}
