//! Lists of spans to fragments: what is visible at which samples, and in what order.

use super::run::{Pass, Passes};
use crate::gpu::{Constants, Resource, Table};
use crate::pipeline::layout::*;

/// A lane's share of lavapipe's 65,535 turns of all loops, less a margin.
pub(super) const TURNS: u32 = 7900;

impl<'a> Passes<'a, '_> {
    pub(super) fn sort(&mut self) {
        self.plan(OPAQUE_SEGMENTS);
        self.run(Pass::of("sort"));
        self.plan_range([ZERO, FRAGMENTS], 0, RUNS_END);
    }

    pub(super) fn mask(&mut self) {
        let per_four = 4 * self.setup.parts() * self.setup.team();
        let has_chunks = self.room[CHUNKS] > 0;
        if has_chunks {
            self.plan_range([ZERO, CHUNKS], per_four, UNUSED);
            let constants = Constants::default().flag("IS_SORTED", false);
            self.run(Pass { name: "mask chunks", constants, ..Pass::of("mask_chunks") });
        }
        for queue in (0..QUEUES).filter(|&queue| queue != LONG_QUEUE || has_chunks) {
            self.plan_range([ZERO, QUEUE + queue], per_four, UNUSED);
            let constants = Constants::default().flag("IS_SORTED", true).flag("FROM_CHUNKS", queue == LONG_QUEUE);
            self.run(Pass { job: &[("queue", queue)], constants, ..Pass::of("mask") });
        }
        self.plan_range([ZERO, FRAGMENTS], 0, MASKS_END);
    }

    /// Returns the table that the sorted spans end up in.
    pub(super) fn merge(&mut self) -> &'a Table {
        let (mut layers, mut merged, mut length) = (&self.memory.tables.layers, &self.memory.tables.merged, 1);
        self.plan(LAYERS);
        while length < self.room[LONGEST_LAYERS] {
            let resources = &[("layers", Resource::Table(layers)), ("merged", Resource::Table(merged))];
            self.run(Pass { job: &[("length", length)], resources, ..Pass::of("merge") });
            (layers, merged, length) = (merged, layers, length * 4);
        }
        layers
    }

    pub(super) fn mask_layers(&mut self, layers: &Table) {
        let constants = self.setup.surfaces(self.setup.scene.geometry.layered.of_presence());
        let resources = &[("layers", Resource::Table(layers))];
        self.run(Pass { name: "mask layers", constants, resources, ..Pass::of("mask_layers") });
    }

    pub(super) fn order(&mut self, layers: &Table) {
        let resources = &[("layers", Resource::Table(layers))];
        self.walk(ORDER_ROUNDS, TURNS, || Pass { resources, ..Pass::of("order") });
    }

    /// A pass over layered pixels that may pause, in as many rounds as `counter` allows. See `pause.wgsl`.
    pub(super) fn walk<'p>(&mut self, counter: u32, turns: u32, pass: impl Fn() -> Pass<'p>) {
        let rounds = self.room[counter];
        self.plan_range([ZERO, LAYERED_SEGMENTS], 4 * SEGMENT, UNUSED);
        for round in 0..rounds {
            let job = &[("round", round), ("rounds", rounds), ("turns", turns), ("counter", counter)];
            self.run(Pass { job, ..pass() });
        }
    }
}
