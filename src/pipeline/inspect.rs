//! How one pixel is made: its fragments and its slots, read back from the passes' own tables.

use super::band::Band;
use super::capacity::Allowance;
use super::layout::*;
use super::renderer::Outlet;
use super::setup::Purpose;
use super::{Error, GpuScene, Renderer};
use crate::scene::{Region, View};

/// A mask with a colour: a fragment or a slot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// For each of [`Samples::positions`](crate::Samples::positions), whether it is in the mask.
    pub mask: Vec<bool>,
    /// Linear and premultiplied.
    pub color: [f32; 3],
    /// How much shows through.
    pub transmittance: [f32; 3],
}

/// How one pixel was made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PixelReport {
    /// The visible fragments, front to back at every sample. A polygon that pierces another may come in parts.
    pub fragments: Vec<Layer>,
    /// The slots at the end. Samples that are in none have retired as opaque, or were dropped.
    pub slots: Vec<Layer>,
    /// Whether the pixel needed more slots than it had.
    pub overflowed: bool,
}

struct Inspection {
    /// Within its segment.
    column: usize,
    samples: usize,
    report: PixelReport,
}

impl Inspection {
    fn mask(&self, words: &[u32]) -> Vec<bool> {
        (0..self.samples).map(|sample| words[sample / 32] >> (sample % 32) & 1 == 1).collect()
    }
}

impl Outlet for Inspection {
    fn take(&mut self, renderer: &mut Renderer, _: Band, room: &Allowance, peaks: &Counts) -> Result<(), Error> {
        if peaks[LAYERED_SEGMENTS as usize] == 0 {
            return Ok(());
        }
        let (gpu, memory, count) = (&renderer.gpu, &renderer.memory, peaks[FRAGMENTS as usize]);
        let words = self.samples.div_ceil(32);
        let walks: Vec<u32> = memory.walks.read(gpu, room[LAYERED_SEGMENTS] * SEGMENT * 2 + peaks[PAUSED as usize])?;
        let links: Vec<u32> = memory.links.read(gpu, count * (words as u32 + 3))?;
        let colors: Vec<[u16; 8]> = memory.layer_colors.read(gpu, count)?;

        let mut next = walks[self.column * 2];
        while next != NONE {
            let link = &links[next as usize * (words + 3)..];
            let [r, g, b, through @ .., low, high] = colors[link[words + 2] as usize];
            let alpha = f32::from_bits(u32::from(low) | u32::from(high) << 16);
            self.report.fragments.push(Layer {
                mask: self.mask(link),
                color: [r, g, b].map(|bits| half::f16::from_bits(bits).to_f32() * alpha),
                transmittance: through.map(|level| f32::from(level) / 65535.0),
            });
            next = link[words];
        }

        // As `resolve_layers.wgsl` leaves a paused walk.
        let (head, slots) = walks[walks[self.column * 2 + 1] as usize..].split_at(8);
        let rgb = |words: &[u32]| [0, 1, 2].map(|channel| f32::from_bits(words[channel]));
        let slot =
            |slot: &[u32]| Layer { mask: self.mask(&slot[6..]), color: rgb(slot), transmittance: rgb(&slot[3..]) };
        self.report.slots = slots.chunks(6 + words).take(head[7] as usize).map(slot).collect();
        self.report.overflowed = head[3] != 0;
        Ok(())
    }
}

impl Renderer {
    /// Shows how one pixel of the whole picture is made.
    ///
    /// # Errors
    /// If the view is not valid, the pixel is outside it, or the device fails.
    pub fn inspect(&mut self, scene: &GpuScene, view: &View, pixel: [u32; 2]) -> Result<PixelReport, Error> {
        let view = View { region: Some(Region { origin: pixel, size: [1, 1] }), ..view.clone() };
        let setup = self.set_up(scene, &view, Purpose::Inspect)?;
        let samples = view.settings.samples.count() as usize;
        let untouched = Layer { mask: vec![true; samples], color: [0.0; 3], transmittance: [1.0; 3] };
        let report = PixelReport { fragments: Vec::new(), slots: vec![untouched], overflowed: false };
        let mut inspection = Inspection { column: (pixel[0] % SEGMENT) as usize, samples, report };
        self.finish(&setup, &mut inspection)?;
        Ok(inspection.report)
    }
}
