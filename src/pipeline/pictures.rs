//! Whole pictures and data passes: into memory, or into a texture.

use super::band::Band;
use super::error::Error;
use super::frame::Outlet;
use super::layout::{Counts, DataPixel};
use super::renderer::Renderer;
use super::setup::Purpose;
use super::upload::GpuScene;
use crate::scene::{DataPasses, Picture, Precision, Region, View};

/// Hands each row of each band to a function, with the index in the region of its first pixel.
pub(super) struct Lines<P, F> {
    region: Region,
    row: F,
    pixel: std::marker::PhantomData<P>,
}

impl<P: bytemuck::Pod, F: FnMut(usize, &[P])> Lines<P, F> {
    pub fn new(region: Region, row: F) -> Self {
        Self { region, row, pixel: std::marker::PhantomData }
    }
}

impl<P: bytemuck::Pod, F: FnMut(usize, &[P])> Outlet for Lines<P, F> {
    fn reads_back(&self) -> bool {
        true
    }

    fn take(&mut self, renderer: &mut Renderer, band: Band, _: &Counts) -> Result<(), Error> {
        let (gpu, bytes) = (&renderer.gpu, u64::from(band.pixels()) * size_of::<P>() as u64);
        let Region { origin: [left, top], size: [width, height] } = band.within(self.region);
        Ok(gpu.read(&renderer.memory.readback.0, bytes, |bytes| {
            let rows = bytemuck::cast_slice::<u8, P>(bytes).chunks(band.stride() as usize);
            for (y, row) in (top..top + height).zip(rows.skip((top - band.start[1]) as usize)) {
                let [x, y] = [left - self.region.origin[0], y - self.region.origin[1]].map(|at| at as usize);
                (self.row)(
                    y * self.region.size[0] as usize + x,
                    &row[(left - band.start[0]) as usize..][..width as usize],
                );
            }
        })?)
    }
}

/// One value for each pixel of the region, or an error if the host has no room for them.
pub(super) fn pixels_of<T: Clone>(region: Region, value: T) -> Result<Vec<T>, Error> {
    let [width, height] = region.size;
    let (mut pixels, count) = (Vec::new(), width as usize * height as usize);
    let refusal = |_| Error::TooLarge(format!("there is not enough memory for {width}x{height} pixels"));
    pixels.try_reserve_exact(count).map_err(refusal)?;
    pixels.resize(count, value);
    Ok(pixels)
}

/// Widens a row of half floats into `pixels`, from `at` on.
pub(super) fn widen(pixels: &mut [[f32; 4]], at: usize, row: &[[half::f16; 4]]) {
    pixels[at..].iter_mut().zip(row).for_each(|(pixel, halves)| *pixel = halves.map(f32::from));
}

struct ToTexture<'a> {
    texture: &'a wgpu::Texture,
    region: Region,
    pixel_bytes: u32,
}

impl Outlet for ToTexture<'_> {
    fn copy(&mut self, encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer, band: Band) {
        let Region { origin: [x, y], size: [width, height] } = band.within(self.region);
        let offset = (((y - band.start[1]) * band.stride() + x - band.start[0]) * self.pixel_bytes).into();
        let layout = wgpu::TexelCopyBufferLayout {
            offset,
            bytes_per_row: Some(band.stride() * self.pixel_bytes),
            rows_per_image: None,
        };
        let origin = wgpu::Origin3d { x: x - self.region.origin[0], y: y - self.region.origin[1], z: 0 };
        encoder.copy_buffer_to_texture(
            wgpu::TexelCopyBufferInfo { buffer, layout },
            wgpu::TexelCopyTextureInfo { origin, ..self.texture.as_image_copy() },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
    }
}

impl Renderer {
    /// Draws a picture of any size into memory. It never lacks geometry, and device memory stays bounded.
    ///
    /// # Errors
    /// If the view is not valid, or the device fails.
    pub fn render_image(&mut self, scene: &GpuScene, view: &View) -> Result<Picture, Error> {
        let scene = &self.see(scene, view)?;
        let (setup, region) = (self.set_up(scene, view, Purpose::Picture)?, view.drawn());
        Ok(if view.settings.precision == Precision::Linear {
            let mut pixels = pixels_of(region, [0.0; 4])?;
            self.finish(&setup, &mut Lines::new(region, |at, row: &[_]| widen(&mut pixels, at, row)))?;
            Picture::from_linear(region.size, pixels)?
        } else {
            let mut pixels = pixels_of(region, [0; 4])?;
            self.finish(
                &setup,
                &mut Lines::new(region, |at, row: &[_]| pixels[at..][..row.len()].copy_from_slice(row)),
            )?;
            Picture::from_srgb8(region.size, pixels)?
        })
    }

    /// Draws a whole picture, waits for it, and leaves it on the device, with straight alpha: `Rgba8Unorm` that holds
    /// sRGB values and can be viewed as `Rgba8UnormSrgb`, or `Rgba16Float`. The next such frame may overwrite it.
    ///
    /// # Errors
    /// If the view is not valid or is larger than the device's textures, or the device fails.
    pub fn render_texture(&mut self, scene: &GpuScene, view: &View) -> Result<wgpu::Texture, Error> {
        let scene = &self.see(scene, view)?;
        let (setup, region) = (self.set_up(scene, view, Purpose::Picture)?, view.drawn());
        let ([width, height], most) = (region.size, self.gpu.device.limits().max_texture_dimension_2d);
        if width.max(height) > most {
            return Err(Error::TooLarge(format!("a texture has at most {most} pixels a side; use `render_image`")));
        }
        let linear = view.settings.precision == Precision::Linear;
        let descriptor = wgpu::TextureDescriptor {
            label: Some("picture"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: if linear { wgpu::TextureFormat::Rgba16Float } else { wgpu::TextureFormat::Rgba8Unorm },
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::COPY_DST,
            view_formats: if linear { &[] } else { &[wgpu::TextureFormat::Rgba8UnormSrgb] },
            texture_binding_view_dimension: None,
        };
        let fits = |texture: &wgpu::Texture| (texture.size(), texture.format()) == (descriptor.size, descriptor.format);
        let texture = match self.texture.take().filter(fits) {
            Some(texture) => texture,
            None => self.gpu.guard(|| Ok::<_, Error>(self.gpu.device.create_texture(&descriptor)))?,
        };
        self.finish(&setup, &mut ToTexture { texture: &texture, region, pixel_bytes: setup.pixel_bytes() })?;
        Ok(self.texture.insert(texture).clone())
    }

    /// Finds depth, normals, ids and texture coordinates at each pixel's centre.
    ///
    /// # Errors
    /// If the view is not valid, or the device fails.
    pub fn render_data(&mut self, scene: &GpuScene, view: &View) -> Result<DataPasses, Error> {
        let scene = &self.see(scene, view)?;
        let (setup, region) = (self.set_up(scene, view, Purpose::Data)?, view.drawn());
        let mut data = DataPasses {
            size: region.size,
            depth: pixels_of(region, f32::INFINITY)?,
            normals: pixels_of(region, [0.0; 3])?,
            ids: pixels_of(region, 0)?,
            uvs: pixels_of(region, [0.0; 2])?,
        };
        let take = |first: usize, row: &[DataPixel]| {
            for (at, pixel) in (first..).zip(row).filter(|(_, pixel)| pixel.id != 0) {
                (data.normals[at], data.depth[at]) = (pixel.normal, pixel.depth);
                (data.uvs[at], data.ids[at]) = (pixel.uv, pixel.id);
            }
        };
        self.finish(&setup, &mut Lines::new(region, take))?;
        Ok(data)
    }
}
