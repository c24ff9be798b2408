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
        self.shade_range([ZERO, RUNS_END], false, SEGMENT);
        self.shade_range([RUNS_END, MASKS_END], false, 1);
        self.refine(false);
    }

    pub(super) fn shade_layers(&mut self) {
        if self.setup.light_rate() > 1 {
            return self.shade_areas(true);
        }
        self.shade_range([MASKS_END, FRAGMENTS], true, 1);
        self.refine(true);
    }

    /// With so many fragments of one polygon in each task.
    fn shade_range(&mut self, range: [u32; 2], layered: bool, fragments: u32) {
        self.plan_batches(range, 4 / fragments, self.setup.shadings_at_once() / fragments);
        let name = if layered { "shade layers" } else { "shade" };
        let job = &[("fragments", fragments), ("is_refining", 0), ("has_many", 0)];
        self.run(Pass { name, job, constants: self.of_shading(layered), ..Pass::of("shade") });
    }

    /// Shades again, in pieces, the fragments that asked for it, and empties their lists.
    fn refine(&mut self, layered: bool) {
        if self.setup.refines() {
            for list in 0..2 {
                self.plan(REFINED + list);
                let job = &[("fragments", 1), ("is_refining", 1), ("has_many", list)];
                self.run(Pass { name: "refine", job, constants: self.of_shading(layered), ..Pass::of("shade") });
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
}
