//! Device, shader modules, growable memory and readback. Knows nothing of rendering.

mod device;

pub(crate) use device::Gpu;
pub use device::{GpuError, adapters};
