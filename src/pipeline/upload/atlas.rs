//! All of a scene's maps in one texture, so that any number of them fit WebGPU's default limits.

use rayon::prelude::*;

use super::levels::{Level, Recipe};
use super::packing::{PAGE_SIDE, Packing, pack};
use super::{alphas, clearance};
use crate::gpu::{Gpu, GpuError, Table};
use crate::pipeline::layout::{Halves, MapWord, NONE};
use crate::scene::Picture;

/// A map needs a border of one cell on its page.
const LONGEST_SIDE: u32 = PAGE_SIDE - 2;
/// A gibibyte, which is the largest texture that lavapipe makes.
const MOST_CELLS: u64 = 250 << 20;
/// Maps are prepared side by side until they come to this many cells.
const BATCH_CELLS: u64 = 16 << 20;
/// A map of so many cells does not wait for others.
const SENT_AT_ONCE: u32 = 1 << 18;

#[derive(Debug)]
struct Map {
    recipe: Recipe,
    size: [u32; 2],
    /// The corner and page of the full picture, and of the column of smaller levels.
    places: [[u32; 3]; 2],
    /// Among the tiles of alphas, if it is a cut-out or blended.
    first_tile: Option<u32>,
}

#[derive(Debug)]
pub(crate) struct Atlas {
    texture: wgpu::Texture,
    /// Decodes sRGB.
    pub colors: wgpu::TextureView,
    pub data: wgpu::TextureView,
    pub alphas: Table,
    maps: Vec<Map>,
}

/// How far below the column's top a level starts; `texture.wgsl` finds the same.
fn level_offset(height: u32, level: u32) -> u32 {
    height - (height >> (level - 1)) + 3 * (level - 1)
}

fn arrange(recipes: &[Recipe], sizes: &[[u32; 2]]) -> Packing {
    let rectangles = recipes.iter().zip(sizes).flat_map(|(recipe, &[width, height])| {
        let last = recipe.last_level([width, height]);
        let column = if last == 0 { [0, 0] } else { [(width / 2).max(1) + 2, level_offset(height, last + 1)] };
        [[width + 2, height + 2], column]
    });
    pack(&rectangles.collect::<Vec<_>>())
}

/// The largest size of that shape with no side above `longest`, and room on a page for its column of levels.
fn fitted([width, height]: [u32; 2], longest: u32) -> [u32; 2] {
    let scale = (f64::from(longest) / f64::from(width)).min(f64::from(longest.min(PAGE_SIDE - 40)) / f64::from(height));
    [width, height].map(|side| ((f64::from(side) * scale.min(1.0)).round() as u32).max(1))
}

impl Atlas {
    /// Its cells are yet to be written.
    pub(super) fn new(gpu: &Gpu, recipes: Vec<Recipe>, pictures: &[Picture], warnings: &mut Vec<String>) -> Self {
        let mut longest = LONGEST_SIDE;
        let (sizes, packing) = loop {
            let size_of = |recipe: &Recipe| match fitted(pictures[recipe.picture].size(), longest) {
                size if recipe.is_clearance => clearance::size_for(size),
                size => size,
            };
            let sizes: Vec<_> = recipes.iter().map(size_of).collect();
            let packing = arrange(&recipes, &sizes);
            if packing.cells() <= MOST_CELLS || longest == 1 {
                break (sizes, packing);
            }
            longest = longest.next_power_of_two() / 2;
        };
        for (recipe, &[width, height]) in recipes.iter().zip(&sizes).filter(|(recipe, _)| !recipe.is_clearance) {
            let (index, [w, h]) = (recipe.picture, pictures[recipe.picture].size());
            let warning = format!("texture {index} is reduced from {w}x{h} to {width}x{height} to fit on the device");
            if [w, h] != [width, height] && !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }

        // One kind of size for every scene, or lavapipe would compile the shaders again. See `Table::new`.
        let [width, height] = [0, 1].map(|axis| (packing.size[axis].max(2) | 1).min(PAGE_SIDE));
        let pages = packing.size[2];
        let texture = gpu.uncleared_texture(&wgpu::TextureDescriptor {
            label: Some("atlas"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: pages },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[wgpu::TextureFormat::Rgba8UnormSrgb],
            texture_binding_view_dimension: None,
        });
        let dimension = Some(wgpu::TextureViewDimension::D2Array);
        let view =
            |format| texture.create_view(&wgpu::TextureViewDescriptor { format, dimension, ..Default::default() });
        let places = packing.places.chunks(2).map(|pair| [pair[0], pair[1]]);
        let (mut maps, mut tiles, mut alphas) = (Vec::new(), 0, Table::entries(gpu));
        for ((recipe, size), places) in recipes.into_iter().zip(sizes).zip(places) {
            let first_tile = (recipe.weighs_colors() && !recipe.is_clearance).then_some(tiles);
            tiles += first_tile.map_or(0, |_| alphas::first_tile(size, recipe.last_level(size) + 1));
            maps.push(Map { recipe, size, places, first_tile });
        }
        alphas.reserve_uncleared(gpu, tiles);
        let (colors, data) = (view(Some(wgpu::TextureFormat::Rgba8UnormSrgb)), view(None));
        Self { texture, colors, data, alphas, maps }
    }

    /// Builds the levels of every map whose picture `pictures` gives.
    pub(super) fn write<'a>(&self, gpu: &Gpu, pictures: impl Fn(usize) -> Option<&'a Picture>) -> Result<(), GpuError> {
        let mut waiting = self.maps.iter().filter_map(|map| Some((map, pictures(map.recipe.picture)?))).peekable();
        while waiting.peek().is_some() {
            let (mut batch, mut cells) = (Vec::new(), 0);
            while let Some((map, picture)) = waiting.next_if(|_| cells < BATCH_CELLS) {
                cells += u64::from(map.size[0]) * u64::from(map.size[1]);
                batch.push((map, picture));
            }
            batch.par_iter().try_for_each(|(map, picture)| gpu.guard(|| self.write_map(gpu, map, picture)))?;
            if waiting.peek().is_some() {
                gpu.flush()?;
            }
        }
        Ok(())
    }

    fn write_map(&self, gpu: &Gpu, map: &Map, picture: &Picture) -> Result<(), GpuError> {
        for (number, level) in (0..).zip(map.recipe.levels(picture, map.size)) {
            self.write_level(gpu, map, number, &level);
            if let Some(first) = map.first_tile {
                let tiles = alphas::tiles(&level, map.recipe.wrap);
                self.alphas.write(gpu, first + alphas::first_tile(map.size, number), tiles)?;
            }
        }
        if map.size[0] * map.size[1] >= SENT_AT_ONCE { gpu.send() } else { Ok(()) }
    }

    fn write_level(&self, gpu: &Gpu, map: &Map, number: u32, level: &Level<'_>) {
        let [left, top, z] = map.places[usize::from(number > 0)];
        let top = if number == 0 { top } else { top + level_offset(map.size[1], number) };
        level.with_border(map.recipe.wrap, |[x, y], [width, height], cells| {
            let origin = wgpu::Origin3d { x: left + x, y: top + y, z };
            gpu.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..self.texture.as_image_copy() },
                bytemuck::cast_slice(cells),
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(width * 4), rows_per_image: None },
                wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            );
        });
    }

    /// A map as `texture.wgsl` reads it, with the flags of the texture that uses it.
    pub(super) fn entry(&self, index: usize, flags: u32) -> [u32; 4] {
        let Map { recipe, size, places: [full, column], .. } = &self.maps[index];
        let pair = |low, high| Halves { low, high }.pack();
        let within_border = |[x, y, _]: [u32; 3]| pair(x + 1, y + 1);
        let word = MapWord { page: full[2], column_page: column[2], flags, last_level: recipe.last_level(*size) };
        [within_border(*full), within_border(*column), pair(size[0], size[1]), word.pack()]
    }

    pub(super) fn first_tile(&self, index: usize) -> u32 {
        self.maps[index].first_tile.unwrap_or(NONE)
    }

    /// One cell in texture coordinates.
    pub fn cell(&self) -> [f32; 2] {
        [self.texture.width(), self.texture.height()].map(|side| 1.0 / side as f32)
    }
}
