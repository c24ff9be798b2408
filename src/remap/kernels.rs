//! The compute pipelines of address maps, each compiled when it is first needed.

use std::collections::HashMap;
use std::ops::Range;

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, ComputePass};

use crate::scene::ToneMap;

/// Invocations in a workgroup of the passes that read records.
pub(super) const WORKGROUP: u32 = 64;

/// An entry point, with what it is specialised for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kernel {
    Runs { shaded: bool, toned: bool, shrunk: bool },
    Terms { shrunk: bool },
    Lists { linear: bool },
    Cover,
    Halve { odd: bool },
}

#[derive(Debug)]
pub(super) struct Kernels {
    device: wgpu::Device,
    tone_map: ToneMap,
    anisotropy: u32,
    compiled: HashMap<Kernel, wgpu::ComputePipeline>,
}

impl Kernels {
    pub fn new(device: &wgpu::Device, tone_map: ToneMap, anisotropy: u32) -> Self {
        Self { device: device.clone(), tone_map, anisotropy, compiled: HashMap::new() }
    }

    /// Runs one invocation for each of a range of records.
    pub fn for_records(
        &mut self,
        pass: &mut ComputePass<'_>,
        kernel: Kernel,
        records: Range<u32>,
        bindings: &[(u32, BindingResource<'_>)],
    ) {
        if records.is_empty() {
            return;
        }
        let work = self.uniform(bytemuck::bytes_of(&[records.start, records.end, self.anisotropy, 0]));
        let bindings = [&[(0, work.as_entire_binding())], bindings].concat();
        self.dispatch(pass, kernel, [(records.end - records.start).div_ceil(2 * WORKGROUP), 2], bindings);
    }

    /// Runs one invocation for each cell of a level.
    pub fn for_cells(
        &mut self,
        pass: &mut ComputePass<'_>,
        kernel: Kernel,
        size: [u32; 2],
        bindings: &[(u32, BindingResource<'_>)],
    ) {
        self.dispatch(pass, kernel, [size[0].div_ceil(32), size[1].div_ceil(4)], bindings.to_vec());
    }

    pub fn uniform(&self, contents: &[u8]) -> wgpu::Buffer {
        let usage = wgpu::BufferUsages::UNIFORM;
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some("remap"), contents, usage })
    }

    fn dispatch(
        &mut self,
        pass: &mut ComputePass<'_>,
        kernel: Kernel,
        [across, down]: [u32; 2],
        bindings: Vec<(u32, BindingResource<'_>)>,
    ) {
        let pipeline = self.compiled.entry(kernel).or_insert_with(|| compile(&self.device, kernel, self.tone_map));
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = bindings.into_iter().map(entry).collect();
        let layout = &pipeline.get_bind_group_layout(0);
        let group =
            self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(across, down, 1);
    }
}

fn compile(device: &wgpu::Device, kernel: Kernel, tone_map: ToneMap) -> wgpu::ComputePipeline {
    const SHARED: &str = include_str!("../../shaders/remap_shared.wgsl");
    const RUNS: &str = include_str!("../../shaders/remap_runs.wgsl");
    const LISTS: &str = include_str!("../../shaders/remap_lists.wgsl");
    const SOURCE: &str = include_str!("../../shaders/remap_source.wgsl");
    let tone_map = match tone_map {
        ToneMap::Unbounded => 0.0,
        ToneMap::Clip => 1.0,
        ToneMap::Neutral => 2.0,
    };
    let (text, entry, constants) = match kernel {
        Kernel::Runs { shaded, toned, shrunk } => {
            let tone_map = if toned { tone_map } else { 0.0 };
            (RUNS, "show_runs", vec![("TONE_MAP", tone_map), ("SHADED", shaded.into()), ("SHRUNK", shrunk.into())])
        }
        Kernel::Terms { shrunk } => (LISTS, "shade_terms", vec![("TONE_MAP", tone_map), ("SHRUNK", shrunk.into())]),
        Kernel::Lists { linear } => (LISTS, "sum_lists", vec![("LINEAR", linear.into())]),
        Kernel::Cover => (SOURCE, "cover", Vec::new()),
        Kernel::Halve { odd } => (SOURCE, "halve", vec![("ODD", odd.into())]),
    };
    let source = wgpu::ShaderSource::Wgsl([SHARED, text].concat().into());
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some(entry),
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(entry), source }),
        entry_point: Some(entry),
        compilation_options: wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() },
        cache: None,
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
