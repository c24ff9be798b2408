//! Compute shaders, compiled at first use.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::binding::{Resource, UNIFORM};
use super::device::Gpu;
use super::link::{Kernel, Library, Linked};

type Compiled = (wgpu::ComputePipeline, wgpu::BindGroupLayout);

/// The variants that have been compiled for one device. A clone shares them.
#[derive(Clone, Debug)]
pub(crate) struct Kernels {
    library: &'static Library,
    /// By [`Linked::head`].
    compiled: Arc<Mutex<HashMap<String, Compiled>>>,
    /// If there is a list, each variant's source and name are put on it, and nothing is run.
    #[cfg(feature = "reference")]
    pub collected: Option<Arc<Mutex<std::collections::BTreeMap<String, &'static str>>>>,
}

impl Kernels {
    pub fn new(library: &'static Library) -> Self {
        Self {
            library,
            compiled: Arc::default(),
            #[cfg(feature = "reference")]
            collected: None,
        }
    }

    /// The whole WGSL. Bindings are numbered in the order of their declarations.
    pub fn source(&self, gpu: &Gpu, kernel: &Kernel<'_>) -> String {
        self.library.source(&self.library.link(gpu, kernel))
    }

    /// Drops what has been compiled. A variant that failed for lack of memory would otherwise fail ever after.
    pub fn forget(&self) {
        self.compiled.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// `None` if variants are only being collected.
    pub(super) fn prepare(&self, gpu: &Gpu, kernel: &Kernel<'_>) -> Option<(wgpu::ComputePipeline, wgpu::BindGroup)> {
        #[cfg(feature = "reference")]
        if let Some(collected) = &self.collected {
            let mut collected = collected.lock().unwrap_or_else(PoisonError::into_inner);
            collected.entry(self.source(gpu, kernel)).or_insert(kernel.name);
            return None;
        }
        let mut linked = self.library.link(gpu, kernel);
        let job = linked.job.map(|words| gpu.uniform(&words));
        linked.bindings.0.extend(job.iter().map(|job| (Resource::Buffer(job), UNIFORM)));

        let mut compiled = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        if !compiled.contains_key(&linked.head) {
            compiled.insert(linked.head.clone(), compile(gpu, kernel.name, &linked, self.library.source(&linked)));
        }
        let (pipeline, layout) = compiled[&linked.head].clone();
        drop(compiled);
        let entry = |(binding, (resource, _)): (u32, &(_, _))| wgpu::BindGroupEntry {
            binding,
            resource: Resource::bound(*resource),
        };
        let entries: Vec<_> = (0..).zip(&linked.bindings.0).map(entry).collect();
        let descriptor = wgpu::BindGroupDescriptor { label: Some(kernel.name), layout: &layout, entries: &entries };
        Some((pipeline, gpu.device.create_bind_group(&descriptor)))
    }
}

fn compile(gpu: &Gpu, name: &str, linked: &Linked<'_>, source: String) -> Compiled {
    let (device, label) = (&gpu.device, Some(name));
    let descriptor = wgpu::ShaderModuleDescriptor { label, source: wgpu::ShaderSource::Wgsl(source.into()) };
    // The counter that wgpu adds to every loop stops drivers from unrolling, and the samples would leave the registers.
    let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
    // SAFETY: the only check left out guards against endless loops, and every loop of these shaders is bounded by a
    // constant or by the length of a list.
    let module = unsafe { device.create_shader_module_trusted(descriptor, checks) };
    let visibility = wgpu::ShaderStages::COMPUTE;
    let entry = |(binding, &(_, ty))| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = (0..).zip(&linked.bindings.0).map(entry).collect();
    let group = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries });
    let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts: &[Some(&group)], immediate_size: 0 };
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label,
        layout: Some(&device.create_pipeline_layout(&layout)),
        module: &module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    (pipeline, group)
}
