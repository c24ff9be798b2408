//! Triangles to lists of spans, one for each segment: for the camera, and for each view of a light.

use super::{Over, Passes, STRIP_MODULES, TRIANGLE_MODULES};
use crate::gpu::{Bind, Constants, Kernel};
use crate::pipeline::band::Band;
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;

impl Passes<'_, '_> {
    pub(super) fn list_spans(&mut self, eye: Eye, band: Band) {
        let encoder = &mut self.recorder.encoder;
        encoder.clear_buffer(&self.memory.counters, (STRIPS * 4).into(), Some(((FILED + 1 - STRIPS) * 4).into()));
        encoder.clear_buffer(&self.memory.counters, (FIRST_STRIPE * 4).into(), None);
        encoder.clear_buffer(&self.memory.counts.0, 0, Some((band.segments() * 4).into()));
        let camera = std::mem::replace(&mut self.given.eye, eye);

        let triangles = self.setup.scene.geometry.triangle_count;
        self.list_strips("geometry", shader!("geometry"), Over::Items(triangles));
        if self.room[CLIPPED] > 0 {
            self.plan(CLIPPED);
            self.list_strips("clip", shader!("clip"), Over::Planned);
        }
        self.bin();
        self.place(band);
        self.file();
        self.given.eye = camera;
    }

    fn list_strips(&mut self, name: &'static str, stage: &'static str, over: Over) {
        let (memory, geometry) = (self.memory, &self.setup.scene.geometry);
        let own =
            [("strips", Bind::Write(&memory.strips)), ("clipped", Bind::Storage(&memory.clipped.0, "array<u32>"))];
        let kernel = Kernel {
            name,
            modules: &[&[stage, shader!("lib/list_strips")], TRIANGLE_MODULES].concat(),
            constants: Constants::default().flag("WIDE", geometry.features().has(Features::WIDE)),
            bindings: &[&self.triangle_bindings()[..], &own].concat(),
        };
        self.run(kernel, over, [geometry.triangle_count, 0, 0, 0]);
    }

    fn layers_on(&self) -> Constants {
        Constants::default().flag("LAYERS_ON", self.room[LAYERS] > 0)
    }

    fn bin(&mut self) {
        let memory = self.memory;
        self.plan(STRIPS);
        let kernel = Kernel {
            name: "bin",
            modules: &[&[shader!("bin")], STRIP_MODULES].concat(),
            constants: self.layers_on(),
            bindings: &[
                ("strips", Bind::Read(&memory.strips)),
                ("counts", Bind::Storage(&memory.counts.0, "array<atomic<u32>>")),
                ("spans", Bind::Write(&memory.spans)),
            ],
        };
        self.run(kernel, Over::Planned, [0; 4]);
    }

    fn place(&mut self, band: Band) {
        let memory = self.memory;
        memory.final_counts.copy_from(&mut self.recorder.encoder, &memory.counts.0, band.segments() / 4);
        let kernel = Kernel {
            name: "place",
            modules: &[shader!("place")],
            constants: self.layers_on(),
            bindings: &[
                ("counts", Bind::Read(&memory.final_counts)),
                ("lists", Bind::Write(&memory.lists)),
                ("opaque_segments", Bind::Write(&memory.opaque_segments)),
                ("layered_segments", Bind::Write(&memory.layered_segments)),
            ],
        };
        let items = band.segments() / 8;
        self.run(kernel, Over::Items(items), [items, 0, 0, 0]);
    }

    fn file(&mut self) {
        let memory = self.memory;
        self.plan(SPANS);
        let kernel = Kernel {
            name: "file",
            modules: &[&[shader!("file")], STRIP_MODULES].concat(),
            constants: self.layers_on(),
            bindings: &[
                ("spans", Bind::Read(&memory.spans)),
                ("lists", Bind::Read(&memory.lists)),
                ("strips", Bind::Read(&memory.strips)),
                ("filed", Bind::Write(&memory.filed)),
                ("layers", Bind::Write(&memory.layers[0])),
            ],
        };
        self.run(kernel, Over::Planned, [0; 4]);
    }
}
