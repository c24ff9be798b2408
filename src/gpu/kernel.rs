//! Compute shaders, compiled at first use.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::ShaderSource::{Naga, Wgsl};

use super::binding::{Resource, UNIFORM};
use super::device::{Gpu, GpuError, Tuning};
use super::flatten::flattened;
use super::link::{Kernel, Library, Linked};
use super::prune::pruned;

/// One variant of a shader. Its layout is cheap to make, and its pipeline is not, so any thread may make that later.
#[derive(Debug)]
pub(super) struct Variant {
    name: &'static str,
    layout: wgpu::BindGroupLayout,
    /// Before it is pruned.
    source: String,
    pipeline: OnceLock<wgpu::ComputePipeline>,
    /// Held by the thread that compiles it.
    compiling: Mutex<()>,
}

/// The variants that have been compiled for one device. A clone shares them.
#[derive(Clone, Debug)]
pub(crate) struct Kernels {
    library: &'static Library,
    /// By [`Linked::head`].
    compiled: Arc<Mutex<HashMap<String, Arc<Variant>>>>,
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
        pruned(&self.library.source(&self.library.link(gpu, kernel)))
    }

    /// Drops what has been compiled. A variant that failed for lack of memory would otherwise fail ever after.
    pub fn forget(&self) {
        self.compiled.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// `None` if variants are only being collected.
    pub(super) fn prepare(&self, gpu: &Gpu, kernel: &Kernel<'_>) -> Option<(Arc<Variant>, wgpu::BindGroup)> {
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
            compiled.insert(linked.head.clone(), Variant::new(gpu, kernel.name, &linked, self.library.source(&linked)));
        }
        let variant = compiled[&linked.head].clone();
        drop(compiled);
        let entry = |(binding, (resource, _)): (u32, &(_, _))| wgpu::BindGroupEntry {
            binding,
            resource: Resource::bound(*resource),
        };
        let entries: Vec<_> = (0..).zip(&linked.bindings.0).map(entry).collect();
        let descriptor =
            wgpu::BindGroupDescriptor { label: Some(kernel.name), layout: &variant.layout, entries: &entries };
        let bindings = gpu.device.create_bind_group(&descriptor);
        Some((variant, bindings))
    }
}

impl Variant {
    fn new(gpu: &Gpu, name: &'static str, linked: &Linked<'_>, source: String) -> Arc<Self> {
        let visibility = wgpu::ShaderStages::COMPUTE;
        let entry = |(binding, &(_, ty))| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries = &(0..).zip(&linked.bindings.0).map(entry).collect::<Vec<_>>();
        let layout =
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(name), entries });
        Arc::new(Self { name, layout, source, pipeline: OnceLock::new(), compiling: Mutex::default() })
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// About how long it takes to compile, beside others.
    pub fn effort(&self) -> usize {
        self.source.len()
    }

    pub fn is_ready(&self) -> bool {
        self.pipeline.get().is_some()
    }

    /// Waits for the thread that is compiling it, or else compiles it.
    pub fn pipeline(&self, gpu: &Gpu) -> &wgpu::ComputePipeline {
        self.pipeline.get().unwrap_or_else(|| {
            let _alone = self.compiling.lock().unwrap_or_else(PoisonError::into_inner);
            self.pipeline.get_or_init(|| self.compile(gpu))
        })
    }

    /// Compiles it, unless another thread has or is about to. A failure is left for the thread that needs it to meet
    /// again, since only that can report it.
    pub fn compile_ahead(&self, gpu: &Gpu) {
        if let Ok(_alone) = self.compiling.try_lock()
            && !self.is_ready()
            && let Ok(pipeline) = gpu.guard(|| Ok::<_, GpuError>(self.compile(gpu)))
        {
            _ = self.pipeline.set(pipeline);
        }
    }

    fn compile(&self, gpu: &Gpu) -> wgpu::ComputePipeline {
        let source = pruned(&self.source);
        // naga refuses some constants, such as a divisor of zero, which flattening may bring out in a dead branch.
        let flat = (gpu.tuning == Tuning::Cpu).then(|| flattened(&source)).flatten();
        let of_flat = |module| gpu.guard(|| Ok::<_, GpuError>(self.compile_from(gpu, Naga(Cow::Owned(module))))).ok();
        flat.and_then(of_flat).unwrap_or_else(|| self.compile_from(gpu, Wgsl(source.into())))
    }

    fn compile_from(&self, gpu: &Gpu, source: wgpu::ShaderSource<'_>) -> wgpu::ComputePipeline {
        let (device, label) = (&gpu.device, Some(self.name));
        let descriptor = wgpu::ShaderModuleDescriptor { label, source };
        // The counter that wgpu adds to every loop stops drivers from unrolling, and the samples would leave the registers.
        let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
        // SAFETY: the only check left out guards against endless loops, and every loop of these shaders is bounded by a
        // constant or by the length of a list.
        let module = unsafe { device.create_shader_module_trusted(descriptor, checks) };
        let bind_group_layouts = &[Some(&self.layout)];
        let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&device.create_pipeline_layout(&layout)),
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        })
    }
}
