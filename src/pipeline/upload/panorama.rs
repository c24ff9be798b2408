//! A panorama, blurred level by level for ever rougher surfaces.

use std::f32::consts::{PI, TAU};

use glam::Vec4;
use rayon::prelude::*;

use super::background::{LONGEST_SIDE, light_texture, write_level};
use super::levels::overlaps;
use crate::gpu::Gpu;
use crate::pipeline::layout::{PANORAMA_CURVE, PANORAMA_LEVELS};
use crate::scene::Picture;

/// Of the last level that is not blurred. The roughest, which also gives the diffuse light, is then 32 wide.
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
fn enlarge(picture: &[Vec4], [width, height]: [u32; 2], wanted: u32) -> Sky {
    let cell = |x: f32, y: f32| {
        picture[(y.max(0.0) as u32).min(height - 1) as usize * width as usize + x.rem_euclid(width as f32) as usize]
    };
    let smoothed = |index: u32| {
        let x = ((index % wanted) as f32 + 0.5) * width as f32 / wanted as f32 - 0.5;
        let y = ((index / wanted) as f32 + 0.5) * height as f32 / (wanted / 2) as f32 - 0.5;
        let across = |row: f32| cell(x.floor(), row).lerp(cell(x.floor() + 1.0, row), x - x.floor());
        across(y.floor()).lerp(across(y.floor() + 1.0), y - y.floor())
    };
    Sky { width: wanted as usize, cells: (0..wanted * wanted / 2).into_par_iter().map(smoothed).collect() }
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
    let Some((picture, mean)) = panorama else {
        return light_texture(gpu, "panorama", [2, 1], 1).create_view(&Default::default());
    };
    let size = picture.size();
    let full = size[0].clamp(WIDTH, LONGEST_SIDE).next_power_of_two();
    let sharper = (full / WIDTH).ilog2();
    let texture = light_texture(gpu, "panorama", [full, full / 2], sharper + PANORAMA_LEVELS);
    let clean = |value: f32| if value.is_finite() && mean > 0.0 { value.max(0.0) / mean } else { 0.0 };
    let cells: Vec<Vec4> = picture.to_linear().par_iter().map(|pixel| pixel.map(clean).into()).collect();
    let mut sky = match size {
        _ if size == [full, full / 2] => Sky { width: full as usize, cells },
        [width, _] if width < full => enlarge(&cells, size, full),
        _ => resize(&cells, size, full),
    };
    for level in 0..texture.mip_level_count() {
        let roughness = (level.saturating_sub(sharper) as f32 / (PANORAMA_LEVELS - 1) as f32).powf(PANORAMA_CURVE);
        let blurred = (level > sharper).then(|| blur(&sky, roughness * roughness));
        write_level(gpu, &texture, level, blurred.as_ref().unwrap_or(&sky.cells));
        let width = full >> level;
        sky = resize(&sky.cells, [width, width / 2], width / 2);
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
