//! The pictures behind glass, and what its fragments show of them.

use super::run::{Pass, Passes};
use crate::gpu::{Resource, Table};
use crate::pipeline::glass::Glass;
use crate::pipeline::layout::*;

impl<'a> Passes<'a, '_> {
    /// Layered fragments to the picture, or to the one behind glass that this frame is for.
    pub(super) fn resolve_through_glass(&mut self) {
        let target = self.setup.behind;
        let Some(glass) = self.setup.glass.filter(|glass| glass.shows_in(self.band)) else {
            return self.resolve_layers(target);
        };
        if target == 0 && glass.is_within(self.band) {
            for nth in (1..=MOST_BENDS).rev() {
                self.wipe(&glass, nth);
                self.refract(nth + 1);
                self.resolve_layers(nth);
                self.shrink(&glass, nth);
            }
        }
        self.refract(target + 1);
        self.resolve_layers(target);
    }

    /// Of the picture behind the `nth` surface, the table with that level.
    pub(super) fn behind(&self, nth: u32, level: u32) -> &'a Table {
        &self.memory.behind[nth.max(1) as usize - 1][level as usize % 2]
    }

    pub fn wipe(&mut self, glass: &Glass, nth: u32) {
        let resources = &[("behind", Resource::Table(self.behind(nth, 0)))];
        self.run(Pass { items: Some(glass.cells(0)), resources, ..Pass::of("wipe") });
    }

    pub fn shrink(&mut self, glass: &Glass, nth: u32) {
        for level in 1..glass.levels {
            let [finer, own] = [level - 1, level].map(|level| Resource::Table(self.behind(nth, level)));
            let (job, resources) = (&[("level", level)], &[("finer", finer), ("behind", own)]);
            self.run(Pass { items: Some(glass.cells(level)), job, resources, ..Pass::of("shrink") });
        }
    }

    /// Looks into the picture behind the `nth` surface, if there is one so deep.
    fn refract(&mut self, nth: u32) {
        if nth <= MOST_BENDS {
            let [even, odd] = [0, 1].map(|level| Resource::Table(self.behind(nth, level)));
            let constants = self.setup.scene.geometry.layered.constants();
            self.plan_range([MASKS_END, FRAGMENTS], 4);
            self.run(Pass {
                constants,
                resources: &[("even_levels", even), ("odd_levels", odd)],
                ..Pass::of("refract")
            });
        }
    }
}
