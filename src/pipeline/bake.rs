//! The fragments that an address map is made from.

use glam::Vec3;

use super::band::Band;
use super::capacity::Allowance;
use super::layout::{Counts, FRAGMENTS, NONE};
use super::pictures::{Rows, pixels_of, widen};
use super::renderer::Outlet;
use super::setup::Purpose;
use super::{Error, GpuScene, Renderer};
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
    /// The change of `uv` over one pixel in x, and in y.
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
}

struct Baking {
    region: Region,
    /// Of a fragment in the table of links, of which the last names its first part.
    link_words: u32,
    baked: Baked,
}

impl Outlet for Baking {
    fn take(&mut self, renderer: &mut Renderer, band: Band, room: &Allowance, peaks: &Counts) -> Result<(), Error> {
        let fixed = &mut self.baked.fixed;
        Rows::new(self.region, |at, row: &[_]| widen(fixed, at, row)).take(renderer, band, room, peaks)?;

        let (gpu, memory, count) = (&renderer.gpu, &renderer.memory, peaks[FRAGMENTS as usize]);
        let fragments: Vec<[u32; 2]> = memory.fragments.read(gpu, count)?;
        let links: Vec<u32> = memory.links.read(gpu, count * self.link_words)?;
        let firsts = || links.chunks(self.link_words as usize).map(|link| link[link.len() - 1]);
        let records: Vec<[f32; 4]> = memory.live_fragments.read(gpu, count * 4)?;
        let mut weights: Vec<[f32; 4]> = memory.weights.read(gpu, count)?;
        let rgb = |[r, g, b, _]: [f32; 4]| [r, g, b];
        // A polygon that came in several parts was shaded as the first of them.
        for (index, first) in firsts().enumerate().filter(|&(index, first)| first as usize != index) {
            weights[first as usize] =
                (Vec3::from(rgb(weights[first as usize])) + Vec3::from(rgb(weights[index]))).extend(0.0).into();
        }
        for (index, ((&[_, place], first), record)) in fragments.iter().zip(firsts()).zip(records.chunks(4)).enumerate()
        {
            let ([u, v, source, lit], [ux, vx, uy, vy]) = (record[0], record[1]);
            let x = (band.start[0] + (place & 0x1fff)).wrapping_sub(self.region.origin[0]);
            let y = band.start[1] + (place >> 13 & 0xfff) - self.region.origin[1];
            if first as usize == index && source.to_bits() != NONE && x < self.region.size[0] {
                self.baked.live.push(LiveFragment {
                    pixel: y * self.region.size[0] + x,
                    source: source.to_bits(),
                    lit: lit.to_bits() != 0,
                    uv: [u, v],
                    footprint: [[ux, vx], [uy, vy]],
                    weight: rgb(weights[index]),
                    gain: rgb(record[2]),
                    offset: rgb(record[3]),
                });
            }
        }
        Ok(())
    }
}

impl Renderer {
    /// `live` are material indices. Their base colour and its map are replaced by the `base` of [`LiveFragment`].
    pub(crate) fn bake_fragments(&mut self, scene: &GpuScene, view: &View, live: &[usize]) -> Result<Baked, Error> {
        let (setup, region) = (self.set_up(scene, view, Purpose::Bake)?, view.drawn());
        if view.settings.overflow == Overflow::Drop || view.settings.show != Show::Color {
            return Err(Error::Mismatch("an address map needs the merge rule, and cannot hold a debug view".into()));
        }
        let count = scene.materials.count();
        let source =
            |material| [live.iter().position(|&live| live == material).map_or(NONE, |source| source as u32); 4];
        self.gpu.guard(|| self.memory.live_sources.fill(&self.gpu, count as u32, (0..count).map(source)))?;
        let mut baking = Baking {
            region,
            link_words: setup.words() + 3,
            baked: Baked { fixed: pixels_of(region, [0.0; 4])?, live: Vec::new() },
        };
        self.finish(&setup, &mut baking)?;
        // A pixel's fragments were given their numbers one after another, so a stable sort keeps them front to back.
        baking.baked.live.sort_by_key(|fragment| fragment.pixel);
        Ok(baking.baked)
    }
}
