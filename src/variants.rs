//! Every shader as text, for the tools that check them without a GPU.

use std::sync::{Arc, PoisonError};

use crate::gpu::{Gpu, Tuning};
use crate::pipeline::{Error, Renderer};
use crate::remap::{self, RemapError};

/// The name and the WGSL of every shader, with each of its constants both ways, in the form that a GPU gets.
///
/// For validation only, and no part of the interface that is promised.
#[doc(hidden)]
pub fn shader_variants() -> Result<Vec<(String, String)>, Error> {
    collect(Tuning::Gpu)
}

fn collect(tuning: Tuning) -> Result<Vec<(String, String)>, Error> {
    let gpu = Gpu::open(None, Some(tuning))?;
    let (mut renderer, collected) = (Renderer::on(gpu.clone()), Arc::default());
    renderer.kernels.collected = Some(Arc::clone(&collected));
    let blits = gpu.guard(|| renderer.record_variants())?;
    remap::record_variants(&renderer).map_err(|error| match error {
        RemapError::Render(error) => error,
        other => Error::Mismatch(other.to_string()),
    })?;
    let kernels = std::mem::take(&mut *collected.lock().unwrap_or_else(PoisonError::into_inner));
    let all = kernels.into_iter().chain(blits.into_iter().map(|source| (source, "blit")));
    let mut variants: Vec<_> = all.map(|(source, name)| (name.to_owned(), source)).collect();
    variants.sort();
    Ok(variants)
}

#[cfg(test)]
mod tests {
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    use naga::{AddressSpace, ImageClass, StorageAccess, TypeInner};
    use rayon::prelude::*;

    use super::*;

    fn validated(source: &str) -> naga::Module {
        let module =
            naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        let checked = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module);
        checked.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        module
    }

    #[test]
    fn every_variant_for_a_software_driver_is_valid_and_stays_so_when_it_is_flattened() {
        let variants = collect(Tuning::Cpu).unwrap();
        assert!(variants.len() > 100, "only {} variants", variants.len());
        variants.par_iter().for_each(|(name, source)| {
            validated(source);
            for converts_slowly in [false, true].into_iter().filter(|_| name != "blit") {
                let flat = crate::gpu::flattened(source, converts_slowly)
                    .unwrap_or_else(|| panic!("{name} cannot be flattened"));
                let checked = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&flat);
                checked.unwrap_or_else(|error| panic!("{name}: {error:?}"));
            }
        });
    }

    #[test]
    fn every_shader_is_in_some_variant() {
        let variants = [Tuning::Cpu, Tuning::Gpu].map(|tuning| collect(tuning).unwrap()).concat();
        for (name, _) in crate::pipeline::shader_files() {
            let names_it = |source: &str| {
                source.lines().next().is_some_and(|line| line.split([' ', ',']).any(|word| word == name))
            };
            assert!(variants.iter().any(|(_, source)| names_it(source)), "{name} is in no variant");
        }
    }

    #[test]
    fn every_variant_for_a_gpu_keeps_to_the_default_limits_and_reads_no_storage_texture() {
        let (variants, limits) = (shader_variants().unwrap(), wgpu::Limits::default());
        variants.par_iter().for_each(|(name, source)| {
            let module = validated(source);
            let (mut sampled, mut storage, mut buffers, mut uniforms) = (0, 0, 0, 0);
            for (_, variable) in module.global_variables.iter() {
                match (&module.types[variable.ty].inner, variable.space) {
                    (TypeInner::Image { class: ImageClass::Storage { access, .. }, .. }, _) => {
                        assert_eq!(*access, StorageAccess::STORE, "{name}: {:?}", variable.name);
                        storage += 1;
                    }
                    (TypeInner::Image { .. }, _) => sampled += 1,
                    (_, AddressSpace::Storage { .. }) => buffers += 1,
                    (_, AddressSpace::Uniform) => uniforms += 1,
                    _ => {}
                }
            }
            assert!(sampled <= limits.max_sampled_textures_per_shader_stage, "{name} samples {sampled} textures");
            assert!(storage <= limits.max_storage_textures_per_shader_stage, "{name} writes {storage} textures");
            assert!(buffers <= limits.max_storage_buffers_per_shader_stage, "{name} has {buffers} buffers");
            assert!(uniforms <= 3, "{name} has a fourth uniform, which crashes Mesa 22");
        });
    }
}
