//! How one pixel is made: its fragments and its slots, as `resolve_layers.wgsl` reports them.

use super::band::Band;
use super::error::Error;
use super::frame::Outlet;
use super::layout::*;
use super::renderer::Renderer;
use super::setup::Purpose;
use super::upload::GpuScene;
use crate::gpu::Shared;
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
    column: u32,
    samples: usize,
    slots: usize,
    report: PixelReport,
}

impl Inspection {
    fn layer(&self, record: &Reported) -> Layer {
        let words = [record.low, record.high].concat();
        let mask = (0..self.samples).map(|sample| words[sample / 32] >> (sample % 32) & 1 == 1).collect();
        Layer { mask, color: record.color, transmittance: record.through }
    }
}

impl Outlet for Inspection {
    fn take(&mut self, renderer: &mut Renderer, _: Band, peaks: &Counts) -> Result<(), Error> {
        if peaks[LAYERED_SEGMENTS as usize] == 0 {
            return Ok(());
        }
        let count = SEGMENT * MOST_SLOTS + peaks[FRAGMENTS as usize];
        let records: Vec<Reported> = renderer.memory.tables.report.read(&renderer.gpu, count * Reported::ENTRIES)?;
        let (slots, fragments) = records.split_at((SEGMENT * MOST_SLOTS) as usize);
        let slots = &slots[(self.column * MOST_SLOTS) as usize..][..self.slots];
        // A pixel's fragments were given their numbers one after another, front to back.
        let own = fragments.iter().filter(|fragment| fragment.column == self.column);
        self.report = PixelReport {
            fragments: own.map(|fragment| self.layer(fragment)).collect(),
            slots: slots.iter().map(|slot| self.layer(slot)).filter(|slot| slot.mask.contains(&true)).collect(),
            overflowed: slots[0].overflowed != 0,
        };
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
        let scene = &self.see(scene, &view)?;
        let setup = self.set_up(scene, &view, Purpose::Inspect)?;
        let samples = view.settings.samples.count() as usize;
        let untouched = Layer { mask: vec![true; samples], color: [0.0; 3], transmittance: [1.0; 3] };
        let report = PixelReport { fragments: Vec::new(), slots: vec![untouched], overflowed: false };
        let mut inspection =
            Inspection { column: pixel[0] % SEGMENT, samples, slots: view.settings.slots as usize, report };
        self.finish(&setup, &mut inspection)?;
        Ok(inspection.report)
    }
}
