//! Compute shaders: put together from a plain list of modules, specialised by constants, and compiled at first use.

use std::collections::HashMap;
use std::fmt::Write;

use super::{Bind, Gpu, binding};

/// WGSL constants. A shader tests them with plain `if`, and the compiler drops the side that is not taken.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Constants(String);

impl Constants {
    pub fn flag(mut self, name: &str, value: bool) -> Self {
        _ = writeln!(self.0, "const {name} = {value};");
        self
    }

    pub fn number(mut self, name: &str, value: u32) -> Self {
        _ = writeln!(self.0, "const {name} = {value}u;");
        self
    }

    pub fn numbers(self, numbers: &[(&str, u32)]) -> Self {
        numbers.iter().fold(self, |constants, &(name, value)| constants.number(name, value))
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.0 += &other.0;
        self
    }

    pub fn text(&self) -> &str {
        &self.0
    }
}

/// One variant of a compute shader. Its name and constants must tell it from every other.
#[derive(Debug)]
pub(crate) struct Kernel<'a> {
    pub name: &'static str,
    pub modules: &'a [&'static str],
    pub constants: Constants,
    pub bindings: &'a [(&'a str, Bind<'a>)],
}

/// A variant's name, its constants, and the names of its bindings in their order.
type Key = (&'static str, Constants, String);

/// The variants that have been compiled.
#[derive(Debug)]
pub(crate) struct Kernels {
    /// What every shader starts with.
    prelude: String,
    compiled: HashMap<Key, (wgpu::ComputePipeline, wgpu::BindGroupLayout)>,
    /// If there is a list, shaders are put on it instead of being run.
    #[cfg(test)]
    pub collected: Option<std::collections::BTreeSet<String>>,
}

impl Kernels {
    pub fn new(prelude: String) -> Self {
        Self {
            prelude,
            compiled: HashMap::new(),
            #[cfg(test)]
            collected: None,
        }
    }

    pub(super) fn source(&self, kernel: &Kernel<'_>) -> String {
        let declarations = binding::declare(kernel.bindings).0;
        [&self.prelude, kernel.constants.text(), &declarations].iter().chain(kernel.modules).copied().collect()
    }

    pub(super) fn prepare(&mut self, gpu: &Gpu, kernel: &Kernel<'_>) -> (wgpu::ComputePipeline, wgpu::BindGroup) {
        let names = kernel.bindings.iter().map(|(name, _)| *name).collect();
        let key = (kernel.name, kernel.constants.clone(), names);
        if !self.compiled.contains_key(&key) {
            self.compiled.insert(key.clone(), compile(gpu, kernel, self.source(kernel)));
        }
        let (pipeline, layout) = &self.compiled[&key];
        let entry =
            |(binding, (_, bind)): (u32, &(&str, _))| wgpu::BindGroupEntry { binding, resource: Bind::resource(*bind) };
        let entries: Vec<_> = (0..).zip(kernel.bindings).map(entry).collect();
        let descriptor = wgpu::BindGroupDescriptor { label: Some(kernel.name), layout, entries: &entries };
        (pipeline.clone(), gpu.device.create_bind_group(&descriptor))
    }
}

fn compile(gpu: &Gpu, kernel: &Kernel<'_>, source: String) -> (wgpu::ComputePipeline, wgpu::BindGroupLayout) {
    let (device, label) = (&gpu.device, Some(kernel.name));
    let descriptor = wgpu::ShaderModuleDescriptor { label, source: wgpu::ShaderSource::Wgsl(source.into()) };
    // The counter that wgpu adds to every loop stops drivers from unrolling, and the samples would leave the registers.
    let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
    // SAFETY: the only check left out guards against endless loops, and every loop of these shaders is bounded by a
    // constant or by the length of a list.
    let module = unsafe { device.create_shader_module_trusted(descriptor, checks) };
    let entries = binding::declare(kernel.bindings).1;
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
