//! Pictures as mip-mapped textures for the hardware sampler.

use std::collections::HashMap;

use glam::{Vec3, Vec4};
use rayon::prelude::*;
use subline::{Filter, Picture, Scene, Texture, Wrap, linear_to_srgb};
use wgpu::util::DeviceExt;

use super::plumbing::flat_texture;

/// What a picture's values mean.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Color { has_alpha: bool, tile_blend: bool },
    Data,
}

/// Uploads each picture once for each role that it has.
pub struct Textures<'a> {
    device: &'a wgpu::Device,
    queue: &'a wgpu::Queue,
    scene: &'a Scene,
    uploaded: HashMap<(Option<usize>, Role), wgpu::TextureView>,
}

impl<'a> Textures<'a> {
    pub fn new(device: &'a wgpu::Device, queue: &'a wgpu::Queue, scene: &'a Scene) -> Self {
        Self { device, queue, scene, uploaded: HashMap::new() }
    }

    /// With no map, a stand-in that the shader never reads.
    pub fn view(&mut self, map: Option<&Texture>, role: Role) -> wgpu::TextureView {
        let index = map.map(|map| map.picture);
        let upload = || {
            let white = || Picture::from_fn([1, 1], |_, _| [255; 4]);
            let picture = index.map_or_else(white, |index| self.scene.pictures[index].clone());
            let levels = levels(&picture, role);
            let bytes: Vec<[u8; 4]> =
                levels.par_iter().flat_map(|level| &level.cells).map(|&cell| encode(cell, role)).collect();
            let format =
                if role == Role::Data { wgpu::TextureFormat::Rgba8Unorm } else { wgpu::TextureFormat::Rgba8UnormSrgb };
            let descriptor = wgpu::TextureDescriptor {
                mip_level_count: levels.len() as u32,
                ..flat_texture(picture.size(), format, wgpu::TextureUsages::TEXTURE_BINDING)
            };
            let texture =
                self.device.create_texture_with_data(self.queue, &descriptor, Default::default(), bytes.as_flattened());
            texture.create_view(&Default::default())
        };
        self.uploaded.entry((index, role)).or_insert_with(upload).clone()
    }
}

/// With no anisotropy.
pub fn sampler(device: &wgpu::Device, map: Option<&Texture>) -> wgpu::Sampler {
    let Some(map) = map else { return device.create_sampler(&Default::default()) };
    let [address_mode_u, address_mode_v] = map.wrap.map(|wrap| match wrap {
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        _ => wgpu::AddressMode::Repeat,
    });
    let [mag_filter, min_filter] = [map.magnify, map.minify]
        .map(|filter| if filter == Filter::Linear { wgpu::FilterMode::Linear } else { wgpu::FilterMode::Nearest });
    let blends_levels = map.levels == Some(Filter::Linear);
    device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter,
        min_filter,
        mipmap_filter: if blends_levels { wgpu::MipmapFilterMode::Linear } else { wgpu::MipmapFilterMode::Nearest },
        lod_max_clamp: if map.levels.is_some() { 32.0 } else { 0.25 },
        ..Default::default()
    })
}

/// Linear values with straight alpha.
struct Level {
    size: [usize; 2],
    cells: Vec<Vec4>,
}

impl Level {
    fn from_fn(size: [usize; 2], cell: impl Fn(usize, usize) -> Vec4 + Sync) -> Self {
        Self { size, cells: (0..size[0] * size[1]).into_par_iter().map(|i| cell(i % size[0], i / size[0])).collect() }
    }

    fn at(&self, x: usize, y: usize) -> Vec4 {
        self.cells[y.min(self.size[1] - 1) * self.size[0] + x.min(self.size[0] - 1)]
    }

    fn halved(&self) -> Self {
        let size = self.size.map(|side| (side / 2).max(1));
        let under = |axis: usize, i: usize| i * self.size[axis] / size[axis]..(i + 1) * self.size[axis] / size[axis];
        Self::from_fn(size, |x, y| {
            let cells = under(1, y).flat_map(|y| under(0, x).map(move |x| self.at(x, y)));
            let sum: Vec4 = cells.map(|cell| (cell.truncate() * cell.w).extend(cell.w)).sum();
            let color = if sum.w > 0.0 { sum.truncate() / sum.w } else { Vec3::ZERO };
            color.extend(sum.w / (under(0, x).len() * under(1, y).len()) as f32)
        })
    }

    fn tile_blended(&self) -> Self {
        let own = |i: usize, side: usize| (0.55 + 0.1 * i.min(side - 1 - i) as f32).min(1.0);
        let [width, height] = self.size;
        let across = Self::from_fn(self.size, |x, y| self.at(width - 1 - x, y).lerp(self.at(x, y), own(x, width)));
        Self::from_fn(self.size, |x, y| across.at(x, height - 1 - y).lerp(across.at(x, y), own(y, height)))
    }
}

fn levels(picture: &Picture, role: Role) -> Vec<Level> {
    let cells = match role {
        Role::Color { has_alpha: true, .. } => picture.to_linear().iter().map(|&cell| Vec4::from(cell)).collect(),
        Role::Color { .. } => picture.to_linear().iter().map(|&cell| Vec4::from(cell).with_w(1.0)).collect(),
        Role::Data => {
            picture.to_srgb8().iter().map(|cell| (Vec4::from(cell.map(f32::from)) / 255.0).with_w(1.0)).collect()
        }
    };
    let full = Level { size: picture.size().map(|side| side as usize), cells };
    let full = if matches!(role, Role::Color { tile_blend: true, .. }) { full.tile_blended() } else { full };
    let mut levels: Vec<Level> =
        std::iter::successors(Some(full), |level| (level.size != [1, 1]).then(|| level.halved())).collect();

    // The hardware filter reads transparent cells too, so they take their colour from the level above.
    if matches!(role, Role::Color { has_alpha: true, .. }) {
        for fine in (0..levels.len() - 1).rev() {
            levels[fine] = Level::from_fn(levels[fine].size, |x, y| match levels[fine].at(x, y) {
                cell if cell.w > 0.0 => cell,
                _ => levels[fine + 1].at(x / 2, y / 2).with_w(0.0),
            });
        }
    }
    levels
}

fn encode(cell: Vec4, role: Role) -> [u8; 4] {
    let color = if role == Role::Data { cell.truncate() } else { cell.truncate().map(linear_to_srgb) };
    color.extend(cell.w).to_array().map(|value| (value * 255.0).round() as u8)
}
