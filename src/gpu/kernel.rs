//! Compute shaders, compiled at first use.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::binding::Resource;
use super::device::Gpu;
use super::link::{JOB_WORDS, Kernel, Library};
use super::needs::Needs;
use super::prune::pruned;
use super::variant::Variant;

const MOST_JOBS: usize = 1024;

#[derive(Debug, Default)]
struct Compiled {
    /// By the head of their source.
    variants: HashMap<String, Arc<Variant>>,
    /// For each shader, what its linkings have come to.
    choices: HashMap<&'static str, Vec<(Needs, Arc<Variant>)>>,
    /// The uniform buffers of recent jobs. Most are the same in every frame.
    jobs: HashMap<[u32; JOB_WORDS], wgpu::Buffer>,
}

/// The variants that have been compiled for one device. A clone shares them.
#[derive(Clone, Debug)]
pub(crate) struct Kernels {
    library: &'static Library,
    compiled: Arc<Mutex<Compiled>>,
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

    #[cfg(test)]
    pub fn count(&self) -> usize {
        self.compiled.lock().unwrap().variants.len()
    }

    /// Drops what has been compiled. A variant that failed for lack of memory would otherwise fail ever after.
    pub fn forget(&self) {
        *self.compiled.lock().unwrap_or_else(PoisonError::into_inner) = Compiled::default();
    }

    /// `None` if variants are only being collected.
    pub(super) fn prepare(&self, gpu: &Gpu, kernel: &Kernel<'_>) -> Option<(Arc<Variant>, wgpu::BindGroup)> {
        #[cfg(feature = "reference")]
        if let Some(collected) = &self.collected {
            let mut collected = collected.lock().unwrap_or_else(PoisonError::into_inner);
            collected.entry(self.source(gpu, kernel)).or_insert(kernel.name);
            return None;
        }
        let mut compiled = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        let Compiled { variants, choices, jobs } = &mut *compiled;
        if jobs.len() >= MOST_JOBS {
            jobs.clear();
        }
        let mut job_for = |needs: &Needs| {
            needs.job_of(kernel).map(|words| jobs.entry(words).or_insert_with(|| gpu.uniform(&words)).clone())
        };
        let choices = choices.entry(kernel.shader).or_default();
        let at = choices.iter().position(|(needs, _)| needs.are_met_by(kernel)).unwrap_or_else(|| {
            let linked = self.library.link(gpu, kernel);
            let variant = variants.entry(linked.head.clone()).or_insert_with(|| {
                let source = self.library.source(&linked);
                with_resources(kernel, &linked.needs, job_for(&linked.needs), |all| {
                    Variant::new(gpu, kernel.name, &linked.types, all, source)
                })
            });
            choices.push((linked.needs, variant.clone()));
            choices.len() - 1
        });
        let (needs, variant) = &choices[at];
        let bindings = with_resources(kernel, needs, job_for(needs), |all| {
            let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
            let entries = &Vec::from_iter((0..).zip(all.iter().map(|resource| resource.bound())).map(entry));
            let (label, layout) = (Some(kernel.name), &variant.layout);
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries })
        });
        Some((variant.clone(), bindings))
    }
}

/// Shows `take` what the shader binds, in that order.
fn with_resources<T>(
    kernel: &Kernel<'_>,
    needs: &Needs,
    job: Option<wgpu::Buffer>,
    take: impl FnOnce(&[Resource<'_>]) -> T,
) -> T {
    take(&Vec::from_iter(needs.bound.iter().map(|name| kernel.resource(name)).chain(job.iter().map(Resource::Buffer))))
}
