//! Memory that wgpu does not clear before their first use.
//!
//! A software driver's memory is the process's own, and a page of it costs nothing until it is touched. Clearing would
//! touch all that a table has room for, which can take longer than the frame.

use super::device::{Gpu, Tuning};

impl Gpu {
    /// Whether room in uncleared memory is free until it is used.
    pub fn has_lazy_memory(&self) -> bool {
        cfg!(target_os = "linux") && self.tuning == Tuning::Cpu
    }

    /// A 2D texture of an integer or normalised format, in which nothing that has not been written may matter.
    pub fn uncleared_texture(&self, descriptor: &wgpu::TextureDescriptor<'_>) -> wgpu::Texture {
        #[cfg(target_os = "linux")]
        if let Some(texture) = self.has_lazy_memory().then(|| texture_from_vulkan(&self.device, descriptor)).flatten() {
            return texture;
        }
        self.device.create_texture(descriptor)
    }

    /// Likewise, for storage and copies.
    pub fn uncleared_buffer(&self, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        #[cfg(target_os = "linux")]
        if let Some(buffer) = self.has_lazy_memory().then(|| buffer_from_vulkan(&self.device, size, usage)).flatten() {
            return buffer;
        }
        self.buffer(size, usage)
    }
}

/// For those that lie wholly in that memory. Taking it a small page at a time can be a fifth of a first frame.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(start: *mut libc::c_void, bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let before = start.addr().wrapping_neg() % HUGE_PAGE;
    let whole = bytes.saturating_sub(before) / HUGE_PAGE * HUGE_PAGE;
    if whole > 0 {
        // SAFETY: this advice changes no contents, and a system that has no such pages only refuses it.
        unsafe { libc::madvise(start.wrapping_byte_add(before), whole, libc::MADV_HUGEPAGE) };
    }
}

/// `None` on any failure, which the usual way then meets and reports.
#[cfg(target_os = "linux")]
fn texture_from_vulkan(device: &wgpu::Device, descriptor: &wgpu::TextureDescriptor<'_>) -> Option<wgpu::Texture> {
    use wgpu::hal::{Device, api::Vulkan};
    use wgpu::{TextureUsages as Usage, TextureUses as Uses};

    let (size, limits) = (descriptor.size, device.limits());
    let fits = |side: u32, most: u32| (1..=most).contains(&side);
    let sides_fit = [size.width, size.height].iter().all(|&side| fits(side, limits.max_texture_dimension_2d));
    (sides_fit && fits(size.depth_or_array_layers, limits.max_texture_array_layers)).then_some(())?;

    let uses = [
        (Usage::COPY_SRC, Uses::COPY_SRC),
        (Usage::COPY_DST, Uses::COPY_DST),
        (Usage::TEXTURE_BINDING, Uses::RESOURCE),
        (Usage::STORAGE_BINDING, Uses::STORAGE_READ_ONLY | Uses::STORAGE_WRITE_ONLY | Uses::STORAGE_READ_WRITE),
    ];
    let raw = wgpu::hal::TextureDescriptor {
        label: descriptor.label,
        size,
        mip_level_count: descriptor.mip_level_count,
        sample_count: descriptor.sample_count,
        dimension: descriptor.dimension,
        format: descriptor.format,
        usage: uses.into_iter().filter(|(usage, _)| descriptor.usage.contains(*usage)).map(|(_, uses)| uses).collect(),
        memory_flags: wgpu::hal::MemoryFlags::empty(),
        texture_binding_view_dimension: None,
        view_formats: descriptor.view_formats.iter().copied().chain([descriptor.format]).collect(),
    };
    // SAFETY: the texture is made on this device, within its limits and just as `descriptor` says, and wgpu owns it from
    // here on. It is called cleared though it may hold what this process has freed: any bits are a valid value of its
    // format, and shaders check the bounds of whatever they index with them.
    unsafe {
        let texture = device.as_hal::<Vulkan>()?.create_texture(&raw).ok()?;
        if let wgpu::hal::vulkan::TextureMemory::Allocation(memory) = texture.memory() {
            memory.mapped_ptr().inspect(|start| prefer_huge_pages(start.as_ptr(), memory.size() as usize));
        }
        Some(device.create_texture_from_hal::<Vulkan>(texture, descriptor, Uses::UNINITIALIZED, true))
    }
}

#[cfg(target_os = "linux")]
fn buffer_from_vulkan(device: &wgpu::Device, size: u64, usage: wgpu::BufferUsages) -> Option<wgpu::Buffer> {
    use wgpu::hal::{Device, api::Vulkan};
    use wgpu::{BufferUsages as Usage, BufferUses as Uses};

    let is_plain = usage == Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
    (is_plain && size.is_multiple_of(4) && (1..=device.limits().max_buffer_size).contains(&size)).then_some(())?;
    let uses = Uses::STORAGE_READ_ONLY | Uses::STORAGE_READ_WRITE | Uses::COPY_SRC | Uses::COPY_DST;
    let raw =
        wgpu::hal::BufferDescriptor { label: None, size, usage: uses, memory_flags: wgpu::hal::MemoryFlags::empty() };
    let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
    // SAFETY: as for a texture.
    unsafe {
        let (buffer, _) = device.as_hal::<Vulkan>()?.create_buffer(&raw).ok()?;
        Some(device.create_buffer_from_hal::<Vulkan>(buffer, &descriptor))
    }
}
