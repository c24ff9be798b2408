//! How open each surface is to the surrounding light. Found when the scene has moved, and not in every frame.

use super::run::groups;
use crate::gpu::{Constants, Gpu, GpuError, Kernel, Recorder, Resource, Table};
use crate::pipeline::band::Band;
use crate::pipeline::grid::Grid;
use crate::pipeline::layout::*;
use crate::pipeline::memory::{COPIED, Memory};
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
        self.recorder.encoder().copy_buffer_to_buffer(tallies, 0, &copy, 0, size);
        self.recorder.submit_so_far();
        gpu.read(&copy, size, bytemuck::pod_read_unaligned)
    }
}

/// What the triangles leave in the grid.
struct Survey {
    /// Its memory then serves for the columns.
    areas: wgpu::Buffer,
    bids: wgpu::Buffer,
    blockers: Table,
    sites: Table,
    tallies: Tallies,
}

fn words(gpu: &Gpu, count: u32) -> wgpu::Buffer {
    gpu.buffer(u64::from(count) * 4, COPIED)
}

/// It holds anything.
fn list(mut table: Table, gpu: &Gpu, len: u32) -> Table {
    table.reserve_uncleared(gpu, len);
    table
}

impl Survey {
    /// With that much room in each list. The tallies say whether it was enough.
    fn new(
        work: &mut Work<'_, '_>,
        grid: &Grid,
        column_words: u32,
        triangles: u32,
        room: u32,
    ) -> Result<Self, GpuError> {
        let gpu = work.recorder.gpu;
        let [areas, bids, tallies] =
            [grid.fine_voxels().max(column_words), grid.entries(), TALLIES].map(|len| words(gpu, len));
        let rows = gpu.uncleared_buffer(u64::from(room) * 8, COPIED);
        let [blockers, sites] = [room, room * BATCHES].map(|len| list(Table::words(gpu), gpu, len));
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

    let (mut room, (bearings, column_words)) = (1 << 20, grid.bearings());
    let survey = loop {
        let survey = Survey::new(&mut work, grid, column_words, geometry.triangle_count, room)?;
        match survey.tallies.into_iter().fold(0, u32::max) {
            needed if needed <= room => break survey,
            needed if needed > MOST_ROOM => return Ok(None),
            needed => room = (needed * 2).min(MOST_ROOM),
        }
    };
    let (blockers, sites) = (survey.tallies[TALLY_BLOCKERS as usize], &survey.tallies[TALLY_SITES as usize..]);
    let (weighed, mut blockages, mut table) =
        (list(Table::pairs(gpu), gpu, blockers), Table::scratch(gpu), Table::records::<Bearing>(gpu));
    let evened = list(Table::scratch(gpu), gpu, sites.iter().sum());
    blockages.reserve(gpu, grid.entries());
    table.fill_with(gpu, &bearings)?;
    let own = [
        ("areas", Resource::Buffer(&survey.areas)),
        ("bids", Resource::Buffer(&survey.bids)),
        ("columns", Resource::Buffer(&survey.areas)),
        ("bearings", Resource::Table(&table)),
        ("blockers", Resource::Table(&survey.blockers)),
        ("sites", Resource::Table(&survey.sites)),
        ("weighed", Resource::Table(&weighed)),
        ("evened", Resource::Table(&evened)),
        ("blockages", Resource::Table(&blockages)),
    ];
    work.run("occlusion::weigh", blockers, &[("count", blockers)], &own);
    for (batch, &count) in (0..).zip(sites) {
        let job = |count| [("count", count), ("batch", batch), ("first_site", batch * room)];
        work.recorder.encoder().clear_buffer(&survey.areas, 0, Some(u64::from(column_words) * 4));
        let groups = blockers.div_ceil(GROUP_SIZE * BLOCKERS_AT_ONCE);
        work.run("occlusion::sweep", groups * GROUP_SIZE * GROUPS_Z, &job(blockers), &own);
        work.run("occlusion::look_out", count, &job(count), &own);
    }
    for is_second in 0..2 {
        let mut before = 0;
        for (batch, &count) in (0..).zip(sites) {
            let job = [("count", count), ("first_site", batch * room), ("before", before), ("is_second", is_second)];
            work.run("occlusion::even", count, &job, &own);
            before += count;
        }
    }
    Ok(Some(blockages))
}
