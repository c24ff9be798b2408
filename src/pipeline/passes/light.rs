//! Which lights reach each fragment, and how much of them the shadows leave.

use super::{Over, Passes, STRIP_MODULES, SURFACE_MODULES};
use crate::gpu::{Bind, Constants, Kernel};
use crate::pipeline::layout::*;
use crate::scene::Shadows;

impl Passes<'_, '_> {
    pub(super) fn cull(&mut self) {
        if !self.setup.lists_lights() {
            return;
        }
        let memory = self.memory;
        let [columns, rows] = self.band.size().map(|side| side.div_ceil(LIGHT_TILE));
        let kernel = Kernel {
            name: "cull",
            modules: &[shader!("cull")],
            constants: Constants::default(),
            bindings: &[("light_table", Bind::records::<Light>(&memory.lights)), ("tiles", Bind::Write(&memory.tiles))],
        };
        self.run(kernel, Over::Items(columns * rows), [columns * rows, columns, 0, 0]);
    }

    /// Each view of each light takes its turn in the tables that the camera's spans are done with.
    pub(super) fn shadow(&mut self) {
        let (setup, rounds) = (self.setup, self.room.caster_rounds());
        for (light, views) in (0..).zip(&setup.shadows) {
            for (view, lens) in views.iter().enumerate() {
                let (band, eye) = lens.whole_view(setup.scene);
                self.given.light_eye = eye;
                self.list_spans(eye, band);
                self.plan(FRAGMENTS);
                for round in 0..rounds {
                    self.sort_casters(band.segments(), round);
                    self.test_casters([
                        light,
                        round,
                        u32::from(view == 0 && round == 0),
                        u32::from(round + 1 == rounds),
                    ]);
                }
            }
        }
    }

    fn sort_casters(&mut self, segments: u32, round: u32) {
        let memory = self.memory;
        let kernel = Kernel {
            name: "sort casters",
            modules: &[&[shader!("sort_casters"), shader!("lib/casters"), shader!("lib/depth_sort")], STRIP_MODULES]
                .concat(),
            constants: Constants::default(),
            bindings: &[
                ("filed", Bind::Read(&memory.filed)),
                ("lists", Bind::Read(&memory.lists)),
                ("strips", Bind::Read(&memory.strips)),
                ("sorted", Bind::Write(&memory.sorted)),
            ],
        };
        self.run(kernel, Over::Items(segments), [segments, round, 0, 0]);
    }

    fn test_casters(&mut self, job: [u32; 4]) {
        let (memory, setup, geometry) = (self.memory, self.setup, &self.setup.scene.geometry);
        let features = geometry.layered.of_presence().when(geometry.has_sheer_casters);
        let own = [
            ("sorted", Bind::Read(&memory.sorted)),
            ("strips", Bind::Read(&memory.strips)),
            ("shadows", Bind::Update(&memory.shadows)),
        ];
        let seldom = [("lists", Bind::Read(&memory.lists)), ("fragments", Bind::Read(&memory.fragments))];
        let modules = [
            shader!("shadow"),
            shader!("lib/casters"),
            shader!("lib/shadow_mask"),
            shader!("lib/fragment"),
            shader!("lib/load_fragment"),
            shader!("lib/cut_out"),
        ];
        let kernel = Kernel {
            name: "shadow",
            modules: &[&modules, STRIP_MODULES, SURFACE_MODULES].concat(),
            constants: (setup.surfaces(features).flag("SHEER", geometry.has_sheer_casters))
                .flag("KEEPS_DIMMING", setup.keeps_dimming(self.room.caster_rounds() > 1))
                .flag("COARSE", setup.view.settings.shadows == Shadows::Coarse),
            bindings: &[&own[..], &self.surface_bindings(), &seldom].concat(),
        };
        self.run(kernel, Over::Planned, job);
    }
}
