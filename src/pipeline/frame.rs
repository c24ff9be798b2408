//! The loop that draws a picture band by band, until each is whole.

use super::band::Band;
use super::capacity::Allowance;
use super::error::Error;
use super::glass::Glass;
use super::grid::Grid;
use super::layout::*;
use super::passes::{self, Passes};
use super::renderer::{Renderer, Stats};
use super::setup::Setup;
use crate::gpu::{GpuError, Recorder};
use crate::scene::Shading;

/// Where the bands of a blocking frame go.
pub(super) trait Outlet {
    /// Records the copy of a band, which may yet turn out not to be whole.
    fn copy(&mut self, _: &mut wgpu::CommandEncoder, _picture: &wgpu::Buffer, _: Band) {}

    /// Whether it takes the band's pixels from `Memory::readback`.
    fn reads_back(&self) -> bool {
        false
    }

    /// Called once the band is whole, with its tables as the passes left them.
    fn take(&mut self, _: &mut Renderer, _: Band, _peaks: &Counts) -> Result<(), Error> {
        Ok(())
    }
}

impl Renderer {
    /// Call once a frame, before its bands. Returns those, from the last to the first.
    pub(super) fn begin(&mut self, setup: &Setup<'_>) -> Result<Vec<Band>, Error> {
        self.capacity.begin(setup.scene.id);
        if setup.lists_lights() {
            self.memory.lights.fill_with(&self.gpu, &setup.lights)?;
        }
        if setup.view.settings.shading == Shading::PolarFast {
            self.memory.fill_cosines(&self.gpu)?;
        }
        setup.grid.map_or(Ok(()), |grid| self.find_occlusion(setup, grid))?;
        setup.glass.inspect(|glass| glass.reserve(&self.gpu, &mut self.memory.behind));
        Ok(setup.whole_band().split(self.capacity.band_pixels))
    }

    /// Unless it is known already. Waits for the device.
    fn find_occlusion(&mut self, setup: &Setup<'_>, grid: Grid) -> Result<(), Error> {
        let wanted = Some((setup.scene.id, setup.scene.revision, grid));
        if self.memory.blockages.1 != wanted {
            // Its first passes leave a core idle.
            let (band, mut ahead) = (setup.whole_band(), Recorder::new(&self.gpu, &self.kernels, None));
            Passes::new(&mut ahead, &self.memory, setup, band, &self.capacity.allow(setup, band)).record_shading();
            let find = || {
                let times = self.profiling.then_some(&mut self.stats.passes);
                let mut recorder = Recorder::new(&self.gpu, &self.kernels, times);
                passes::find_blockages(&mut recorder, &self.memory, setup, &grid).inspect(|_| _ = recorder.submit())
            };
            let found = ahead.compile_during(|| self.gpu.guard(find))?;
            let refusal = || Error::TooLarge("the scene has too much surface for occlusion; turn that off".into());
            self.memory.blockages = (found.ok_or_else(refusal)?, wanted);
        }
        Ok(())
    }

    /// Takes the next of `bands` and the memory for it. One that needs more than there is, is split first.
    pub(super) fn next_band(
        &mut self,
        setup: &Setup<'_>,
        bands: &mut Vec<Band>,
    ) -> Result<Option<(Band, Allowance)>, Error> {
        while let Some(band) = bands.pop() {
            if band.area() > self.capacity.band_pixels && band.can_split() {
                bands.extend(band.split(self.capacity.band_pixels));
                continue;
            }
            let room = self.capacity.allow(setup, band);
            match self.gpu.guard(|| self.memory.reserve(&self.gpu, setup, band, &room)) {
                Ok(Some(bytes)) => {
                    self.stats.device_bytes = self.stats.device_bytes.max(bytes);
                    return Ok(Some((band, room)));
                }
                Ok(None) if self.capacity.economise(band) => {}
                Ok(None) => {
                    let megabytes = self.memory.budget as f64 / 1e6;
                    let problem = format!("a budget of {megabytes} MB of device memory is too small for this picture");
                    return Err(Error::TooLarge(problem));
                }
                Err(error) => self.recover(error.into(), band)?,
            }
            bands.push(band);
        }
        Ok(None)
    }

    /// After the device has run out of memory, `band` can be tried again in parts. Any other error stays one.
    fn recover(&mut self, error: Error, band: Band) -> Result<(), Error> {
        if error != Error::Gpu(GpuError::OutOfMemory) {
            return Err(error);
        }
        self.gpu.guard(|| self.memory.release(&self.gpu))?;
        self.kernels.forget();
        if self.capacity.economise(band) { Ok(()) } else { Err(error) }
    }

    /// Submits the passes of one band, then what `copy` records, then a copy of the counters' peaks to `report`.
    pub(super) fn submit_band(
        &mut self,
        setup: &Setup<'_>,
        (band, room): &(Band, Allowance),
        report: &wgpu::Buffer,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) {
        let mut recorder = Recorder::new(&self.gpu, &self.kernels, self.profiling.then_some(&mut self.stats.passes));
        recorder.encoder().clear_buffer(&self.memory.peaks, 0, None);
        Passes::new(&mut recorder, &self.memory, setup, *band, room).record();
        copy(recorder.encoder(), &self.memory.tables.picture.0);
        recorder.encoder().copy_buffer_to_buffer(&self.memory.peaks, 0, report, 0, None);
        recorder.submit();
    }

    /// Draws every band until it is whole.
    pub(super) fn finish(&mut self, setup: &Setup<'_>, outlet: &mut impl Outlet) -> Result<(), Error> {
        self.stats = Stats::default();
        self.finish_bands(setup, outlet)
    }

    /// A band that has only a part of the glass needs the pictures behind it drawn first, once a frame. Has `draw` do
    /// that if it is due, and says whether it was.
    pub(super) fn look_behind_glass(
        &mut self,
        setup: &Setup<'_>,
        next @ (band, _): &(Band, Allowance),
        mut draw: impl FnMut(&mut Self, &Setup<'_>) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let is_due = |glass: &Glass| setup.behind == 0 && glass.shows_in(*band) && !glass.is_within(*band);
        let Some(glass) = setup.glass.filter(is_due) else { return Ok(false) };
        for nth in (1..=MOST_BENDS).rev() {
            self.submit_alone(setup, next, |passes| passes.wipe(&glass, nth))?;
            draw(self, &setup.behind_glass(glass, nth))?;
            self.submit_alone(setup, next, |passes| passes.shrink(&glass, nth))?;
        }
        Ok(true)
    }

    /// For passes that are no frame, and whose counters nobody reads.
    pub(super) fn submit_alone(
        &mut self,
        setup: &Setup<'_>,
        (band, room): &(Band, Allowance),
        record: impl FnOnce(&mut Passes<'_, '_>),
    ) -> Result<(), Error> {
        self.gpu.guard(|| {
            let mut recorder =
                Recorder::new(&self.gpu, &self.kernels, self.profiling.then_some(&mut self.stats.passes));
            record(&mut Passes::new(&mut recorder, &self.memory, setup, *band, room));
            recorder.submit();
            Ok(())
        })
    }

    fn finish_bands(&mut self, setup: &Setup<'_>, outlet: &mut impl Outlet) -> Result<(), Error> {
        let (mut bands, mut has_looked) = (self.gpu.clone().guard(|| self.begin(setup))?, false);
        while let Some(next @ (band, _)) = self.next_band(setup, &mut bands)? {
            if !has_looked && self.look_behind_glass(setup, &next, Self::finish_unseen)? {
                has_looked = true;
                bands.push(band);
                continue;
            }
            if !self.try_band(setup, &next, outlet).or_else(|error| self.recover(error, band).map(|()| false))? {
                self.stats.retries += 1;
                bands.push(band);
            }
        }
        Ok(())
    }

    /// For a frame whose pixels nobody takes, and which the statistics do not count.
    fn finish_unseen(&mut self, setup: &Setup<'_>) -> Result<(), Error> {
        struct Nowhere;
        impl Outlet for Nowhere {}
        let Stats { bands, spans, fragments, occupied_pixels, .. } = self.stats;
        self.finish_bands(setup, &mut Nowhere)?;
        self.stats = Stats { bands, spans, fragments, occupied_pixels, ..std::mem::take(&mut self.stats) };
        Ok(())
    }

    /// Whether the band came out whole, and the outlet has taken it.
    fn try_band(
        &mut self,
        setup: &Setup<'_>,
        next @ (band, room): &(Band, Allowance),
        outlet: &mut impl Outlet,
    ) -> Result<bool, Error> {
        let (gpu, report) = (self.gpu.clone(), self.report.clone());
        let peaks = gpu.guard(|| {
            let bytes = u64::from(band.pixels()) * u64::from(setup.pixel_bytes());
            let readback = outlet.reads_back().then(|| {
                self.memory.readback.reserve(&gpu, bytes);
                self.memory.readback.0.clone()
            });
            self.submit_band(setup, next, &report, |encoder, picture| match readback {
                Some(readback) => encoder.copy_buffer_to_buffer(picture, 0, &readback, 0, bytes),
                None => outlet.copy(encoder, picture, *band),
            });
            gpu.read(&report, report.size(), bytemuck::pod_read_unaligned::<Counts>)
        })?;
        if !self.capacity.learn(room, &peaks)? {
            return Ok(false);
        }
        gpu.guard(|| outlet.take(self, *band, &peaks))?;
        let peak = |counter: u32| u64::from(peaks[counter as usize]);
        self.capacity.pixels_drawn += u64::from(band.area());
        self.stats.bands += 1;
        self.stats.spans += peak(FILED) + peak(LAYERS);
        self.stats.fragments += peak(FRAGMENTS);
        self.stats.occupied_pixels += (peak(OPAQUE_SEGMENTS) + peak(LAYERED_SEGMENTS)) * u64::from(SEGMENT);
        Ok(true)
    }
}
