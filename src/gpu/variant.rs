//! One variant of a shader, from its source to its pipeline.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::ShaderSource::{Naga, Wgsl};

use super::binding::Resource;
use super::device::{Gpu, GpuError, Tuning};
use super::flatten::flattened;
use super::prune::pruned;
use super::rehearsal::{Prop, rehearse};

/// Its layout is cheap to make, and its pipeline is not, so any thread may make that later.
#[derive(Debug)]
pub(super) struct Variant {
    pub name: &'static str,
    pub layout: wgpu::BindGroupLayout,
    entries: Vec<wgpu::BindGroupLayoutEntry>,
    props: Vec<Prop>,
    /// Before it is pruned.
    source: String,
    pipeline: OnceLock<wgpu::ComputePipeline>,
    /// Held by the thread that compiles it.
    compiling: Mutex<()>,
}

fn layout_on(gpu: &Gpu, name: &str, entries: &[wgpu::BindGroupLayoutEntry]) -> wgpu::BindGroupLayout {
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(name), entries })
}

/// Compiles each that no other thread has compiled or is about to. A failure is left for the thread that needs the
/// pipeline to meet again, since only that can report it.
pub(super) fn compile_ahead(gpu: &Gpu, variants: &[Arc<Variant>]) {
    let spare = LazyCell::new(|| Gpu::on(gpu.cold_adapter.as_ref()?, Some(gpu.tuning)).ok());
    for variant in variants {
        if let Ok(_alone) = variant.compiling.try_lock()
            && !variant.is_ready()
            && let Ok(pipeline) = gpu.guard(|| Ok::<_, GpuError>(variant.compile(gpu, spare.as_ref())))
        {
            _ = variant.pipeline.set(pipeline);
        }
    }
}

impl Variant {
    pub fn new(
        gpu: &Gpu,
        name: &'static str,
        types: &[wgpu::BindingType],
        given: &[Resource<'_>],
        source: String,
    ) -> Arc<Self> {
        let visibility = wgpu::ShaderStages::COMPUTE;
        let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: Vec<_> = (0..).zip(types).map(entry).collect();
        let (layout, props) =
            (layout_on(gpu, name, &entries), given.iter().zip(types).map(|(&bound, &ty)| Prop::of(bound, ty)));
        let (pipeline, compiling) = Default::default();
        Arc::new(Self { name, layout, entries, props: props.collect(), source, pipeline, compiling })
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
            self.pipeline.get_or_init(|| self.compile(gpu, None))
        })
    }

    fn compile(&self, gpu: &Gpu, spare: Option<&Gpu>) -> wgpu::ComputePipeline {
        let source = pruned(&self.source);
        let of_flat = |module: wgpu::naga::Module| {
            if let Some(spare) = spare {
                _ = spare.guard(|| {
                    let layout = layout_on(spare, self.name, &self.entries);
                    rehearse(
                        spare,
                        &self.compile_on(spare, &layout, Naga(Cow::Owned(module.clone()))),
                        &layout,
                        &self.props,
                    );
                    Ok::<_, GpuError>(())
                });
            }
            // naga refuses some constants, such as a divisor of zero, which flattening may bring out in a dead branch.
            gpu.guard(|| Ok::<_, GpuError>(self.compile_on(gpu, &self.layout, Naga(Cow::Owned(module))))).ok()
        };
        let flat = (gpu.tuning == Tuning::Cpu).then(|| flattened(&source, gpu.converts_slowly)).flatten();
        flat.and_then(of_flat).unwrap_or_else(|| self.compile_on(gpu, &self.layout, Wgsl(source.into())))
    }

    fn compile_on(
        &self,
        gpu: &Gpu,
        layout: &wgpu::BindGroupLayout,
        source: wgpu::ShaderSource<'_>,
    ) -> wgpu::ComputePipeline {
        let (device, label) = (&gpu.device, Some(self.name));
        // The counter that wgpu adds to every loop stops drivers from unrolling, and the samples would leave the registers.
        let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
        // SAFETY: the only check left out guards against endless loops, and every loop of these shaders is bounded by a
        // constant or by the length of a list.
        let module =
            unsafe { device.create_shader_module_trusted(wgpu::ShaderModuleDescriptor { label, source }, checks) };
        let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts: &[Some(layout)], immediate_size: 0 };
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
