//! Frames into the caller's textures, which the caller does not wait for.

use super::band::Band;
use super::embedding::Report;
use super::error::Error;
use super::frame::Outlet;
use super::layout::{Counts, FAILED};
use super::renderer::Renderer;
use super::setup::{Purpose, Setup};
use super::upload::GpuScene;
use crate::gpu::{Gpu, GpuError};
use crate::scene::View;

/// The caller's textures for [`Renderer::draw`]: render attachments of the size that the view draws.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Target<'a> {
    /// Gets premultiplied colour: sRGB-encoded in an 8-bit or 10-bit format, linear in a float one.
    pub color: &'a wgpu::Texture,
    /// Gets the depth at each pixel's centre, from 0 at the camera's `near` to 1 at its `far` or where nothing is.
    pub depth: Option<&'a wgpu::Texture>,
}

impl<'a> Target<'a> {
    /// Colour alone.
    pub fn new(color: &'a wgpu::Texture) -> Self {
        Self { color, depth: None }
    }

    /// With depth too.
    #[must_use]
    pub fn with_depth(self, depth: &'a wgpu::Texture) -> Self {
        Self { depth: Some(depth), ..self }
    }

    fn check(&self, view: &View) -> Result<(), Error> {
        let [width, height] = view.drawn().size;
        for (name, texture, is_depth) in [("colour", Some(self.color), false), ("depth", self.depth, true)] {
            let Some(texture) = texture else { continue };
            let problem = if [texture.width(), texture.height()] != [width, height] {
                format!("is {}x{}, but the view draws {width}x{height}", texture.width(), texture.height())
            } else if !texture.usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
                "lacks the usage RENDER_ATTACHMENT".into()
            } else if texture.sample_count() > 1 {
                "is multisampled".into()
            } else if texture.format().has_depth_aspect() != is_depth {
                format!("has the format {:?}", texture.format())
            } else if is_depth && !view.camera.is_perspective() && view.camera.far.is_infinite() {
                "needs a finite `far` with an orthographic camera".into()
            } else {
                continue;
            };
            return Err(Error::Mismatch(format!("the {name} target {problem}")));
        }
        Ok(())
    }
}

/// How a [`Frame`] came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameStatus {
    /// The device is still at work.
    Pending,
    /// Everything was drawn.
    Whole,
    /// Memory ran out and the picture lacks geometry. The next frame gets more: draw again.
    Overflowed,
}

/// A frame that [`Renderer::draw`] has submitted.
#[derive(Debug)]
#[must_use = "a frame may have overflowed; ask for its status"]
pub struct Frame {
    gpu: Gpu,
    reports: Vec<Report>,
}

impl Frame {
    /// How the frame came out, as far as is known. Does not block.
    ///
    /// # Errors
    /// If the device was lost.
    pub fn status(&self) -> Result<FrameStatus, Error> {
        self.gpu.poll()?;
        let mut status = FrameStatus::Whole;
        for report in &self.reports {
            match report.get().cloned().transpose()? {
                None => return Ok(FrameStatus::Pending),
                Some(peaks) if peaks[FAILED as usize] != 0 => status = FrameStatus::Overflowed,
                Some(_) => {}
            }
        }
        Ok(status)
    }

    /// Blocks until the frame is done.
    ///
    /// # Errors
    /// If the device was lost.
    pub fn wait(&self) -> Result<FrameStatus, Error> {
        self.gpu.wait()?;
        // Another thread that polls the device may still be handing the reports over.
        self.reports.iter().for_each(|report| _ = report.wait());
        self.status()
    }
}

struct Blitting<F>(F);

impl<F: Fn(&mut wgpu::CommandEncoder, &wgpu::Buffer, Band)> Outlet for Blitting<F> {
    fn copy(&mut self, encoder: &mut wgpu::CommandEncoder, picture: &wgpu::Buffer, band: Band) {
        self.0(encoder, picture, band);
    }
}

impl Renderer {
    /// Submits a frame into the caller's textures.
    ///
    /// The first frame of a scene, size and settings is waited for, to learn how much memory it needs. Later ones are
    /// not, and one that needs much more than the last may overflow: its [`Frame`] then says so.
    ///
    /// # Errors
    /// If the view is not valid, the target does not fit it, or the device fails.
    pub fn draw(&mut self, scene: &GpuScene, view: &View, target: Target<'_>) -> Result<Frame, Error> {
        const KINDS_KEPT: usize = 8;
        let scene = &self.see(scene, view)?;
        let color = self.set_up(scene, view, Purpose::Picture)?;
        let depth = target.depth.map(|texture| (Setup::new(scene, view, Purpose::Data), texture));
        target.check(view)?;
        self.hear_reports()?;

        let kind = (scene.id, view.size, view.drawn(), view.settings.clone(), depth.is_some());
        let is_known = self.embedding.known.contains(&kind);
        let mut frame = Frame { gpu: self.gpu.clone(), reports: Vec::new() };
        for (setup, texture) in [(color, target.color)].iter().chain(&depth) {
            let gpu = &frame.gpu;
            let blit = gpu.guard(|| Ok::<_, Error>(self.blitter.prepare(gpu, &self.kernels, setup, texture)))?;
            if is_known {
                gpu.guard(|| self.submit_unwatched(setup, &blit, &mut frame.reports))?;
            } else {
                self.finish(setup, &mut Blitting(blit))?;
            }
        }
        if !is_known {
            self.embedding.known.insert(0, kind);
            self.embedding.known.truncate(KINDS_KEPT);
        }
        Ok(frame)
    }

    fn submit_unwatched(
        &mut self,
        setup: &Setup<'_>,
        blit: &dyn Fn(&mut wgpu::CommandEncoder, &wgpu::Buffer, Band),
        reports: &mut Vec<Report>,
    ) -> Result<(), Error> {
        let (mut bands, mut has_looked) = (self.begin(setup)?, false);
        while let Some(next @ (band, room)) = self.next_band(setup, &mut bands)? {
            let unseen = |this: &mut Self, behind: &Setup<'_>| this.submit_unwatched(behind, &|_, _, _| {}, reports);
            if !has_looked && self.look_behind_glass(setup, &next, unseen)? {
                has_looked = true;
                bands.push(band);
                continue;
            }
            let buffer = self.gpu.readback_buffer(size_of::<Counts>() as u64);
            self.submit_band(setup, &next, &buffer, |encoder, picture| blit(encoder, picture, band));
            let report = Report::default();
            reports.push(report.clone());
            self.embedding.unheard.push((room, report.clone()));
            buffer.clone().map_async(wgpu::MapMode::Read, .., move |mapped| {
                let bytes = mapped.ok().and_then(|()| buffer.get_mapped_range(..).ok());
                let peaks = bytes.map(|bytes| bytemuck::pod_read_unaligned(&bytes));
                _ = report.set(peaks.ok_or_else(|| GpuError::Lost("a frame's report did not arrive".into())));
            });
        }
        Ok(())
    }

    fn hear_reports(&mut self) -> Result<(), Error> {
        self.gpu.poll()?;
        let heard: Vec<_> = self.embedding.unheard.extract_if(.., |(_, report)| report.get().is_some()).collect();
        for (room, report) in heard {
            self.capacity.learn(&room, report.wait().as_ref().map_err(Clone::clone)?)?;
        }
        Ok(())
    }
}
