//! The working memory of a band. The shader that writes a table says what its entries hold.

use wgpu::BufferUsages as Usage;

use super::band::Band;
use super::capacity::Allowance;
use super::features::Features;
use super::glass::Pictures;
use super::grid::Grid;
use super::layout::*;
use super::setup::{Purpose, Setup};
use crate::gpu::{Gpu, GpuError, Pool, Resource, Sampler, Shared, Table};

/// What the sizes of a band's tables follow from.
struct Needs<'a> {
    setup: &'a Setup<'a>,
    room: &'a Allowance,
    band: Band,
    /// Of the band, or of the largest view of a light.
    segments: u32,
    caster_entries: [u32; 3],
}

impl Needs<'_> {
    /// The room for fragments, in a table that only some frames have.
    fn fragments_if(&self, needed: bool) -> u32 {
        if needed { self.room[FRAGMENTS] } else { 0 }
    }

    fn layered_fragments(&self) -> u32 {
        self.fragments_if(self.room[LAYERS] > 0)
    }

    fn fragments_for(&self, purpose: Purpose) -> u32 {
        self.fragments_if(self.setup.purpose == purpose)
    }
}

/// States each table once: its name in Rust and in shaders, its kind and its length. A pool's length is in bytes.
macro_rules! memory {
    (|$needs:ident| tables { $($(#[$doc:meta])* $table:ident: $kind:expr, $len:expr;)* } pools { $($pool:ident: $bytes:expr;)* }) => {
        #[derive(Debug)]
        pub(crate) struct Tables {
            $($(#[$doc])* pub $table: Table,)*
            $(pub $pool: Pool,)*
        }

        impl Tables {
            fn new(gpu: &Gpu) -> Self {
                Self { $($table: $kind(gpu),)* $($pool: Pool::new(gpu, COPIED),)* }
            }

            fn sized(&mut self, $needs: &Needs<'_>) -> (Vec<(&mut Table, u32)>, Vec<(&mut Pool, u32)>) {
                (vec![$((&mut self.$table, $len),)*], vec![$((&mut self.$pool, $bytes),)*])
            }

            fn resources(&self) -> Vec<(&'static str, Resource<'_>)> {
                vec![
                    $((stringify!($table), Resource::Table(&self.$table)),)*
                    $((stringify!($pool), Resource::Buffer(&self.$pool.0)),)*
                ]
            }
        }
    };
}

pub(super) const COPIED: Usage = Usage::STORAGE.union(Usage::COPY_SRC).union(Usage::COPY_DST);

memory! { |n|
    tables {
        chosen_edges: Table::words, n.room[EDGES];
        strips: Table::entries, n.room[STRIPS] * STRIP_ENTRIES;
        set_aside: Table::words, n.room[STRIPS] * u32::from(n.setup.scene.geometry.layered.has(Features::CLEARANCE));
        spans: Table::entries, n.room[SPANS];
        /// A copy of `counts`. Atomics need a buffer, but a table is quicker to read.
        final_counts: Table::entries, n.segments / 4;
        lists: Table::pairs, n.segments;
        filed: Table::pairs, n.room[SPANS];

        opaque_segments: Table::entries, n.room[OPAQUE_SEGMENTS];
        sorted: Table::pairs, n.room[SPANS];
        chunk_samples: Table::entries, n.room[CHUNKS] * n.setup.view.settings.samples.count() * 2;
        shares: Table::pairs, n.room[OPAQUE_SEGMENTS] * n.setup.parts();

        layered_segments: Table::entries, n.room[LAYERED_SEGMENTS];
        /// The merge sort goes back and forth between this and the next.
        layers: Table::entries, n.room[LAYERS];
        merged: Table::entries, n.room[LAYERS];
        leftovers: Table::scratch, n.room[LAYERS] * SEGMENT * u32::from(n.setup.has_sheer_maps());
        reached: Table::scratch, n.room[LAYERED_SEGMENTS] * SEGMENT * u32::from(n.setup.has_sheer_maps());
        masks: Table::scratch, n.room[LAYERS] * SEGMENT * (n.setup.words() + MASK_EXTRAS);
        links: Table::words, n.layered_fragments() * (n.setup.words() + LINK_EXTRAS);
        walks: Table::scratch, n.room[LAYERED_SEGMENTS] * SEGMENT * 2 + n.room[PAUSED];

        fragments: Table::entries, n.room[FRAGMENTS];
        colors: Table::pairs, n.room[FRAGMENTS];
        layer_colors: Table::entries, n.layered_fragments();
        bends: Table::entries, n.fragments_if(n.setup.glass.is_some());
        refracted: Table::entries, n.fragments_if(n.setup.glass.is_some());
        tiles: Table::words, u32::from(n.setup.lists_lights()) * n.band.light_tiles() * (n.setup.lights.len() as u32 + n.setup.light_rate());
        shadows: Table::scratch, n.room[FRAGMENTS] * n.setup.shadow_words(n.room.caster_rounds() > 1);
        lingering: Table::scratch, n.fragments_if(n.room.caster_rounds() > 1);
        caster_map: Table::entries, n.caster_entries[0];
        /// Its levels are made back and forth between this and the next.
        even_casters: Table::entries, n.caster_entries[1];
        odd_casters: Table::entries, n.caster_entries[2];
        signs: Table::scratch, n.fragments_if(n.setup.light_rate() > 1);
        standing: Table::words, n.room[OPAQUE_SEGMENTS] * u32::from(n.setup.light_rate() > 1);
        areas: Table::entries, n.fragments_if(n.setup.light_rate() > 1) * PATH_LISTS / 2;

        live_fragments: Table::records::<Live>, n.fragments_for(Purpose::Bake) * Live::ENTRIES;
        weights: Table::records::<Weight>, n.fragments_for(Purpose::Bake) * Weight::ENTRIES;
        report: Table::records::<Reported>, (SEGMENT * MOST_SLOTS + n.fragments_for(Purpose::Inspect)) * Reported::ENTRIES;
    }
    pools {
        clipped: n.room[CLIPPED] * 4;
        counts: n.segments * 4;
        queues: n.room[OPAQUE_SEGMENTS] * QUEUES * 4;
        chunks: n.room[CHUNKS] * 16;
        refinements: n.fragments_if(n.setup.refines()) * 4;
        picture: n.band.pixels() * n.setup.pixel_bytes();
    }
}

#[derive(Debug)]
pub(crate) struct Memory {
    /// All that grows with a band.
    pub tables: Tables,
    /// The most bytes that those may take.
    pub budget: u64,
    /// Beyond this, reserving fails as it would on a device that has no more.
    #[cfg(test)]
    pub device_has: u64,
    /// For a band's pixels on their way to the host.
    pub readback: Pool,

    pub counters: wgpu::Buffer,
    /// The highest that each counter has been since the host last looked.
    pub peaks: wgpu::Buffer,
    pub work: wgpu::Buffer,
    /// The frame's lights, if they are listed.
    pub lights: Table,
    /// For `polar_fast.wgsl`.
    cosines: Table,
    /// What occlusion was last found to be, and for which scene's id, revision and grid.
    pub blockages: (Table, Option<(u64, u64, Grid)>),
    /// For address maps: each material's number among the live ones.
    pub live_sources: Table,
    /// The pictures behind glass. They outlast a band, so no budget applies to them.
    pub behind: Pictures,
    /// The scene's triangles, less those that draw their own edges. No smaller band would shorten it.
    pub unlined: Table,
    smoothing: Sampler,
    panorama_smoothing: Sampler,
}

impl Memory {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = |address_mode_u, mipmap_filter| {
            let (mag_filter, min_filter) = (wgpu::FilterMode::Linear, wgpu::FilterMode::Linear);
            let descriptor =
                wgpu::SamplerDescriptor { address_mode_u, mag_filter, min_filter, mipmap_filter, ..Default::default() };
            Sampler::new(gpu, descriptor)
        };
        Self {
            tables: Tables::new(gpu),
            budget: u64::MAX,
            #[cfg(test)]
            device_has: u64::MAX,
            readback: Pool(gpu.readback_buffer(256)),
            counters: gpu.buffer(u64::from(COUNTER_WORDS) * 4, COPIED),
            peaks: gpu.buffer(size_of::<Counts>() as u64, COPIED),
            work: gpu.buffer(size_of::<Work>() as u64, Usage::STORAGE | Usage::UNIFORM | Usage::INDIRECT),
            lights: Table::records::<Light>(gpu),
            cosines: Table::entries(gpu),
            blockages: (Table::scratch(gpu), None),
            live_sources: Table::entries(gpu),
            behind: std::array::from_fn(|_| [(); 2].map(|()| Table::entries(gpu))),
            unlined: Table::entries(gpu),
            smoothing: sampler(wgpu::AddressMode::ClampToEdge, wgpu::MipmapFilterMode::Nearest),
            panorama_smoothing: sampler(wgpu::AddressMode::Repeat, wgpu::MipmapFilterMode::Linear),
        }
    }

    pub fn resources(&self) -> impl Iterator<Item = (&'static str, Resource<'_>)> {
        self.tables.resources().into_iter().chain([
            ("counters", Resource::Buffer(&self.counters)),
            ("peaks", Resource::Buffer(&self.peaks)),
            ("planned", Resource::Buffer(&self.work)),
            ("lights", Resource::Table(&self.lights)),
            ("cosines", Resource::Table(&self.cosines)),
            ("blockages", Resource::Table(&self.blockages.0)),
            ("live_sources", Resource::Table(&self.live_sources)),
            ("smoothing", Resource::Sampler(&self.smoothing)),
            ("background_smoothing", Resource::Sampler(&self.smoothing)),
            ("panorama_smoothing", Resource::Sampler(&self.panorama_smoothing)),
        ])
    }

    pub fn fill_cosines(&mut self, gpu: &Gpu) -> Result<(), GpuError> {
        let cosine = |step: u32| (f64::from(step) * std::f64::consts::TAU / f64::from(COSINES)).cos() as f32;
        self.cosines.fill(gpu, COSINES, (0..COSINES).map(|step| [cosine(step).to_bits(), 0, 0, 0]))
    }

    /// Grows what is too small for the band, and returns the bytes that all of it then takes. `None` if the band needs
    /// more than the budget.
    pub fn reserve(
        &mut self,
        gpu: &Gpu,
        setup: &Setup<'_>,
        band: Band,
        room: &Allowance,
    ) -> Result<Option<u64>, GpuError> {
        let views = setup.shadows.iter().flat_map(|shadow| &shadow.views).map(|lens| lens.whole_view(setup.scene).0);
        let segments = views.chain([band]).map(Band::segments).fold(0, u32::max);
        let needs = Needs { setup, room, band, segments, caster_entries: setup.caster_entries() };
        let (tables, pools) = self.tables.sized(&needs);
        let sizes = (tables.iter().map(|(table, len)| [table.bytes(), table.bytes_for(*len)]))
            .chain(pools.iter().map(|(pool, bytes)| [pool.0.size(), Pool::bytes_for((*bytes).into())]));
        let [wanted, kept] = sizes.fold([0; 2], |[all, kept], [held, wanted]| [all + wanted, kept + held.max(wanted)]);
        #[cfg(test)]
        if kept > self.device_has {
            return Err(GpuError::OutOfMemory);
        }
        if wanted > self.budget {
            return Ok(None);
        } else if kept > self.budget {
            self.release(gpu)?;
        }
        let (tables, pools) = self.tables.sized(&needs);
        tables.into_iter().for_each(|(table, len)| table.reserve_uncleared(gpu, len));
        pools.into_iter().for_each(|(pool, bytes)| pool.reserve_uncleared(gpu, bytes.into()));
        self.unlined.reserve(gpu, setup.facets().map_or(0, |_| setup.scene.geometry.triangle_count));
        Ok(Some(if kept > self.budget { wanted } else { kept }))
    }

    /// Gives back all that has grown, and all that failed to.
    pub fn release(&mut self, gpu: &Gpu) -> Result<(), GpuError> {
        (self.tables, self.readback) = (Tables::new(gpu), Pool(gpu.readback_buffer(256)));
        self.unlined = Table::entries(gpu);
        gpu.flush()
    }
}
