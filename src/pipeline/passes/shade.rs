//! Fragments to colours, each with its own light.

use super::run::{Pass, Passes};
use crate::gpu::Constants;
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::pipeline::setup::Purpose;
use crate::scene::Shading;

impl Passes<'_, '_> {
    pub(super) fn shade(&mut self) {
        if self.setup.light_rate() > 1 {
            return self.shade_areas(false);
        }
        for (range, fragments) in [([ZERO, RUNS_END], SEGMENT), ([RUNS_END, MASKS_END], 1)] {
            self.plan_range(range, 4 / fragments, UNUSED);
            self.shade_planned(false, fragments, None);
        }
        self.refine(false);
    }

    pub(super) fn shade_layers(&mut self) {
        if self.setup.light_rate() > 1 {
            return self.shade_areas(true);
        }
        self.plan_range([MASKS_END, FRAGMENTS], 4, UNUSED);
        self.shade_planned(true, 1, None);
        self.refine(true);
    }

    /// Shades again, in pieces, the fragments that asked for it, and empties their lists.
    fn refine(&mut self, layered: bool) {
        if self.setup.refines() {
            for list in 0..2 {
                self.plan(REFINED + list);
                self.shade_planned(layered, 1, Some(list));
            }
            self.recorder.encoder.clear_buffer(&self.memory.counters, (REFINED * 4).into(), Some(8));
        }
    }

    /// For the opaque path's surfaces, or the layered one's.
    pub(super) fn of_shading(&self, layered: bool) -> Constants {
        let (setup, geometry) = (self.setup, &self.setup.scene.geometry);
        let mut features = if layered { geometry.features() } else { geometry.opaque };
        features |= Features::PAINTS.when(setup.purpose == Purpose::Bake && geometry.has_paints);
        let unlit = setup.view.settings.shading == Shading::Unlit;
        let features = features.without(Features::CUT_OUTS | Features::FADE | Features::LIT.when(unlit));
        (setup.surfaces(features).flag("LAYERED", layered))
            .flag("BENDS", layered && setup.glass.is_some())
            .flag("REFINES", setup.refines())
    }

    /// With so many fragments of one polygon in each invocation, or with one from a list of those to refine.
    fn shade_planned(&mut self, layered: bool, fragments: u32, list: Option<u32>) {
        let name = match (list, layered) {
            (Some(_), _) => "refine",
            (None, true) => "shade layers",
            (None, false) => "shade",
        };
        let job = &[("fragments", fragments), ("is_refining", list.is_some().into()), ("has_many", list.unwrap_or(0))];
        self.run(Pass { name, job, constants: self.of_shading(layered), ..Pass::of("shade") });
    }
}
