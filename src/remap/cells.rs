//! A source on the device.

use wgpu::{FilterMode, TextureFormat, TextureUsages};

use crate::gpu::{Constants, Gpu, Groups, Kernel, Recorder, Resource, Sampler};
use crate::pipeline::layout::{CELLS_X, CELLS_Y};
use crate::scene::{Filter, Wrap};

/// Opaque, and with as many levels as the map can reach.
#[derive(Debug)]
pub(super) struct Cells {
    pub size: [u32; 2],
    pub magnify: Filter,
    pub texture: wgpu::Texture,
    /// A software driver samples much faster when it knows that there is only one level.
    pub first_level: (wgpu::TextureView, Sampler),
    pub all_levels: (wgpu::TextureView, Sampler),
    halving: Sampler,
}

impl Cells {
    pub fn new(gpu: &Gpu, size: [u32; 2], most_cells: f32, wrap: [Wrap; 2], magnify: Filter) -> Self {
        let levels = 1 + (most_cells.log2().ceil() as u32).min(size[0].max(size[1]).ilog2());
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::STORAGE_BINDING | TextureUsages::COPY_DST;
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            mip_level_count: levels,
            view_formats: &[TextureFormat::Rgba8UnormSrgb],
            ..texture_descriptor(size, TextureFormat::Rgba8Unorm, usage)
        });
        let sampler = |wrap: [Wrap; 2], magnify: Filter, lod_max_clamp: f32| {
            let [address_mode_u, address_mode_v] = wrap.map(|wrap| match wrap {
                Wrap::Repeat => wgpu::AddressMode::Repeat,
                Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
                Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
            });
            let descriptor = wgpu::SamplerDescriptor {
                address_mode_u,
                address_mode_v,
                mag_filter: if magnify == Filter::Nearest { FilterMode::Nearest } else { FilterMode::Linear },
                min_filter: FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Nearest,
                lod_max_clamp,
                ..Default::default()
            };
            Sampler::new(gpu, descriptor)
        };
        Self {
            size,
            magnify,
            first_level: (decoded(&texture, 0, 1), sampler(wrap, magnify, 0.0)),
            all_levels: (decoded(&texture, 0, levels), sampler(wrap, magnify, 32.0)),
            halving: sampler([Wrap::Clamp; 2], Filter::Linear, 0.0),
            texture,
        }
    }

    /// Runs a shader with one invocation for each cell of a level, which it knows as `level`.
    pub fn write_level(
        &self,
        recorder: &mut Recorder<'_>,
        level: u32,
        shader: &'static str,
        constants: &Constants,
        resources: &[(&str, Resource<'_>)],
    ) {
        let one = wgpu::TextureViewDescriptor { base_mip_level: level, mip_level_count: Some(1), ..Default::default() };
        let view = self.texture.create_view(&one);
        let resources = &[resources, &[("level", Resource::Texture(&view))]].concat();
        let [width, height] = self.size.map(|side| (side >> level).max(1));
        let groups = Groups::Known([width.div_ceil(CELLS_X), height.div_ceil(CELLS_Y), 1]);
        recorder.dispatch(&Kernel { name: shader, shader, constants, job: &[], resources }, groups);
    }

    pub fn fill_levels(&self, recorder: &mut Recorder<'_>) {
        for level in 1..self.texture.mip_level_count() {
            let larger = decoded(&self.texture, level - 1, 1);
            let resources = [("source", Resource::Srgb(&larger)), ("smoothing", Resource::Sampler(&self.halving))];
            let odd = self.size.iter().any(|side| (side >> (level - 1)) % 2 == 1);
            self.write_level(recorder, level, "remap::halve", &Constants::default().flag("ODD", odd), &resources);
        }
    }
}

/// Levels that read as linear light.
fn decoded(texture: &wgpu::Texture, first: u32, count: u32) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        format: Some(TextureFormat::Rgba8UnormSrgb),
        usage: Some(TextureUsages::TEXTURE_BINDING),
        base_mip_level: first,
        mip_level_count: Some(count),
        ..Default::default()
    })
}

/// A plain texture of one level.
pub(super) fn texture_descriptor(
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: Some("remap"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}
