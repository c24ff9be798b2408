//! A panorama, blurred level by level for ever rougher surfaces.

use std::f32::consts::{PI, TAU};

use glam::Vec4;
use rayon::prelude::*;

use super::levels::overlaps;
use crate::gpu::Gpu;
use crate::pipeline::layout::{PANORAMA_CURVE, PANORAMA_LEVELS};
use crate::scene::Picture;

/// Of the sharpest level. The roughest, which also gives the diffuse light, is then 32 wide.
const WIDTH: u32 = 1024;
/// The part of its peak at which a lobe is cut off.
const TAIL: f32 = 1e-3;

/// Twice as wide as high.
struct Sky {
    width: usize,
    cells: Vec<Vec4>,
}

/// The angle from the zenith of a row's middle.
fn zenith_angle(row: usize, height: usize) -> f32 {
    (row as f32 + 0.5) / height as f32 * PI
}

/// The mean by solid angle.
fn resize(cells: &[Vec4], [from_width, from_height]: [u32; 2], width: u32) -> Sky {
    let row = |y: u32| {
        (0..width).map(move |x| {
            let (mut sum, mut area) = (Vec4::ZERO, 0.0);
            for (row, height) in overlaps(y, from_height, width / 2) {
                let ring = height * zenith_angle(row, from_height as usize).sin();
                for (column, share) in overlaps(x, from_width, width) {
                    sum += cells[row * from_width as usize + column] * (ring * share);
                    area += ring * share;
                }
            }
            sum / area
        })
    };
    Sky { width: width as usize, cells: (0..width / 2).into_par_iter().flat_map_iter(row).collect() }
}

/// A small picture is smoothed between its cells, like a texture.
fn enlarge(picture: &[Vec4], [width, height]: [u32; 2]) -> Sky {
    let cell = |x: f32, y: f32| {
        picture[(y.max(0.0) as u32).min(height - 1) as usize * width as usize + x.rem_euclid(width as f32) as usize]
    };
    let smoothed = |index: u32| {
        let x = ((index % WIDTH) as f32 + 0.5) * width as f32 / WIDTH as f32 - 0.5;
        let y = ((index / WIDTH) as f32 + 0.5) * height as f32 / (WIDTH / 2) as f32 - 0.5;
        let across = |row: f32| cell(x.floor(), row).lerp(cell(x.floor() + 1.0, row), x - x.floor());
        across(y.floor()).lerp(across(y.floor() + 1.0), y - y.floor())
    };
    Sky { width: WIDTH as usize, cells: (0..WIDTH * WIDTH / 2).map(smoothed).collect() }
}

/// A lobe looks the same from every cell of a row, so its taps are found once for each.
fn blur(sky: &Sky, alpha: f32) -> Vec<Vec4> {
    let (width, height, alpha2) = (sky.width, sky.width / 2, alpha * alpha);
    let turns: Vec<f32> = (0..width).map(|x| (x as f32 / width as f32 * TAU).cos()).collect();
    let lobe = |cosine: f32| cosine.max(0.0) * (alpha2 / ((1.0 + cosine) / 2.0 * (alpha2 - 1.0) + 1.0)).powi(2);
    let row = |y: usize| {
        let here = zenith_angle(y, height);
        let (mut sums, mut total) = (vec![Vec4::ZERO; width], 0.0);
        for (row, cells) in sky.cells.chunks(width).enumerate() {
            let there = zenith_angle(row, height);
            let (level, ring) = (here.cos() * there.cos(), here.sin() * there.sin());
            if lobe(level + ring) < TAIL {
                continue;
            }
            for (turn, weight) in
                turns.iter().map(|turn| lobe(level + ring * turn)).enumerate().filter(|(_, w)| *w >= TAIL)
            {
                let weight = weight * there.sin();
                let (before, after) = cells.split_at(turn);
                let (first, second) = sums.split_at_mut(after.len());
                first.iter_mut().zip(after).for_each(|(sum, cell)| *sum += *cell * weight);
                second.iter_mut().zip(before).for_each(|(sum, cell)| *sum += *cell * weight);
                total += weight;
            }
        }
        sums.into_iter().map(move |sum| sum / total)
    };
    (0..height).into_par_iter().flat_map_iter(row).collect()
}

/// Holds radiance over `mean`, so that a sky in any unit fits half floats. With no picture, one black cell.
pub(super) fn upload(gpu: &Gpu, panorama: Option<(&Picture, f32)>) -> wgpu::TextureView {
    let extent = |width: u32| wgpu::Extent3d { width, height: width / 2, depth_or_array_layers: 1 };
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("panorama"),
        size: extent(if panorama.is_some() { WIDTH } else { 2 }),
        mip_level_count: if panorama.is_some() { PANORAMA_LEVELS } else { 1 },
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba16Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    if let Some((picture, mean)) = panorama {
        let clean = |value: f32| if value.is_finite() && mean > 0.0 { value.max(0.0) / mean } else { 0.0 };
        let cells: Vec<Vec4> = picture.to_linear().iter().map(|pixel| pixel.map(clean).into()).collect();
        let size = picture.size();
        let mut sky = if size[0] < WIDTH { enlarge(&cells, size) } else { resize(&cells, size, WIDTH) };
        for level in 0..PANORAMA_LEVELS {
            let width = WIDTH >> level;
            let roughness = (level as f32 / (PANORAMA_LEVELS - 1) as f32).powf(PANORAMA_CURVE);
            let blurred = if level == 0 { sky.cells.clone() } else { blur(&sky, roughness * roughness) };
            let halves =
                blurred.iter().map(|cell| cell.to_array().map(|value| half::f16::from_f32(value.min(65504.0))));
            gpu.queue.write_texture(
                wgpu::TexelCopyTextureInfo { mip_level: level, ..texture.as_image_copy() },
                bytemuck::cast_slice(&halves.collect::<Vec<_>>()),
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(width * 8), rows_per_image: None },
                extent(width),
            );
            sky = resize(&sky.cells, [width, width / 2], width / 2);
        }
    }
    texture.create_view(&Default::default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roughest_blur_of_a_lit_upper_half_is_lambertian() {
        let cells = (0..64 * 32).map(|index| Vec4::splat(f32::from(index < 64 * 16))).collect();
        for (y, row) in blur(&Sky { width: 64, cells }, 1.0).chunks(64).enumerate() {
            assert!((row[5].x - (1.0 + zenith_angle(y, 32).cos()) / 2.0).abs() < 2e-3);
        }
    }
}
