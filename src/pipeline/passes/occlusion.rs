//! How open each surface is to the surrounding light. Found when the scene has moved, and not in every frame.

use wgpu::BufferUsages as Usage;

use super::run::groups;
use crate::gpu::{Constants, Gpu, GpuError, Kernel, Recorder, Resource, Table};
use crate::pipeline::band::Band;
use crate::pipeline::grid::Grid;
use crate::pipeline::layout::*;
use crate::pipeline::memory::Memory;
use crate::pipeline::setup::Setup;

type Tallies = [u32; TALLIES as usize];

/// What the passes share. It is all given back once they are done.
struct Work<'a, 'r> {
    recorder: &'a mut Recorder<'r>,
    constants: Constants,
    resources: Vec<(&'a str, Resource<'a>)>,
}

impl Work<'_, '_> {
    fn run(&mut self, shader: &'static str, items: u32, job: &[(&str, u32)], own: &[(&str, Resource<'_>)]) {
        let resources = &[&self.resources[..], own].concat();
        let kernel = Kernel { name: shader, shader, constants: &self.constants, job, resources };
        self.recorder.dispatch(&kernel, groups(items));
    }

    /// Waits for the device.
    fn read(&mut self, tallies: &wgpu::Buffer) -> Result<Tallies, GpuError> {
        let (gpu, size) = (self.recorder.gpu, tallies.size());
        let copy = gpu.readback_buffer(size);
        self.recorder.encoder.copy_buffer_to_buffer(tallies, 0, &copy, 0, size);
        self.recorder.submit_so_far();
        gpu.read(&copy, size, bytemuck::pod_read_unaligned)
    }
}

/// What the triangles leave in the grid.
struct Survey {
    areas: wgpu::Buffer,
    bids: wgpu::Buffer,
    blockers: Table,
    sites: Table,
    tallies: Tallies,
}

fn words(gpu: &Gpu, count: u32) -> wgpu::Buffer {
    gpu.buffer(u64::from(count.max(4)) * 4, Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST)
}

fn sized(mut table: Table, gpu: &Gpu, len: u32) -> Table {
    table.reserve(gpu, len);
    table
}

impl Survey {
    /// With that much room in each list. The tallies say whether it was enough.
    fn new(work: &mut Work<'_, '_>, grid: &Grid, triangles: u32, room: u32) -> Result<Self, GpuError> {
        let gpu = work.recorder.gpu;
        let [areas, bids, tallies, rows] =
            [grid.fine_voxels(), grid.entries(), TALLIES, room * 2].map(|len| words(gpu, len));
        let [blockers, sites] = [(); 2].map(|()| sized(Table::words(gpu), gpu, room));
        let buffers = [("areas", &areas), ("bids", &bids), ("tallies", &tallies), ("rows", &rows)];
        let tables = [("blockers", Resource::Table(&blockers)), ("sites", Resource::Table(&sites))];
        let own = [&buffers.map(|(name, buffer)| (name, Resource::Buffer(buffer)))[..], &tables].concat();
        work.run("occlusion::survey", triangles, &[("count", triangles), ("is_rows", 0), ("room", room)], &own);
        let count = work.read(&tallies)?[TALLY_ROWS as usize];
        if count <= room {
            work.run("occlusion::survey", count, &[("count", count), ("is_rows", 1), ("room", room)], &own);
        }
        Ok(Self { tallies: work.read(&tallies)?, areas, bids, blockers, sites })
    }
}

/// The table `blockages`, or `None` if the scene's triangles are too many and too large to be walked.
pub(crate) fn find_blockages(
    recorder: &mut Recorder<'_>,
    memory: &Memory,
    setup: &Setup<'_>,
    grid: &Grid,
) -> Result<Option<Table>, GpuError> {
    /// Two words for each are as much as one binding holds.
    const MOST_ROOM: u32 = 1 << 24;
    let (gpu, geometry) = (recorder.gpu, &setup.scene.uncut().geometry);
    let given = gpu.uniform(&Given { look: setup.look(Band::around(setup.view.drawn())), ..Given::default() });
    let features = geometry.layered.of_presence().when(geometry.has_sheer_casters);
    let mut work = Work {
        recorder,
        constants: setup.constants().and(&setup.surfaces(features)).flag("SHEER", geometry.has_sheer_casters),
        resources: memory
            .resources()
            .chain(setup.scene.uncut().resources())
            .chain([("given", Resource::Buffer(&given))])
            .collect(),
    };

    let mut room = 1 << 20;
    let survey = loop {
        let survey = Survey::new(&mut work, grid, geometry.triangle_count, room)?;
        match survey.tallies.into_iter().fold(0, u32::max) {
            needed if needed <= room => break survey,
            needed if needed > MOST_ROOM => return Ok(None),
            needed => room = (needed * 2).min(MOST_ROOM),
        }
    };
    let [blockers, sites] = [TALLY_BLOCKERS, TALLY_SITES].map(|tally| survey.tallies[tally as usize]);
    let (weighed, sums) = (sized(Table::pairs(gpu), gpu, blockers), sized(Table::scratch(gpu), gpu, sites * 4));
    let (blockages, column_words) = (sized(Table::scratch(gpu), gpu, grid.entries()), grid.column_words());
    let columns = words(gpu, column_words * BATCH);
    let own = [
        ("areas", Resource::Buffer(&survey.areas)),
        ("bids", Resource::Buffer(&survey.bids)),
        ("columns", Resource::Buffer(&columns)),
        ("blockers", Resource::Table(&survey.blockers)),
        ("sites", Resource::Table(&survey.sites)),
        ("weighed", Resource::Table(&weighed)),
        ("sums", Resource::Table(&sums)),
        ("blockages", Resource::Table(&blockages)),
    ];
    work.run("occlusion::weigh", blockers, &[("count", blockers)], &own);
    for bearing in (0..BEARINGS).step_by(BATCH as usize) {
        let job = |count| [("count", count), ("bearing", bearing), ("words", column_words)];
        work.recorder.encoder.clear_buffer(&columns, 0, None);
        work.run("occlusion::sweep", blockers.div_ceil(BLOCKERS_AT_ONCE) * BATCH, &job(blockers), &own);
        work.run("occlusion::look_out", sites, &job(sites), &own);
    }
    work.run("occlusion::even", sites, &[("count", sites)], &own);
    Ok(Some(blockages))
}
