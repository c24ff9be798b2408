//! Fragments to colours, lit one by one or in micro-areas.

use super::{Over, Passes, SURFACE_MODULES};
use crate::gpu::{Bind, Constants, Kernel};
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::pipeline::setup::Purpose;
use crate::scene::Shading;

impl Passes<'_, '_> {
    pub(super) fn shade(&mut self) {
        let rate = self.setup.light_rate();
        if rate == 1 {
            for (range, fragments) in [([ZERO, RUNS_END], SEGMENT), ([RUNS_END, MASKS_END], 1)] {
                self.plan_range(range, 4 / fragments, UNUSED);
                self.shade_planned(false, fragments);
            }
        } else {
            self.gather();
            for fragments in 1..=rate {
                self.plan(AREAS + fragments - 1);
                self.shade_planned(false, fragments);
            }
        }
    }

    pub(super) fn shade_layers(&mut self) {
        self.plan_range([MASKS_END, FRAGMENTS], 4, UNUSED);
        self.shade_planned(true, 1);
    }

    fn gather(&mut self) {
        let (memory, setup) = (self.memory, self.setup);
        self.plan(OPAQUE_SEGMENTS);
        let kernel = Kernel {
            name: "gather",
            modules: &[shader!("gather"), shader!("lib/fragment")],
            constants: Constants::default()
                .numbers(&[("PARTS", setup.parts()), ("LIGHT_RATE", setup.light_rate())])
                .flag("SHADOWS", !setup.shadows.is_empty()),
            bindings: &[
                ("fragments", Bind::Read(&memory.fragments)),
                ("shares", Bind::Read(&memory.shares)),
                ("shadows", Bind::Read(&memory.shadows)),
                ("members", Bind::Write(&memory.members)),
            ],
        };
        self.run(kernel, Over::Planned, [0; 4]);
    }

    /// With so many fragments of one polygon in each invocation.
    fn shade_planned(&mut self, layered: bool, fragments: u32) {
        let (memory, setup, scene) = (self.memory, self.setup, self.setup.scene);
        let mut modules = vec![
            shader!("shade"),
            shader!("lib/fragment"),
            shader!("lib/load_fragment"),
            shader!("lib/seen"),
            shader!("lib/surface"),
            shader!("lib/light"),
            shader!("lib/shadow_mask"),
            shader!("lib/placement"),
            shader!("lib/heat"),
        ];
        let mut own = vec![
            ("fragments", Bind::Read(&memory.fragments)),
            ("members", Bind::Read(&memory.members)),
            ("shadows", Bind::Read(&memory.shadows)),
            ("placements", Bind::records::<Placement>(&scene.pose.placements)),
            ("live_sources", Bind::Read(&memory.live_sources)),
            ("panorama", Bind::Texture(&scene.panorama.0)),
            ("panorama_smoothing", Bind::Sampler(&memory.panorama_smoothing)),
        ];
        if layered {
            modules.extend([shader!("lib/layered_color"), shader!("lib/pattern"), shader!("lib/bits")]);
            own.extend([("links", Bind::Read(&memory.links)), ("layer_colors", Bind::Write(&memory.layer_colors))]);
        } else {
            modules.push(shader!("lib/opaque_color"));
            own.push(("colors", Bind::Write(&memory.colors)));
        }
        if setup.purpose == Purpose::Bake {
            modules.push(shader!("lib/live"));
            own.push(("live_fragments", Bind::Write(&memory.live_fragments)));
        } else {
            modules.push(shader!("lib/not_live"));
        }

        let lists = [("light_table", Bind::records::<Light>(&memory.lights)), ("tiles", Bind::Read(&memory.tiles))];
        let (first, last): (&[_], &[_]) = if setup.lists_lights() { (&lists, &[]) } else { (&[], &lists) };
        let (mode, mode_modules) = shading_mode(setup.view.settings.shading);
        let kernel = Kernel {
            name: if layered { "shade layers" } else { "shade" },
            modules: &[&modules, mode_modules, SURFACE_MODULES].concat(),
            constants: self.shading_constants(layered).flag(mode, true),
            bindings: &[first, &self.surface_bindings(), &own, last].concat(),
        };
        self.run(kernel, Over::Planned, [fragments, 0, 0, 0]);
    }

    fn shading_constants(&self, layered: bool) -> Constants {
        let (setup, geometry, lights) = (self.setup, &self.setup.scene.geometry, &self.setup.lights);
        let mut features = if layered { geometry.features() } else { geometry.opaque };
        features |= Features::PAINTS.when(setup.purpose == Purpose::Bake && geometry.has_paints);
        let unlit = setup.view.settings.shading == Shading::Unlit;
        let features = features.without(Features::CUT_OUTS | Features::FADE | Features::LIT.when(unlit));
        let pattern = if layered { setup.pattern() } else { Constants::default() };
        (setup.surfaces(features).and(&setup.output()).and(&pattern))
            .flag("LISTED_LIGHTS", setup.lists_lights())
            .number("FEW_LIGHTS", if setup.lists_lights() { 0 } else { lights.len() as u32 })
            .flag("NEAR_LIGHTS", lights.iter().any(|light| light.position[3] != 0.0))
            .flag("SPOT_EXPONENTS", lights.iter().any(|light| light.exponent > 0.0))
            .flag("SHADOWS", !setup.shadows.is_empty())
            .flag("PANORAMA", setup.scene.panorama.1.is_some())
            .flag("MICRO_AREAS", !layered && setup.light_rate() > 1)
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
