//! Fragments to colours: which lights reach them, their shadows, and shading.

use super::{Over, Passes, STRIP_MODULES, SURFACE_MODULES};
use crate::gpu::{Bind, Constants, Kernel};
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::pipeline::setup::Purpose;
use crate::scene::{Shading, Shadows};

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
        let setup = self.setup;
        for (light, views) in (0..).zip(&setup.shadows) {
            for (view, lens) in views.iter().enumerate() {
                let (band, eye) = lens.whole_view(setup.scene);
                self.given.light_eye = eye;
                self.list_spans(eye, band);
                self.plan(FRAGMENTS);
                for round in 0..self.room[LONGEST_CASTERS].div_ceil(CASTERS_PER_ROUND) {
                    self.sort_casters(band.segments(), round);
                    self.test_casters([light, round, u32::from(view == 0 && round == 0), 0]);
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
                .flag("COARSE", setup.view.settings.shadows == Shadows::Coarse),
            bindings: &[&own[..], &self.surface_bindings(), &seldom].concat(),
        };
        self.run(kernel, Over::Planned, job);
    }

    pub(super) fn shade(&mut self, layered: bool) {
        let ranges = [([ZERO, RUNS_END], SEGMENT), ([RUNS_END, MASKS_END], 1), ([MASKS_END, FRAGMENTS], 1)];
        for &(range, pixels) in if layered { &ranges[2..] } else { &ranges[..2] } {
            self.plan_range(range, 4 / pixels, UNUSED);
            self.shade_planned(layered, pixels);
        }
    }

    fn shade_planned(&mut self, layered: bool, pixels: u32) {
        let (memory, setup, scene) = (self.memory, self.setup, self.setup.scene);
        let bakes = setup.purpose == Purpose::Bake;

        let lists = [("light_table", Bind::records::<Light>(&memory.lights)), ("tiles", Bind::Read(&memory.tiles))];
        let own = [
            ("fragments", Bind::Read(&memory.fragments)),
            ("shadows", Bind::Read(&memory.shadows)),
            ("placements", Bind::records::<Placement>(&scene.pose.placements)),
            ("live_sources", Bind::Read(&memory.live_sources)),
            ("panorama", Bind::Texture(&scene.panorama.0)),
            ("panorama_smoothing", Bind::Sampler(&memory.panorama_smoothing)),
            ("links", Bind::Read(&memory.links)),
            if layered {
                ("layer_colors", Bind::Write(&memory.layer_colors))
            } else {
                ("colors", Bind::Write(&memory.colors))
            },
        ];
        let (first, last): (&[_], &[_]) = if setup.lists_lights() { (&lists, &[]) } else { (&[], &lists) };
        let live = [("live_fragments", Bind::Write(&memory.live_fragments))];
        let modules = [
            shader!("shade"),
            shader!("lib/fragment"),
            shader!("lib/load_fragment"),
            shader!("lib/surface"),
            shader!("lib/light"),
            shader!("lib/shadow_mask"),
            shader!("lib/placement"),
            shader!("lib/heat"),
            if bakes { shader!("lib/live") } else { shader!("lib/not_live") },
        ];
        let color_modules: &[_] = match layered {
            true => &[shader!("lib/layered_color"), shader!("lib/pattern"), shader!("lib/bits")],
            false => &[shader!("lib/opaque_color")],
        };
        let (mode, mode_modules) = shading_mode(setup.view.settings.shading);
        let kernel = Kernel {
            name: if layered { "shade layers" } else { "shade" },
            modules: &[&modules, mode_modules, color_modules, SURFACE_MODULES].concat(),
            constants: self.shading_constants(layered).flag(mode, true),
            bindings: &[first, &self.surface_bindings(), &own, last, if bakes { &live } else { &[] }].concat(),
        };
        self.run(kernel, Over::Planned, [pixels, 0, 0, 0]);
    }

    fn shading_constants(&self, layered: bool) -> Constants {
        let (setup, geometry) = (self.setup, &self.setup.scene.geometry);
        let mut features = if layered { geometry.features() } else { geometry.opaque };
        features |= Features::PAINTS.when(setup.purpose == Purpose::Bake && geometry.has_paints);
        if setup.view.settings.shading == Shading::Unlit {
            features = features.without(Features::LIT);
        }
        let lights = &setup.lights;
        (setup.surfaces(features.without(Features::CUT_OUTS | Features::FADE)).and(&setup.output()).and(&if layered {
            setup.pattern()
        } else {
            Constants::default()
        }))
        .flag("LISTED_LIGHTS", setup.lists_lights())
        .number("FEW_LIGHTS", if setup.lists_lights() { 0 } else { lights.len() as u32 })
        .flag("NEAR_LIGHTS", lights.iter().any(|light| light.position[3] != 0.0))
        .flag("SPOT_EXPONENTS", lights.iter().any(|light| light.exponent > 0.0))
        .flag("SHADOWS", !setup.shadows.is_empty())
        .flag("PANORAMA", setup.scene.panorama.1.is_some())
        .number("LIGHT_RATE", if layered { 1 } else { setup.light_rate() })
        .number("TONE", setup.tone())
        .number("SHOW", setup.show())
    }
}

/// A name that tells the variant from the others, and the modules that find its cosines.
fn shading_mode(shading: Shading) -> (&'static str, &'static [&'static str]) {
    match shading {
        Shading::Polar => ("POLAR", &[shader!("shading/polar"), shader!("shading/angles")]),
        Shading::PolarFast => ("POLAR_FAST", &[shader!("shading/polar_fast"), shader!("shading/angles")]),
        Shading::Planar => ("PLANAR", &[shader!("shading/planar")]),
        Shading::Vector | Shading::Unlit => ("VECTOR", &[shader!("shading/vector")]),
    }
}
