//! Lists of spans to fragments: what is visible at which samples, and in what order.

use super::{MASK_MODULES, Over, Passes, STRIP_MODULES, SURFACE_MODULES};
use crate::gpu::{Bind, Constants, Kernel, Table};
use crate::pipeline::layout::*;
use crate::pipeline::setup::Purpose;

/// A lane's share of lavapipe's 65,535 turns of all loops, less a margin.
pub(super) const TURNS: u32 = 7900;

impl<'a> Passes<'a, '_> {
    pub(super) fn sort(&mut self) {
        if self.setup.is_all_layered() {
            return;
        }
        let memory = self.memory;
        self.plan(OPAQUE_SEGMENTS);
        let kernel = Kernel {
            name: "sort",
            modules: &[&[shader!("sort"), shader!("lib/depth_sort"), shader!("lib/fragment")], STRIP_MODULES].concat(),
            constants: Constants::default().number("PARTS", self.setup.parts()),
            bindings: &[
                ("filed", Bind::Read(&memory.filed)),
                ("strips", Bind::Read(&memory.strips)),
                ("opaque_segments", Bind::Read(&memory.opaque_segments)),
                ("sorted", Bind::Write(&memory.sorted)),
                ("queues", Bind::Storage(&memory.queues.0, "array<u32>")),
                ("fragments", Bind::Write(&memory.fragments)),
                ("shares", Bind::Write(&memory.shares)),
            ],
        };
        self.run(kernel, Over::Planned, [0; 4]);
        self.plan_range([ZERO, FRAGMENTS], 0, RUNS_END);
    }

    pub(super) fn mask(&mut self) {
        if self.setup.is_all_layered() {
            return;
        }
        let (memory, parts) = (self.memory, self.setup.parts());
        for queue in 0..QUEUES {
            self.plan_range([ZERO, QUEUE + queue], 4 * parts, UNUSED);
            let kernel = Kernel {
                name: "mask",
                modules: &[&[shader!("mask"), shader!("lib/pattern"), shader!("lib/fragment")], STRIP_MODULES].concat(),
                constants: self.setup.pattern().number("PARTS", parts).flag("BY_POLYGON", self.setup.light_rate() > 1),
                bindings: &[
                    ("strips", Bind::Read(&memory.strips)),
                    ("sorted", Bind::Read(&memory.sorted)),
                    ("opaque_segments", Bind::Read(&memory.opaque_segments)),
                    ("queues", Bind::Input(&memory.queues.0, "array<u32>")),
                    ("fragments", Bind::Write(&memory.fragments)),
                    ("shares", Bind::Write(&memory.shares)),
                ],
            };
            self.run(kernel, Over::Planned, [queue, 0, 0, 0]);
        }
        self.plan_range([ZERO, FRAGMENTS], 0, MASKS_END);
    }

    /// Returns the table that the sorted spans end up in.
    pub(super) fn merge(&mut self) -> &'a Table {
        let memory = self.memory;
        let [mut runs, mut merged] = memory.layers.each_ref();
        self.plan(LAYERS);
        let mut run = 1;
        while run < self.room[LONGEST_LAYERS] {
            let kernel = Kernel {
                name: "merge",
                modules: &[shader!("merge")],
                constants: Constants::default(),
                bindings: &[
                    ("runs", Bind::Read(runs)),
                    ("layered_segments", Bind::Read(&memory.layered_segments)),
                    ("merged", Bind::Write(merged)),
                ],
            };
            self.run(kernel, Over::Planned, [run, 0, 0, 0]);
            (runs, merged, run) = (merged, runs, run * 4);
        }
        runs
    }

    pub(super) fn mask_layers(&mut self, layers: &Table) {
        let (memory, setup) = (self.memory, self.setup);
        let own = [
            ("masks", Bind::Write(&memory.masks)),
            ("layers", Bind::Read(layers)),
            ("layered_segments", Bind::Read(&memory.layered_segments)),
            ("strips", Bind::Read(&memory.strips)),
        ];
        let surfaces = setup.surfaces(setup.scene.geometry.layered.of_presence());
        let kernel = Kernel {
            name: "mask layers",
            modules: &[&[shader!("mask_layers"), shader!("lib/cut_out")], MASK_MODULES, STRIP_MODULES, SURFACE_MODULES]
                .concat(),
            constants: setup.pattern().and(&surfaces).flag("DATA", setup.purpose == Purpose::Data),
            bindings: &[&self.surface_bindings()[..], &own].concat(),
        };
        self.run(kernel, Over::Planned, [0; 4]);
    }

    pub(super) fn order(&mut self, layers: &Table) {
        let (memory, rounds) = (self.memory, self.room[ORDER_ROUNDS]);
        self.plan_range([ZERO, LAYERED_SEGMENTS], 4 * SEGMENT, UNUSED);
        for round in 0..rounds {
            let kernel = Kernel {
                name: "order",
                modules: &[
                    &[shader!("order"), shader!("lib/pause"), shader!("lib/fragment")],
                    MASK_MODULES,
                    STRIP_MODULES,
                ]
                .concat(),
                constants: self.setup.pattern(),
                bindings: &[
                    ("layers", Bind::Read(layers)),
                    ("layered_segments", Bind::Read(&memory.layered_segments)),
                    ("strips", Bind::Read(&memory.strips)),
                    ("masks", Bind::Update(&memory.masks)),
                    ("walks", Bind::Update(&memory.walks)),
                    ("links", Bind::Write(&memory.links)),
                    ("fragments", Bind::Write(&memory.fragments)),
                ],
            };
            self.run(kernel, Over::Planned, [round, rounds, TURNS, ORDER_ROUNDS]);
        }
    }
}
