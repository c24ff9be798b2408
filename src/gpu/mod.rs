//! Device, shaders, growable memory and readback. Knows nothing of rendering.

mod binding;
mod constants;
mod device;
mod flatten;
mod kernel;
mod link;
mod module;
mod needs;
mod packed;
mod prune;
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod quiet;
mod recorder;
mod rehearsal;
mod shared;
mod table;
mod tokens;
mod uncleared;
mod variant;

pub(crate) use binding::{Resource, Sampler};
pub(crate) use constants::Constants;
pub(crate) use device::{Gpu, Tuning};
pub use device::{GpuError, adapters};
#[cfg(test)]
pub(crate) use flatten::flattened;
pub(crate) use kernel::Kernels;
pub(crate) use link::{Kernel, Library};
pub(crate) use packed::{declare as declare_packed, packed};
pub(crate) use recorder::{Groups, Recorder};
pub(crate) use shared::{Field, Shared, Wgsl, shared};
pub(crate) use table::{Pool, Table};
