//! Fragments to colours, each with its own light.

use super::run::{Pass, Passes};
use crate::gpu::Constants;
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::pipeline::setup::Purpose;
use crate::scene::Shading;

/// `refined` is the list whose fragments it shades again, if it does.
fn shade_job(takes: u32, fragments: u32, refined: Option<u32>) -> [(&'static str, u32); 4] {
    let (is_refining, has_many) = (refined.is_some().into(), refined.unwrap_or(0));
    [("takes", takes), ("fragments", fragments), ("is_refining", is_refining), ("has_many", has_many)]
}

impl Passes<'_, '_> {
    pub(super) fn shade(&mut self) {
        if self.setup.light_rate() > 1 {
            return self.shade_areas(false);
        }
        self.shade_ranges(false, &[([ZERO, RUNS_END], SEGMENT), ([RUNS_END, MASKS_END], 1)]);
    }

    pub(super) fn shade_layers(&mut self) {
        if self.setup.light_rate() > 1 {
            return self.shade_areas(true);
        }
        self.shade_ranges(true, &[([MASKS_END, FRAGMENTS], 1)]);
    }

    /// Each has so many fragments of one polygon in a task.
    fn shade_ranges(&mut self, layered: bool, ranges: &[([u32; 2], u32)]) {
        let name = if layered { "shade layers" } else { "shade" };
        let (all, plain) = self.shaded_features(layered);
        let runs = match plain.filter(|_| self.setup.parts_plain() && all.has_maps()) {
            Some(plain) => vec![(TAKES_PLAIN, plain), (TAKES_MAPPED, all)],
            None => vec![(TAKES_PLAIN | TAKES_MAPPED, all)],
        };
        for (takes, features) in runs {
            let constants = self.of_shading(layered, features);
            for &(range, fragments) in ranges {
                self.plan_batches(range, 4 / fragments, self.setup.shadings_at_once() / fragments);
                let job = &shade_job(takes, fragments, None);
                self.run(Pass { name, job, constants: constants.clone(), ..Pass::of("shade") });
            }
            self.refine(&constants);
        }
    }

    /// Shades again, in pieces, the fragments that asked for it, and empties their lists.
    fn refine(&mut self, constants: &Constants) {
        if self.setup.refines() {
            for list in 0..2 {
                self.plan(REFINED + list);
                let job = &shade_job(TAKES_PLAIN | TAKES_MAPPED, 1, Some(list));
                self.run(Pass { name: "refine", job, constants: constants.clone(), ..Pass::of("shade") });
            }
            self.recorder.encoder().clear_buffer(&self.memory.counters, (REFINED * 4).into(), Some(8));
        }
    }

    /// What the opaque path's surfaces use, or the layered one's; and what those with no map do, if there are any.
    pub(super) fn shaded_features(&self, layered: bool) -> (Features, Option<Features>) {
        let geometry = &self.setup.scene.geometry;
        if !layered {
            return (geometry.opaque, geometry.plain_opaque);
        }
        (geometry.features(), geometry.plain_opaque.into_iter().chain(geometry.plain_layered).reduce(|a, b| a | b))
    }

    pub(super) fn of_shading(&self, layered: bool, mut features: Features) -> Constants {
        let setup = self.setup;
        features |= Features::PAINTS.when(setup.purpose == Purpose::Bake && setup.scene.geometry.has_paints);
        let unlit = setup.view.settings.shading == Shading::Unlit;
        let features = features.without(Features::CUT_OUTS | Features::FADE | Features::LIT.when(unlit));
        (setup.surfaces(features).flag("LAYERED", layered))
            .flag("BENDS", layered && setup.glass.is_some())
            .flag("REFINES", setup.refines())
    }
}
