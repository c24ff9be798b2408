//! Finding an adapter, and turning wgpu's failures into errors.

use std::sync::{Arc, Mutex, PoisonError, RwLock};

use super::flatten::converts_slowly;
use super::rehearsal::has_empty_cache;

/// The device could not be had, or failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GpuError {
    /// The machine has no graphics driver that wgpu can use.
    #[error(
        "no graphics adapter was found; without a GPU, install lavapipe \
         (on Debian and Ubuntu: apt-get install mesa-vulkan-drivers libvulkan1)"
    )]
    NoAdapter,
    /// No adapter has the name that was asked for.
    #[error("no adapter is named like {wanted:?}; there are: {}", available.join(", "))]
    UnknownAdapter {
        /// The name that was asked for.
        wanted: String,
        /// The names there are.
        available: Vec<String>,
    },
    /// The device ran out of memory.
    #[error("the device ran out of memory; try a smaller picture or model")]
    OutOfMemory,
    /// The device was lost. Make a new renderer, and upload the scene again.
    #[error("the device was lost: {0}")]
    Lost(String),
    /// The device refused something.
    #[error("the device refused the work: {0}")]
    Refused(String),
}

fn instance() -> wgpu::Instance {
    #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
    super::quiet::hush_wayland();
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    // Our indirect counts are clamped where they are made, and wgpu's check would add a shader to compile.
    descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
    wgpu::Instance::new(descriptor.with_env())
}

/// The adapters of this machine, the one that [`Renderer::headless`](crate::Renderer::headless) prefers first.
pub fn adapters() -> Vec<wgpu::AdapterInfo> {
    ranked_adapters().iter().map(wgpu::Adapter::get_info).collect()
}

fn ranked_adapters() -> Vec<wgpu::Adapter> {
    let saving = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
    let mut adapters = pollster::block_on(instance().enumerate_adapters(wgpu::Backends::all()));
    adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
        wgpu::DeviceType::DiscreteGpu => u8::from(saving),
        wgpu::DeviceType::IntegratedGpu => u8::from(!saving),
        wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
        wgpu::DeviceType::Cpu => 3,
    });
    adapters
}

/// What bindings and sizes are chosen for. Both give the same pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tuning {
    /// A software Vulkan driver.
    Cpu,
    Gpu,
}

impl Tuning {
    /// `SUBLINE_TUNING=gpu` gives a software driver the GPU's form, to test that.
    fn of(adapter: &wgpu::AdapterInfo) -> Self {
        let is_software = adapter.device_type == wgpu::DeviceType::Cpu && adapter.backend == wgpu::Backend::Vulkan;
        let forced = std::env::var("SUBLINE_TUNING").is_ok_and(|tuning| tuning == "gpu");
        if is_software && !forced { Self::Cpu } else { Self::Gpu }
    }
}

/// What `open` makes of the first adapter whose name contains `wanted` and that does not refuse.
fn first_that_opens<T>(
    names: Vec<String>,
    wanted: String,
    mut open: impl FnMut(usize) -> Result<T, String>,
) -> Result<T, GpuError> {
    let mut refusals = Vec::new();
    for (at, name) in names.iter().enumerate().filter(|(_, name)| name.to_lowercase().contains(&wanted.to_lowercase()))
    {
        match open(at) {
            Ok(opened) => return Ok(opened),
            Err(why) => refusals.push(format!("{name}: {why}")),
        }
    }
    Err(match (names.is_empty(), refusals.is_empty()) {
        (true, _) => GpuError::NoAdapter,
        (_, true) => GpuError::UnknownAdapter { wanted, available: names },
        _ => GpuError::Refused(refusals.join("; ")),
    })
}

/// A device and its queue.
#[derive(Clone, Debug)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub tuning: Tuning,
    /// From floats to integers. See `flatten/truncate.rs`.
    pub converts_slowly: bool,
    /// The most in one shader.
    pub(super) storage_textures: usize,
    /// If it is our own, and Mesa's cache was empty when it was opened. See `rehearsal.rs`.
    pub(super) cold_adapter: Option<wgpu::Adapter>,
    /// Held while the device makes machine code that is in no cache. To submit anything then is to wait for that.
    pub(super) making_code: Arc<RwLock<()>>,
    /// Set by the callback on a device of our own. A caller's device keeps the caller's callback.
    lost: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    pub fn shared(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self {
            device: device.clone(),
            queue: queue.clone(),
            tuning: Tuning::of(&device.adapter_info()),
            converts_slowly: converts_slowly(&device.adapter_info().driver_info),
            storage_textures: device.limits().max_storage_textures_per_shader_stage as usize,
            cold_adapter: None,
            making_code: Arc::default(),
            lost: Arc::default(),
        }
    }

    /// Opens the best adapter whose name contains `name`, or else `WGPU_ADAPTER_NAME`, in any letter case. With no
    /// `tuning`, it gets its own.
    pub fn open(name: Option<&str>, tuning: Option<Tuning>) -> Result<Self, GpuError> {
        let adapters = ranked_adapters();
        let wanted = name.map(String::from).or_else(|| std::env::var("WGPU_ADAPTER_NAME").ok()).unwrap_or_default();
        let names = adapters.iter().map(|adapter| adapter.get_info().name).collect();
        first_that_opens(names, wanted, |at| Self::on(&adapters[at], tuning).map_err(|error| error.to_string()))
    }

    pub(super) fn on(adapter: &wgpu::Adapter, tuning: Option<Tuning>) -> Result<Self, wgpu::RequestDeviceError> {
        let tuning = tuning.unwrap_or_else(|| Tuning::of(&adapter.get_info()));
        let mut descriptor = wgpu::DeviceDescriptor {
            label: Some("subline"),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        if tuning == Tuning::Cpu {
            // Not needed, but they are the faster way to read a table.
            let wanted = &mut descriptor.required_limits.max_storage_textures_per_shader_stage;
            *wanted = adapter.limits().max_storage_textures_per_shader_stage.max(*wanted);
        }
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let is_cold = adapter.get_info().driver == "llvmpipe" && has_empty_cache(|name| std::env::var_os(name));
        let gpu = Self { tuning, cold_adapter: is_cold.then(|| adapter.clone()), ..Self::shared(&device, &queue) };
        let lost = gpu.lost.clone();
        device.set_device_lost_callback(move |_, why| *lost.lock().unwrap_or_else(PoisonError::into_inner) = Some(why));
        Ok(gpu)
    }

    /// Runs `work`, and returns as an error what wgpu would otherwise panic over.
    pub fn guard<T, E: From<GpuError>>(&self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let filters = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let result = work();
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        if let Some(why) = self.lost.lock().unwrap_or_else(PoisonError::into_inner).clone() {
            return Err(GpuError::Lost(why).into());
        }
        match errors.first() {
            None => result,
            Some(wgpu::Error::OutOfMemory { .. }) => Err(GpuError::OutOfMemory.into()),
            Some(error) => Err(GpuError::Refused(error.to_string()).into()),
        }
    }

    pub fn buffer(&self, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    }

    pub fn readback_buffer(&self, size: u64) -> wgpu::Buffer {
        self.buffer(size, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST)
    }

    pub fn uniform<T: bytemuck::Pod>(&self, value: &T) -> wgpu::Buffer {
        let buffer = self.buffer(size_of::<T>() as u64, wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytemuck::bytes_of(value));
        buffer
    }

    /// Sends what has been written to the queue and waits, which frees the copies made of it.
    pub fn flush(&self) -> Result<(), GpuError> {
        self.queue.submit([]);
        self.wait()
    }

    /// The same without waiting: the device copies while the host goes on, and what it is done with serves again.
    pub fn send(&self) -> Result<(), GpuError> {
        if self.making_code.try_write().is_err() {
            return Ok(());
        }
        self.queue.submit([]);
        self.poll()
    }

    /// Runs the callbacks of the work that is done, and does not block.
    pub fn poll(&self) -> Result<(), GpuError> {
        self.device.poll(wgpu::PollType::Poll).map(drop).map_err(|error| GpuError::Lost(error.to_string()))
    }

    /// Blocks until all submitted work is done.
    pub fn wait(&self) -> Result<(), GpuError> {
        self.device
            .poll(wgpu::PollType::wait_indefinitely())
            .map(drop)
            .map_err(|error| GpuError::Lost(error.to_string()))
    }

    /// Blocks until a `MAP_READ` buffer can be read, and shows its first `bytes` to `read`.
    pub fn read<T>(&self, buffer: &wgpu::Buffer, bytes: u64, read: impl FnOnce(&[u8]) -> T) -> Result<T, GpuError> {
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, ..bytes, move |result| drop(sender.send(result)));
        self.wait()?;
        let lost = |error: &dyn std::fmt::Display| GpuError::Lost(error.to_string());
        mapped.recv().map_err(|error| lost(&error))?.map_err(|error| lost(&error))?;
        let result = read(&buffer.get_mapped_range(..bytes).map_err(|error| lost(&error))?);
        buffer.unmap();
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_that_refuses_gives_way_to_the_next() {
        let open = |wanted: &str| {
            let names = ["Old card", "Older card", "llvmpipe"].map(String::from).into();
            first_that_opens(names, wanted.into(), |at| if at == 2 { Ok(at) } else { Err("too old".into()) })
        };
        assert_eq!(open(""), Ok(2));
        assert_eq!(open("CARD"), Err(GpuError::Refused("Old card: too old; Older card: too old".into())));
        assert!(matches!(open("new"), Err(GpuError::UnknownAdapter { .. })));
    }
}
