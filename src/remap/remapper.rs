//! Showing an address map with new sources.

use std::sync::mpsc::{Receiver, channel};

use half::f16;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::band::Band;
use super::cells::texture_descriptor;
use super::error::RemapError;
use super::feed::{Feed, Input};
use super::map::{AddressMap, named};
use crate::gpu::{Constants, Gpu, GpuError, Kernels, Recorder};
use crate::pipeline::{Renderer, tone_number};
use crate::scene::{Filtering, Fit, Picture, Precision};

/// An [`AddressMap`] on a device, with what each of its live materials shows.
///
/// Materials go by their names, and `*` stands for all. One that is given nothing looks as it did in the scene.
#[derive(Debug)]
pub struct Remapper {
    gpu: Gpu,
    size: [u32; 2],
    precision: Precision,
    kernels: Kernels,
    constants: Constants,
    feeds: Vec<Feed>,
    bands: Vec<Band>,
    texture: Option<wgpu::Texture>,
    /// Readback buffers that no [`PendingPicture`] holds; one for each band in a set.
    spare: Vec<Vec<wgpu::Buffer>>,
}

/// A picture that the device is still making. [`Remapper::finish`] waits for it.
#[derive(Debug)]
#[must_use = "pass it to `Remapper::finish`"]
pub struct PendingPicture {
    submission: Option<wgpu::SubmissionIndex>,
    buffers: Vec<wgpu::Buffer>,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
    /// Tells the remapper that made it.
    first_band: wgpu::Buffer,
}

impl Remapper {
    /// Takes a map to the renderer's device, to make pictures of that kind of pixels.
    ///
    /// # Errors
    /// If the device fails or runs out of memory.
    pub fn new(renderer: &Renderer, map: &AddressMap, precision: Precision) -> Result<Self, RemapError> {
        let gpu = renderer.gpu().clone();
        Ok(Self {
            size: map.size,
            precision,
            kernels: renderer.kernels.clone(),
            constants: Constants::default()
                .number("TONE", tone_number(map.tone_map))
                .flag("SHARP", map.filter == Filtering::Sharp)
                .number("ANISOTROPY", map.anisotropy),
            feeds: map.materials.iter().map(Feed::new).collect(),
            bands: gpu.guard(|| Band::split(&gpu, map, precision))?,
            texture: None,
            spare: Vec::new(),
            gpu,
        })
    }

    /// Shows a picture of any size on a material. By its own alpha, it lies over the base colour.
    ///
    /// # Errors
    /// If no live material has that name, or it has no texture coordinates.
    pub fn set_picture(&mut self, material: &str, picture: &Picture, fit: Fit) -> Result<(), RemapError> {
        self.set_input(material, &Input::Picture(picture.clone(), fit))
    }

    /// Shows a texture of the same device on a material. Each frame reads it anew.
    ///
    /// Its alpha is straight. `Rgba8Unorm`, `Bgra8Unorm` and `Rgb10a2Unorm` are taken to hold sRGB values; other
    /// formats are taken as they sample.
    ///
    /// # Errors
    /// As for [`Remapper::set_picture`], and if the texture is not a plain 2D colour texture with `TEXTURE_BINDING`.
    pub fn set_texture(&mut self, material: &str, texture: &wgpu::Texture, fit: Fit) -> Result<(), RemapError> {
        let floats = matches!(texture.format().sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
        let flat = texture.dimension() == wgpu::TextureDimension::D2 && texture.depth_or_array_layers() == 1;
        if !(floats && flat && texture.sample_count() == 1 && texture.usage().contains(TextureUsages::TEXTURE_BINDING))
        {
            let needs = "a source must be a 2D colour texture of one layer and one sample, with TEXTURE_BINDING";
            return Err(RemapError::Unfit(needs.into()));
        }
        self.set_input(material, &Input::Texture(texture.clone(), fit))
    }

    /// Gives a material another base colour, in linear light. It shows where no source does.
    ///
    /// # Errors
    /// If no live material has that name.
    pub fn set_color(&mut self, material: &str, color: [f32; 3]) -> Result<(), RemapError> {
        self.named(material)?.into_iter().for_each(|index| self.feeds[index].set_color(color));
        Ok(())
    }

    /// Has the grey level of a material's source pick from linear colours, which are evenly spaced from black to white
    /// and blended between. With no colours, the source shows as it is again.
    ///
    /// # Errors
    /// If no live material has that name.
    pub fn set_table(&mut self, material: &str, colors: &[[f32; 3]]) -> Result<(), RemapError> {
        self.named(material)?.into_iter().for_each(|index| self.feeds[index].set_table(colors));
        Ok(())
    }

    /// Makes a picture in memory.
    ///
    /// # Errors
    /// If the device fails.
    pub fn render_image(&mut self) -> Result<Picture, RemapError> {
        let pending = self.start()?;
        self.finish(pending)
    }

    /// Starts a picture and returns at once, so that the next sources can be set while the device works.
    ///
    /// # Errors
    /// If the device fails.
    pub fn start(&mut self) -> Result<PendingPicture, RemapError> {
        let (gpu, kernels) = (self.gpu.clone(), self.kernels.clone());
        gpu.guard(|| {
            let readback = |band: &Band| {
                let (size, usage) = (band.picture.size(), BufferUsages::MAP_READ | BufferUsages::COPY_DST);
                let label = Some("remap readback");
                gpu.device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false })
            };
            let buffers = self.spare.pop().unwrap_or_else(|| self.bands.iter().map(readback).collect());
            let mut recorder = Recorder::new(&gpu, &kernels, None);
            self.record_frame(&mut recorder);
            let (tell, mapped) = channel();
            for (band, buffer) in self.bands.iter().zip(&buffers) {
                recorder.encoder().copy_buffer_to_buffer(&band.picture, 0, buffer, 0, None);
                let tell = tell.clone();
                recorder
                    .encoder()
                    .map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., move |result| drop(tell.send(result)));
            }
            let first_band = self.bands[0].picture.clone();
            Ok(PendingPicture { submission: recorder.submit(), buffers, mapped, first_band })
        })
    }

    /// Waits for a picture that [`Remapper::start`] began, and for none that began later.
    ///
    /// # Errors
    /// If another remapper started it, or the device fails.
    pub fn finish(&mut self, pending: PendingPicture) -> Result<Picture, RemapError> {
        if pending.first_band != self.bands[0].picture {
            return Err(RemapError::Unfit("the picture was started by another remapper".into()));
        }
        let wait = wgpu::PollType::Wait { submission_index: pending.submission, timeout: None };
        self.gpu.device.poll(wait).map_err(lost)?;
        pending.mapped.iter().try_for_each(|result| result.map_err(lost))?;
        let picture = match self.precision {
            Precision::Srgb8 => Picture::from_srgb8(self.size, self.read(&pending.buffers)?),
            Precision::Linear => {
                let halves: Vec<[f16; 4]> = self.read(&pending.buffers)?;
                Picture::from_linear(self.size, halves.iter().map(|pixel| pixel.map(f16::to_f32)).collect())
            }
        };
        self.spare.push(pending.buffers);
        Ok(picture?)
    }

    /// Submits a frame that stays on the device, and does not wait for it.
    ///
    /// Every call returns the same texture, to sample or copy from, with straight alpha: `Rgba8Unorm` that holds sRGB
    /// values, or `Rgba16Float`.
    ///
    /// # Errors
    /// If the map is larger than a texture can be, or the device fails.
    pub fn draw(&mut self) -> Result<wgpu::Texture, RemapError> {
        let (gpu, kernels) = (self.gpu.clone(), self.kernels.clone());
        let most = gpu.device.limits().max_texture_dimension_2d;
        if self.size[0].max(self.size[1]) > most {
            return Err(crate::Error::TooLarge(format!("a texture holds at most {most} pixels a side")).into());
        }
        let (format, bytes) = match self.precision {
            Precision::Srgb8 => (TextureFormat::Rgba8Unorm, 4),
            Precision::Linear => (TextureFormat::Rgba16Float, 8),
        };
        gpu.guard(|| {
            let mut recorder = Recorder::new(&gpu, &kernels, None);
            self.record_frame(&mut recorder);
            let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
            let filled = self.texture.is_some();
            let new = || gpu.device.create_texture(&texture_descriptor(self.size, format, usage));
            let texture = self.texture.get_or_insert_with(new);
            for band in &self.bands {
                let [columns, rows] = if filled { band.live.clone() } else { [0..self.size[0], band.rows.clone()] };
                let first = rows.start.saturating_sub(band.rows.start) * band.pitch + columns.start;
                let layout = wgpu::TexelCopyBufferLayout {
                    offset: u64::from(first * bytes),
                    bytes_per_row: Some(band.pitch * bytes),
                    rows_per_image: None,
                };
                let origin = wgpu::Origin3d { x: columns.start, y: rows.start, z: 0 };
                recorder.encoder().copy_buffer_to_texture(
                    wgpu::TexelCopyBufferInfo { buffer: &band.picture, layout },
                    wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                    wgpu::Extent3d { width: columns.len() as u32, height: rows.len() as u32, depth_or_array_layers: 1 },
                );
            }
            recorder.submit();
            Ok(texture.clone())
        })
    }

    fn named(&self, material: &str) -> Result<Vec<usize>, RemapError> {
        named(self.feeds.iter().map(|feed| &feed.material), material)
    }

    fn set_input(&mut self, material: &str, input: &Input) -> Result<(), RemapError> {
        let mut found = self.named(material)?;
        found.retain(|&index| self.feeds[index].material.surface.aspect.is_some());
        if found.is_empty() {
            let why = format!("material {material:?} has no texture coordinates, so it takes only a colour");
            return Err(RemapError::Unfit(why));
        }
        found.into_iter().for_each(|index| self.feeds[index].set_input(input.clone()));
        Ok(())
    }

    /// A frame: the sources that changed go to the device, and each band looks them up.
    fn record_frame(&mut self, recorder: &mut Recorder<'_>) {
        let mut sources = Vec::new();
        for (material, feed) in self.feeds.iter_mut().enumerate() {
            let fit = |size| self.bands.iter_mut().map(|band| band.fit_source(material, size)).fold(0.0, f32::max);
            sources.push(feed.cells(recorder, fit));
        }
        self.bands.iter().for_each(|band| band.draw(recorder, &self.constants, &sources));
    }

    /// The pixels of mapped buffers, without their rows' padding.
    fn read<T: bytemuck::Pod>(&self, buffers: &[wgpu::Buffer]) -> Result<Vec<T>, GpuError> {
        let [width, height] = self.size.map(|side| side as usize);
        let mut pixels = Vec::with_capacity(width * height);
        for (band, buffer) in self.bands.iter().zip(buffers) {
            let bytes = buffer.get_mapped_range(..).map_err(lost)?;
            let rows = bytemuck::cast_slice::<u8, T>(&bytes).chunks(band.pitch as usize);
            rows.for_each(|row| pixels.extend_from_slice(&row[..width]));
            drop(bytes);
            buffer.unmap();
        }
        Ok(pixels)
    }
}

fn lost(cause: impl std::fmt::Display) -> GpuError {
    GpuError::Lost(cause.to_string())
}
