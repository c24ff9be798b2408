//! Fragments to colours, lit one by one or in micro-areas.

use super::run::{Pass, Passes};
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
            self.plan(OPAQUE_SEGMENTS);
            self.run(Pass::of("gather"));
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

    /// With so many fragments of one polygon in each invocation.
    fn shade_planned(&mut self, layered: bool, fragments: u32) {
        let (setup, geometry) = (self.setup, &self.setup.scene.geometry);
        let mut features = if layered { geometry.features() } else { geometry.opaque };
        features |= Features::PAINTS.when(setup.purpose == Purpose::Bake && geometry.has_paints);
        let unlit = setup.view.settings.shading == Shading::Unlit;
        let features = features.without(Features::CUT_OUTS | Features::FADE | Features::LIT.when(unlit));
        let constants =
            setup.surfaces(features).flag("LAYERED", layered).flag("MICRO_AREAS", !layered && setup.light_rate() > 1);
        let name = if layered { "shade layers" } else { "shade" };
        self.run(Pass { name, job: &[("fragments", fragments)], constants, ..Pass::of("shade") });
    }
}
