//! Running a pass, with all that a band offers it.

use crate::gpu::{Constants, Groups, Kernel, Recorder, Resource, Tuning};
use crate::pipeline::band::Band;
use crate::pipeline::capacity::Allowance;
use crate::pipeline::layout::*;
use crate::pipeline::memory::Memory;
use crate::pipeline::setup::Setup;

/// One band on its way through the pipeline.
pub(crate) struct Passes<'a, 'r> {
    pub(super) recorder: &'a mut Recorder<'r>,
    pub(super) memory: &'a Memory,
    pub(super) setup: &'a Setup<'a>,
    pub(super) band: Band,
    pub(super) room: &'a Allowance,
    constants: Constants,
    resources: Vec<(&'static str, Resource<'a>)>,
    given: (Given, wgpu::Buffer),
    mark: Option<u32>,
}

/// One dispatch of a shader, with one invocation for each item that [`Passes::plan`] last counted.
pub(super) struct Pass<'a> {
    pub shader: &'static str,
    /// In profiles.
    pub name: &'static str,
    /// The number of invocations instead, if the host knows it.
    pub items: Option<u32>,
    pub job: &'a [(&'a str, u32)],
    /// Beside the band's, or in their place.
    pub constants: Constants,
    pub resources: &'a [(&'a str, Resource<'a>)],
}

impl Pass<'_> {
    pub fn of(shader: &'static str) -> Self {
        Self { shader, name: shader, items: None, job: &[], constants: Constants::default(), resources: &[] }
    }
}

pub(super) fn groups<'a>(items: u32) -> Groups<'a> {
    Groups::Known([GROUPS_X, items.div_ceil(SLICE), GROUPS_Z])
}

impl<'a, 'r> Passes<'a, 'r> {
    pub fn new(
        recorder: &'a mut Recorder<'r>,
        memory: &'a Memory,
        setup: &'a Setup<'a>,
        band: Band,
        room: &'a Allowance,
    ) -> Self {
        let mut given =
            Given { capacity: room.counts, eye: setup.eye(band), look: setup.look(band), ..Given::default() };
        given.lights.iter_mut().zip(&setup.lights).for_each(|(entry, light)| *entry = *light);
        let given = (given, recorder.gpu.uniform(&given));
        let constants = setup.constants().flag("LAYERS_ON", room[LAYERS] > 0);
        let resources = memory.resources().chain(setup.scene.resources()).collect();
        Self { recorder, memory, setup, band, room, constants, resources, given, mark: None }
    }

    pub(super) fn given(&self) -> Given {
        self.given.0
    }

    /// For the passes that follow.
    pub(super) fn give(&mut self, given: Given) {
        if given != self.given.0 {
            self.given = (given, self.recorder.gpu.uniform(&given));
        }
    }

    pub(super) fn reset(&mut self, counter: u32) {
        self.recorder.encoder().clear_buffer(&self.memory.counters, (counter * 4).into(), Some(4));
    }

    /// Has the next plan leave the number of fragments in `counter`.
    pub(super) fn mark_fragments(&mut self, counter: u32) {
        self.mark = Some(counter);
    }

    /// Sizes the next dispatches to one invocation for each item that `counter` has counted.
    pub(super) fn plan(&mut self, counter: u32) {
        self.plan_range([ZERO, counter], 4);
    }

    /// `per_four` invocations for every four items between two counters.
    pub(super) fn plan_range(&mut self, range: [u32; 2], per_four: u32) {
        self.plan_batches(range, per_four, 1);
    }

    /// Only a software driver gains by batches.
    pub(super) fn longest_batch(&self, most: u32) -> u32 {
        if self.setup.scene.tuning == Tuning::Cpu { most } else { 1 }
    }

    /// For a pass that goes by `batch_of`: on a software driver, an invocation does the work of up to `most`.
    pub(super) fn plan_batches(&mut self, [start, end]: [u32; 2], per_four: u32, most: u32) {
        let most = self.longest_batch(most);
        let mark = self.mark.take().unwrap_or(UNUSED);
        let job = &[("start", start), ("end", end), ("per_four", per_four), ("most_at_once", most), ("mark", mark)];
        let (constants, resources) = (&self.constants, &self.resources[..]);
        self.recorder
            .dispatch(&Kernel { name: "plan", shader: "plan", constants, job, resources }, Groups::Known([1; 3]));
    }

    pub(super) fn run(&mut self, Pass { shader, name, items, job, constants, resources }: Pass<'_>) {
        let constants = &self.constants.clone().and(&constants);
        let resources = &[&self.resources[..], &[("given", Resource::Buffer(&self.given.1))][..], resources].concat();
        let groups = items.map_or(Groups::Indirect(&self.memory.work), groups);
        self.recorder.dispatch(&Kernel { name, shader, constants, job, resources }, groups);
    }
}
