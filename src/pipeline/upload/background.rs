//! A picture behind the scene, to the device.

use glam::Vec4;
use rayon::prelude::*;

use super::levels::overlaps;
use crate::gpu::Gpu;
use crate::scene::Picture;

/// WebGPU's default limit.
pub(super) const LONGEST_SIDE: u32 = 8192;

/// A texture of light with so many levels.
pub(super) fn light_texture(gpu: &Gpu, label: &str, [width, height]: [u32; 2], levels: u32) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: levels,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba16Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

pub(super) fn write_level(gpu: &Gpu, texture: &wgpu::Texture, level: u32, cells: &[Vec4]) {
    let size = texture.size().mip_level_size(level, wgpu::TextureDimension::D2);
    let halves = cells.par_iter().map(|cell| cell.to_array().map(|value| half::f16::from_f32(value.min(65504.0))));
    gpu.queue.write_texture(
        wgpu::TexelCopyTextureInfo { mip_level: level, ..texture.as_image_copy() },
        bytemuck::cast_slice(&halves.collect::<Vec<_>>()),
        wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(size.width * 8), rows_per_image: None },
        size,
    );
}

fn halved(cells: &[Vec4], [width, height]: [u32; 2]) -> (Vec<Vec4>, [u32; 2]) {
    let size = [width, height].map(|side| (side / 2).max(1));
    let cell = |index: u32| {
        let across = |(row, share): (usize, f32)| {
            let columns = overlaps(index % size[0], width, size[0]);
            columns.map(|(column, part)| cells[row * width as usize + column] * part).sum::<Vec4>() * share
        };
        overlaps(index / size[0], height, size[1]).map(across).sum()
    };
    ((0..size[0] * size[1]).into_par_iter().map(cell).collect(), size)
}

/// Premultiplied, with all its levels. One that is too large for the device loses the first of them.
pub(super) fn upload(gpu: &Gpu, picture: &Picture) -> wgpu::TextureView {
    let clean = |pixel: &[f32; 4]| {
        let [r, g, b, a] = pixel.map(|value| if value.is_finite() { value.max(0.0) } else { 0.0 });
        Vec4::new(r, g, b, 1.0) * a.min(1.0)
    };
    let (mut cells, mut size) = (picture.to_linear().iter().map(clean).collect::<Vec<_>>(), picture.size());
    while size[0].max(size[1]) > LONGEST_SIDE {
        (cells, size) = halved(&cells, size);
    }
    let texture = light_texture(gpu, "background", size, size[0].max(size[1]).ilog2() + 1);
    for level in 0..texture.mip_level_count() {
        write_level(gpu, &texture, level, &cells);
        (cells, size) = halved(&cells, size);
    }
    texture.create_view(&Default::default())
}
