//! Compute shaders, compiled at first use.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::binding::{Resource, UNIFORM};
use super::device::Gpu;
use super::link::{Kernel, Library};
use super::prune::pruned;
use super::variant::Variant;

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

    #[cfg(test)]
    pub fn count(&self) -> usize {
        self.compiled.lock().unwrap().len()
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
