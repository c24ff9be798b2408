//! Has Mesa make machine code on several cores, where its cache is empty.
//!
//! Lavapipe makes a shader's code at its first dispatch, on the one thread of the device. So a spare device runs the
//! shader first, on nothing, and the real one then finds the code in Mesa's cache.

use std::ffi::OsString;
use std::path::PathBuf;

use wgpu::{BindingResource, BindingType, BufferUsages, TextureUsages};

use super::binding::Resource;
use super::device::Gpu;
use super::table::{Store, Table};

/// Mesa makes the folder when it starts, unless its cache is off, and a folder within it for each entry.
pub(super) fn has_empty_cache(variable: impl Fn(&str) -> Option<OsString>) -> bool {
    let named = |name| variable(name).map(PathBuf::from);
    let parent = named("MESA_SHADER_CACHE_DIR").or_else(|| named("XDG_CACHE_HOME"));
    let parent = parent.or_else(|| Some(named("HOME")?.join(".cache")));
    let entries = parent.and_then(|parent| parent.join("mesa_shader_cache").read_dir().ok());
    entries.is_some_and(|entries| !entries.flatten().any(|entry| entry.path().is_dir()))
}

/// As much of a binding as the machine code depends on.
#[derive(Debug)]
pub(super) enum Prop {
    Buffer(u64),
    Texture(wgpu::TextureDescriptor<'static>, wgpu::TextureViewDimension),
    Sampler(wgpu::SamplerDescriptor<'static>),
}

impl Prop {
    pub fn of(resource: Resource<'_>, ty: BindingType) -> Self {
        let (texture, is_srgb) = match resource {
            Resource::Buffer(buffer) | Resource::Table(Table { store: Store::Buffer(buffer), .. }) => {
                return Self::Buffer(buffer.size().min(1 << 16));
            }
            Resource::Sampler(sampler) => return Self::Sampler(sampler.descriptor.clone()),
            Resource::Texture(view) | Resource::Table(Table { store: Store::Texture(view), .. }) => {
                (view.texture(), false)
            }
            Resource::Srgb(view) => (view.texture(), true),
        };
        let (usage, dimension) = match ty {
            BindingType::Texture { view_dimension, .. } => (TextureUsages::TEXTURE_BINDING, view_dimension),
            _ => (TextureUsages::STORAGE_BINDING, wgpu::TextureViewDimension::D2),
        };
        let [width, height] =
            [texture.width(), texture.height()].map(|side| if side.is_power_of_two() { 2 } else { 3 });
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: texture.mip_level_count().min(2),
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: texture.format(),
            usage,
            view_formats: if is_srgb { &[wgpu::TextureFormat::Rgba8UnormSrgb] } else { &[] },
            texture_binding_view_dimension: None,
        };
        Self::Texture(descriptor, dimension)
    }
}

enum Made {
    Buffer(wgpu::Buffer),
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

/// Runs one workgroup, for which everything is zero, and waits for it.
pub(super) fn rehearse(spare: &Gpu, pipeline: &wgpu::ComputePipeline, layout: &wgpu::BindGroupLayout, props: &[Prop]) {
    let device = &spare.device;
    let make = |prop: &Prop| match prop {
        Prop::Buffer(size) => Made::Buffer(spare.buffer(*size, BufferUsages::STORAGE | BufferUsages::UNIFORM)),
        Prop::Sampler(descriptor) => Made::Sampler(device.create_sampler(descriptor)),
        Prop::Texture(descriptor, dimension) => {
            let (format, dimension) = (descriptor.view_formats.first().copied(), Some(*dimension));
            let view = wgpu::TextureViewDescriptor { format, dimension, ..Default::default() };
            Made::View(device.create_texture(descriptor).create_view(&view))
        }
    };
    let made = Vec::from_iter(props.iter().map(make));
    let resources = made.iter().map(|made| match made {
        Made::Buffer(buffer) => buffer.as_entire_binding(),
        Made::View(view) => BindingResource::TextureView(view),
        Made::Sampler(sampler) => BindingResource::Sampler(sampler),
    });
    let entries =
        &Vec::from_iter((0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }));
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, &device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries }), &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);
    spare.queue.submit([encoder.finish()]);
    // If it fails, the real device makes the code itself.
    _ = spare.wait();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cache_is_empty_only_if_it_is_there_and_has_no_entry() {
        let home = tempfile::tempdir().unwrap();
        let is_empty = || has_empty_cache(|name| (name == "HOME").then(|| home.path().into()));
        let cache = home.path().join(".cache/mesa_shader_cache");
        assert!(!is_empty());
        std::fs::create_dir_all(&cache).unwrap();
        std::fs::write(cache.join("index"), []).unwrap();
        assert!(is_empty());
        std::fs::create_dir(cache.join("3f")).unwrap();
        assert!(!is_empty());
    }
}
