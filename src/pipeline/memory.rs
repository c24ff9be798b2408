//! The working memory of a band. The shader that writes a table says what its entries hold.

use wgpu::BufferUsages as Usage;

use super::band::Band;
use super::capacity::Allowance;
use super::layout::*;
use super::setup::{Purpose, Setup};
use crate::gpu::{Gpu, Pool, Table};

#[derive(Debug)]
pub(crate) struct Memory {
    pub counters: wgpu::Buffer,
    /// The highest that each counter has been since the host last looked.
    pub peaks: wgpu::Buffer,
    pub work: wgpu::Buffer,

    pub clipped: Pool,
    pub strips: Table,
    pub spans: Table,
    pub counts: Pool,
    /// Atomics need a buffer, but a table is quicker to read.
    pub final_counts: Table,
    pub lists: Table,
    pub filed: Table,

    pub opaque_segments: Table,
    pub sorted: Table,
    pub queues: Pool,
    pub shares: Table,

    pub layered_segments: Table,
    /// The merge sort goes back and forth between these.
    pub layers: [Table; 2],
    pub masks: Table,
    pub links: Table,
    pub walks: Table,

    pub fragments: Table,
    pub colors: Table,
    pub layer_colors: Table,
    pub lights: Table,
    pub tiles: Table,
    pub shadows: Table,
    pub members: Table,
    pub picture: Pool,

    /// For address maps: each material's number among the live ones, and what is left of live fragments.
    pub live_sources: Table,
    pub live_fragments: Table,
    pub weights: Table,

    pub smoothing: wgpu::Sampler,
    pub panorama_smoothing: wgpu::Sampler,
}

impl Memory {
    pub fn new(gpu: &Gpu) -> Self {
        let copied = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
        let (entries, words, pool) = (|| Table::entries(gpu), || Table::words(gpu), || Pool::new(gpu, copied));
        let pairs = || Table::pairs(gpu);
        let sampler = |address_mode_u, mipmap_filter| {
            let (mag_filter, min_filter) = (wgpu::FilterMode::Linear, wgpu::FilterMode::Linear);
            let descriptor =
                wgpu::SamplerDescriptor { address_mode_u, mag_filter, min_filter, mipmap_filter, ..Default::default() };
            gpu.device.create_sampler(&descriptor)
        };
        Self {
            counters: gpu.buffer(u64::from(COUNTER_WORDS) * 4, copied),
            peaks: gpu.buffer(size_of::<Counts>() as u64, copied),
            work: gpu.buffer(size_of::<Work>() as u64, Usage::STORAGE | Usage::UNIFORM | Usage::INDIRECT),
            clipped: pool(),
            strips: entries(),
            spans: entries(),
            counts: pool(),
            final_counts: entries(),
            lists: pairs(),
            filed: pairs(),
            opaque_segments: entries(),
            sorted: pairs(),
            queues: pool(),
            shares: pairs(),
            layered_segments: entries(),
            layers: [entries(), entries()],
            masks: words(),
            links: words(),
            walks: words(),
            fragments: pairs(),
            colors: pairs(),
            layer_colors: entries(),
            lights: entries(),
            tiles: words(),
            shadows: words(),
            members: words(),
            picture: pool(),
            live_sources: entries(),
            live_fragments: entries(),
            weights: entries(),
            smoothing: sampler(wgpu::AddressMode::ClampToEdge, wgpu::MipmapFilterMode::Nearest),
            panorama_smoothing: sampler(wgpu::AddressMode::Repeat, wgpu::MipmapFilterMode::Linear),
        }
    }

    /// Grows what is too small for the band, and returns the bytes that all of it then takes.
    pub fn reserve(&mut self, gpu: &Gpu, setup: &Setup<'_>, band: Band, room: &Allowance) -> u64 {
        let views = setup.shadows.iter().flatten().map(|lens| lens.whole_view(setup.scene).0);
        let segments = views.chain([band]).map(|band| band.segments()).fold(0, u32::max);
        let tiles: u32 = band.size().map(|side| side.div_ceil(LIGHT_TILE)).iter().product();
        let only = |needed: bool, len: u32| if needed { len } else { 0 };
        let baked = only(setup.purpose == Purpose::Bake, room[FRAGMENTS]);
        let [layers, merged] = &mut self.layers;
        let tables = [
            (&mut self.strips, room[STRIPS] * 3),
            (&mut self.spans, room[SPANS]),
            (&mut self.final_counts, segments / 4),
            (&mut self.lists, segments),
            (&mut self.filed, room[SPANS]),
            (&mut self.opaque_segments, room[OPAQUE_SEGMENTS]),
            (&mut self.sorted, room[SPANS]),
            (&mut self.shares, room[OPAQUE_SEGMENTS] * setup.parts()),
            (&mut self.layered_segments, room[LAYERED_SEGMENTS]),
            (layers, room[LAYERS]),
            (merged, room[LAYERS]),
            (&mut self.masks, room[LAYERS] * SEGMENT * (setup.words() + 2)),
            (&mut self.links, only(room[LAYERS] > 0, room[FRAGMENTS] * (setup.words() + 3))),
            (&mut self.layer_colors, only(room[LAYERS] > 0, room[FRAGMENTS])),
            (&mut self.walks, room[LAYERED_SEGMENTS] * SEGMENT * 2 + room[PAUSED]),
            (&mut self.fragments, room[FRAGMENTS]),
            (&mut self.colors, room[FRAGMENTS]),
            (&mut self.tiles, only(setup.lists_lights(), tiles * (setup.lights.len() as u32 + 1))),
            (&mut self.shadows, room[FRAGMENTS] * setup.shadow_words(room.caster_rounds() > 1)),
            (&mut self.members, only(setup.light_rate() > 1, room[FRAGMENTS] * SEGMENT)),
            (&mut self.live_fragments, baked * 4),
            (&mut self.weights, baked),
        ];
        let pools = [
            (&mut self.clipped, room[CLIPPED] * 4),
            (&mut self.counts, segments * 4),
            (&mut self.queues, room[OPAQUE_SEGMENTS] * QUEUES * 4),
            (&mut self.picture, band.pixels() * setup.pixel_bytes()),
        ];
        let mut bytes = 0;
        for (table, len) in tables {
            table.reserve(gpu, len);
            bytes += table.bytes();
        }
        for (pool, len) in pools {
            pool.reserve(gpu, len.into());
            bytes += pool.0.size();
        }
        bytes
    }
}
