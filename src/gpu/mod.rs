//! Device, shader modules, growable memory and readback. Knows nothing of rendering.

mod binding;
mod device;
mod kernel;
mod recorder;
mod shared;
mod table;

pub(crate) use binding::Bind;
pub(crate) use device::Gpu;
pub use device::{GpuError, adapters};
pub(crate) use kernel::{Constants, Kernel, Kernels};
pub(crate) use recorder::{Groups, Recorder};
pub(crate) use shared::{Field, Shared, Wgsl, shared};
pub(crate) use table::{Pool, Table};
