//! Device memory that grows on demand.

use super::device::{Gpu, GpuError, Tuning};
use super::shared::{Field, Shared};

/// Rows that go to the device at a time, which bounds the memory that an upload takes on its way.
const UPLOAD_ROWS: usize = 256;
/// Of those, so many are made at a time, in memory that stays warm.
const WRITTEN_ROWS: usize = 8;

/// What a table holds, which is what its `load_` gives and its `store_` takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Entry {
    Word,
    /// A word of a table that one pass both reads and writes.
    Scratch,
    Pair,
    Four,
    /// A shared struct, which takes so many entries of four words.
    Record {
        name: &'static str,
        fields: &'static [Field],
        entries: usize,
    },
}

impl Entry {
    pub fn format(self) -> wgpu::TextureFormat {
        match self {
            Self::Word | Self::Scratch => wgpu::TextureFormat::R32Uint,
            Self::Pair => wgpu::TextureFormat::Rg32Uint,
            Self::Four | Self::Record { .. } => wgpu::TextureFormat::Rgba32Uint,
        }
    }

    fn bytes(self) -> u32 {
        self.format().block_copy_size(None).unwrap_or(16)
    }
}

#[derive(Debug)]
pub(super) enum Store {
    Texture(wgpu::TextureView),
    Buffer(wgpu::Buffer),
}

/// A long list on the device, of entries of one, two or four words.
///
/// It is a texture, because lavapipe reads those some twenty times faster than a buffer, and because one holds eight
/// times as much under WebGPU's default limits. Only a GPU's scratch table is a buffer.
#[derive(Debug)]
pub(crate) struct Table {
    pub(super) entry: Entry,
    pub(super) store: Store,
    /// Entries in a row, and rows.
    shape: [u32; 2],
}

fn shape_for(len: u32) -> [u32; 2] {
    // Lavapipe compiles a shader again whenever a side of one of its textures starts or stops being a power of two.
    let rows = len.div_ceil(Table::WIDTH).max(2);
    [len.min(Table::WIDTH).next_power_of_two(), (rows + u32::from(rows.is_power_of_two())).min(Table::WIDTH)]
}

impl Table {
    pub const WIDTH: u32 = 8192;
    pub const MAX_LEN: u32 = Self::WIDTH * Self::WIDTH;

    fn new(gpu: &Gpu, entry: Entry, len: u32) -> Self {
        Self::made(gpu, entry, len, |descriptor| gpu.device.create_texture(descriptor))
    }

    fn made(gpu: &Gpu, entry: Entry, len: u32, make: impl Fn(&wgpu::TextureDescriptor<'_>) -> wgpu::Texture) -> Self {
        let shape @ [width, height] = shape_for(len);
        if matches!(entry, Entry::Scratch) && gpu.tuning == Tuning::Gpu {
            let buffer = gpu.buffer(u64::from(width * height) * 4, wgpu::BufferUsages::STORAGE);
            return Self { entry, store: Store::Buffer(buffer), shape };
        }
        let texture = make(&wgpu::TextureDescriptor {
            label: Some("table"),
            size: extent(width, height),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: entry.format(),
            usage: wgpu::TextureUsages::TEXTURE_BINDING
                | wgpu::TextureUsages::STORAGE_BINDING
                | wgpu::TextureUsages::COPY_SRC
                | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        Self { entry, store: Store::Texture(texture.create_view(&Default::default())), shape }
    }

    /// An empty table of `vec4u`.
    pub fn entries(gpu: &Gpu) -> Self {
        Self::new(gpu, Entry::Four, 0)
    }

    /// An empty table of shared structs. Its lengths count entries of four words.
    pub fn records<T: Shared>(gpu: &Gpu) -> Self {
        Self::new(gpu, Entry::Record { name: T::NAME, fields: T::FIELDS, entries: T::ENTRIES as usize }, 0)
    }

    /// An empty table of `vec2u`. Lavapipe stores a word at a time, so these are written twice as fast.
    pub fn pairs(gpu: &Gpu) -> Self {
        Self::new(gpu, Entry::Pair, 0)
    }

    /// An empty table of `u32`.
    pub fn words(gpu: &Gpu) -> Self {
        Self::new(gpu, Entry::Word, 0)
    }

    /// An empty table of `u32`, the only kind that one pass can both read and write.
    pub fn scratch(gpu: &Gpu) -> Self {
        Self::new(gpu, Entry::Scratch, 0)
    }

    /// The most words in a scratch table. As a buffer it stays within WebGPU's 128 MiB, whole rows and all.
    pub fn most_scratch(tuning: Tuning) -> u32 {
        if tuning == Tuning::Gpu { Self::MAX_LEN / 2 - Self::WIDTH } else { Self::MAX_LEN }
    }

    fn texture(&self) -> &wgpu::Texture {
        match &self.store {
            Store::Texture(view) => view.texture(),
            Store::Buffer(_) => panic!("only passes use a scratch table"),
        }
    }

    /// The bytes that a new table of this kind would take for `len` entries.
    pub fn bytes_for(&self, len: u32) -> u64 {
        shape_for(len).into_iter().chain([self.entry.bytes()]).map(u64::from).product()
    }

    pub fn bytes(&self) -> u64 {
        self.shape.into_iter().chain([self.entry.bytes()]).map(u64::from).product()
    }

    /// Makes room for `len` entries. If it has to grow, what it held is lost.
    pub fn reserve(&mut self, gpu: &Gpu, len: u32) {
        if self.bytes_for(len) > self.bytes() {
            *self = Self::new(gpu, self.entry, len);
        }
    }

    /// The same for a table in which nothing is read before it is written. If it has to grow, it holds anything.
    pub fn reserve_uncleared(&mut self, gpu: &Gpu, len: u32) {
        if self.bytes_for(len) > self.bytes() {
            *self = Self::made(gpu, self.entry, len, |descriptor| gpu.uncleared_texture(descriptor));
        }
    }

    /// Replaces the contents with `len` entries.
    pub fn fill(&mut self, gpu: &Gpu, len: u32, entries: impl IntoIterator<Item = [u32; 4]>) -> Result<(), GpuError> {
        self.reserve_uncleared(gpu, len);
        let width = self.shape[0] as usize;
        let mut entries = entries.into_iter().take(len as usize);
        let mut chunk = Vec::with_capacity((len as usize).next_multiple_of(width).min(width * WRITTEN_ROWS));
        for row in (0..(len as usize).div_ceil(width)).step_by(WRITTEN_ROWS) {
            if row > 0 {
                if row % UPLOAD_ROWS == 0 { gpu.flush() } else { gpu.send() }?;
            }
            chunk.clear();
            chunk.extend(entries.by_ref().take(width * WRITTEN_ROWS));
            chunk.resize(chunk.len().next_multiple_of(width), [0; 4]);
            let origin = wgpu::Origin3d { x: 0, y: row as u32, z: 0 };
            let target = wgpu::TexelCopyTextureInfo { origin, ..self.texture().as_image_copy() };
            let size = extent(width as u32, (chunk.len() / width) as u32);
            gpu.queue.write_texture(target, bytemuck::cast_slice(&chunk), layout(width as u32 * 16), size);
        }
        Ok(())
    }

    /// Replaces the entries from `first` on, for which there must be room.
    pub fn write(&self, gpu: &Gpu, first: u32, entries: impl IntoIterator<Item = [u32; 4]>) -> Result<(), GpuError> {
        let (width, mut entries, mut at) = (self.shape[0], entries.into_iter(), first);
        for count in 1usize.. {
            let row: Vec<_> = entries.by_ref().take((width - at % width) as usize).collect();
            if row.is_empty() {
                break;
            }
            let origin = wgpu::Origin3d { x: at % width, y: at / width, z: 0 };
            let target = wgpu::TexelCopyTextureInfo { origin, ..self.texture().as_image_copy() };
            gpu.queue.write_texture(
                target,
                bytemuck::cast_slice(&row),
                layout(width * 16),
                extent(row.len() as u32, 1),
            );
            at += row.len() as u32;
            if count.is_multiple_of(UPLOAD_ROWS) {
                gpu.flush()?;
            }
        }
        Ok(())
    }

    /// Replaces the contents with structs of whole entries.
    pub fn fill_with<T: bytemuck::Pod>(&mut self, gpu: &Gpu, records: &[T]) -> Result<(), GpuError> {
        let entries: &[[u32; 4]] = bytemuck::cast_slice(records);
        self.fill(gpu, entries.len() as u32, entries.iter().copied())
    }

    /// Records a copy of the buffer's first `len` entries, for which there must be room.
    pub fn copy_from(&self, encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer, len: u32) {
        let (rows, row_bytes) = (len / Self::WIDTH, Self::WIDTH * self.entry.bytes());
        for (y, size) in [(0, extent(Self::WIDTH, rows)), (rows, extent(len % Self::WIDTH, 1))] {
            if size.width * size.height > 0 {
                let layout = wgpu::TexelCopyBufferLayout { offset: (y * row_bytes).into(), ..layout(row_bytes) };
                let origin = wgpu::Origin3d { x: 0, y, z: 0 };
                let target = wgpu::TexelCopyTextureInfo { origin, ..self.texture().as_image_copy() };
                encoder.copy_buffer_to_texture(wgpu::TexelCopyBufferInfo { buffer, layout }, target, size);
            }
        }
    }

    /// Waits for the device, and returns the first `len` entries or words.
    pub fn read<T: bytemuck::Pod>(&self, gpu: &Gpu, len: u32) -> Result<Vec<T>, GpuError> {
        let width = self.shape[0];
        let row_bytes = (width * self.entry.bytes()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let mut items = vec![T::zeroed(); len as usize * self.entry.bytes() as usize / size_of::<T>()];
        // As bytes, since a record may lie across two parts.
        let parts = bytemuck::cast_slice_mut::<T, u8>(&mut items)
            .chunks_mut((width * self.entry.bytes()) as usize * UPLOAD_ROWS);
        for (row, part) in (0..len.div_ceil(width)).step_by(UPLOAD_ROWS).zip(parts) {
            let count = (len - row * width).min(width * UPLOAD_ROWS as u32);
            let buffer = gpu.readback_buffer(u64::from(row_bytes * count.div_ceil(width)));
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let origin = wgpu::Origin3d { x: 0, y: row, z: 0 };
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo { origin, ..self.texture().as_image_copy() },
                wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: layout(row_bytes) },
                extent(width, count.div_ceil(width)),
            );
            gpu.queue.submit([encoder.finish()]);
            gpu.read(&buffer, buffer.size(), |bytes| part.copy_from_slice(&bytes[..part.len()]))?;
        }
        Ok(items)
    }
}

fn extent(width: u32, height: u32) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

fn layout(row_bytes: u32) -> wgpu::TexelCopyBufferLayout {
    wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None }
}

/// A buffer that grows.
#[derive(Debug)]
pub(crate) struct Pool(pub wgpu::Buffer);

impl Pool {
    pub fn new(gpu: &Gpu, usage: wgpu::BufferUsages) -> Self {
        Self(gpu.buffer(Self::bytes_for(0), usage))
    }

    /// What a new pool would take for that many.
    pub fn bytes_for(bytes: u64) -> u64 {
        bytes.max(1).next_multiple_of(256)
    }

    /// Makes room for `bytes`. If it has to grow, what it held is lost.
    pub fn reserve(&mut self, gpu: &Gpu, bytes: u64) {
        if bytes > self.0.size() {
            self.0 = gpu.buffer(Self::bytes_for(bytes), self.0.usage());
        }
    }

    /// The same for a pool in which nothing is read before it is written.
    pub fn reserve_uncleared(&mut self, gpu: &Gpu, bytes: u64) {
        if bytes > self.0.size() {
            self.0 = gpu.uncleared_buffer(Self::bytes_for(bytes), self.0.usage());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_that_lies_across_two_parts_of_a_long_table_is_read_whole() {
        let gpu = Gpu::open(None, None).unwrap_or_else(|error| panic!("{error}"));
        // Of three entries each, so that a part cannot end with a whole one.
        let count = Table::WIDTH * UPLOAD_ROWS as u32 / 3 + 100;
        let records: Vec<[u32; 12]> = (0..count).map(|n| std::array::from_fn(|word| n * 12 + word as u32)).collect();
        let mut table = Table::entries(&gpu);
        table.fill_with(&gpu, &records).unwrap();
        assert!(table.read::<[u32; 12]>(&gpu, count * 3).unwrap() == records);
    }
}
