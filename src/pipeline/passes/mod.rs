//! The passes of a frame. Each is one shader in `shaders/`, and a function here that says what it reads and writes.

mod cover;
mod light;
mod list;
mod pose;
mod resolve;
mod shade;

pub(crate) use pose::pose;

use super::band::Band;
use super::capacity::Allowance;
use super::features::Features;
use super::layout::*;
use super::memory::Memory;
use super::setup::{Purpose, Setup};
use crate::gpu::{Bind, Constants, Groups, Kernel, Recorder};

/// One band on its way through the pipeline.
pub(crate) struct Passes<'a, 'r> {
    recorder: &'a mut Recorder<'r>,
    memory: &'a Memory,
    setup: &'a Setup<'a>,
    band: Band,
    room: &'a Allowance,
    given: Given,
}

/// How many invocations a pass has.
#[derive(Clone, Copy)]
enum Over {
    /// As many as the host knows.
    Items(u32),
    /// As many as [`Passes::plan`] last counted.
    Planned,
}

fn groups(items: u32) -> Groups<'static> {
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
        given.lights.iter_mut().zip(&setup.lights).for_each(|(slot, light)| *slot = *light);
        Self { recorder, memory, setup, band, room, given }
    }

    /// The frame. Opaque segments and layered ones part at `place`, and each has its own way to fragments and to pixels.
    pub fn record(&mut self) {
        let layered = self.room[LAYERS] > 0;
        self.recorder.encoder.clear_buffer(&self.memory.counters, 0, None);
        self.clear();

        self.list_spans(self.given.eye, self.band);
        self.sort();
        self.mask();
        if layered {
            let layers = self.merge();
            self.mask_layers(layers);
            self.order(layers);
        }

        if self.setup.purpose == Purpose::Data {
            self.data();
        } else {
            self.cull();
            self.shadow();
            if !self.setup.is_all_layered() {
                self.shade();
                self.resolve();
            }
            if layered {
                self.shade_layers();
                self.resolve_layers();
            }
        }
        // For the peaks of the last counters.
        self.plan(ZERO);
    }

    /// Sizes the next dispatches to one invocation for each item that `counter` has counted.
    fn plan(&mut self, counter: u32) {
        self.plan_range([ZERO, counter], 4, UNUSED);
    }

    /// `per_four` invocations for every four items between two counters. The end is also left in `mark`.
    fn plan_range(&mut self, [start, end]: [u32; 2], per_four: u32, mark: u32) {
        let memory = self.memory;
        let given = self.recorder.gpu.uniform(&Given { job: [end, start, per_four, mark], ..self.given });
        let bindings = [
            ("given", Bind::uniform::<Given>(&given)),
            ("counters", Bind::Storage(&memory.counters, "array<atomic<u32>, COUNTER_WORDS>")),
            ("peaks", Bind::Storage(&memory.peaks, "array<u32, COUNTERS>")),
            ("planned", Bind::Storage(&memory.work, "Work")),
        ];
        let kernel =
            Kernel { name: "plan", modules: &[shader!("plan")], constants: Constants::default(), bindings: &bindings };
        self.recorder.dispatch(&kernel, Groups::Known([1; 3]));
    }

    /// Dispatches a pass with its own `job` and bindings, and with the counters and uniforms that all passes have.
    fn run(&mut self, kernel: Kernel<'_>, over: Over, job: [u32; 4]) {
        let given = self.recorder.gpu.uniform(&Given { job, ..self.given });
        let common = [
            ("given", Bind::uniform::<Given>(&given)),
            ("planned", Bind::uniform::<Work>(&self.memory.work)),
            ("counters", Bind::Storage(&self.memory.counters, "array<atomic<u32>, COUNTER_WORDS>")),
        ];
        let bindings = [kernel.bindings, &common].concat();
        let modules = [kernel.modules, &[shader!("lib/allocate")]].concat();
        let groups = match over {
            Over::Items(items) => groups(items),
            Over::Planned => Groups::Indirect(&self.memory.work),
        };
        self.recorder.dispatch(&Kernel { bindings: &bindings, modules: &modules, ..kernel }, groups);
    }

    /// For `triangle.wgsl`.
    fn triangle_bindings(&self) -> [(&'a str, Bind<'a>); 2] {
        let scene = self.setup.scene;
        [("vertices", Bind::Read(&scene.pose.vertices)), ("triangles", Bind::Read(&scene.geometry.triangles))]
    }

    /// For [`SURFACE_MODULES`], the most-read first.
    fn surface_bindings(&self) -> [(&'a str, Bind<'a>); 9] {
        let scene = self.setup.scene;
        let [vertices, triangles] = self.triangle_bindings();
        let paints = ("paints", Bind::Read(&scene.geometry.paints));
        let [third, fourth] =
            if scene.geometry.features().has(Features::PAINTS) { [paints, triangles] } else { [triangles, paints] };
        [
            vertices,
            ("materials", Bind::records::<Material>(&scene.materials.table)),
            third,
            fourth,
            ("extras", Bind::Read(&scene.pose.extras)),
            ("curves", Bind::Read(&scene.materials.curves)),
            ("color_atlas", Bind::TextureArray(&scene.materials.atlas.colors)),
            ("data_atlas", Bind::TextureArray(&scene.materials.atlas.data)),
            ("smoothing", Bind::Sampler(&self.memory.smoothing)),
        ]
    }
}

const TRIANGLE_MODULES: &[&str] = &[shader!("lib/triangle"), shader!("lib/normal")];
const STRIP_MODULES: &[&str] = &[shader!("lib/strip"), shader!("lib/load_strip")];
const MASK_MODULES: &[&str] = &[shader!("lib/pattern"), shader!("lib/bits")];
/// A triangle with its material and maps.
const SURFACE_MODULES: &[&str] =
    &[shader!("lib/triangle"), shader!("lib/normal"), shader!("lib/paint"), shader!("texture")];
