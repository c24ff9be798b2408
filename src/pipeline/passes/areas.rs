//! Fragments to colours, lit in micro-areas.

use super::run::{Pass, Passes};
use crate::pipeline::layout::*;

impl Passes<'_, '_> {
    /// The opaque path's fragments, or the layered one's.
    pub(super) fn shade_areas(&mut self, layered: bool) {
        let (all, plain) = self.shaded_features(layered);
        let of_areas = |features| self.of_shading(layered, features).flag("IN_AREAS", true);
        let (constants, plain) = (of_areas(all), plain.filter(|_| !layered).map(of_areas));
        let pass = |shader, name| Pass { name, constants: constants.clone(), ..Pass::of(shader) };
        let (fragments, segments) =
            if layered { ([MASKS_END, FRAGMENTS], LAYERED_SEGMENTS) } else { ([ZERO, MASKS_END], OPAQUE_SEGMENTS) };

        if layered || !self.setup.shadows.is_empty() {
            self.plan_range(fragments, 4);
            self.run(pass("areas::sign", "gather"));
        }
        self.plan_range([ZERO, segments], 8 / self.setup.light_rate());
        self.run(pass("areas::gather", "gather"));
        if layered {
            self.plan_range(fragments, 4);
            self.run(pass("areas::strays", "gather"));
        }
        for list in 0..PATH_LISTS {
            let mut shade = Pass { job: &[("list", list)], ..pass("areas::shade_path", "shade areas") };
            // As `gather.wgsl` sorts them.
            if let Some(plain) = plain.as_ref().filter(|_| list < PATH_LISTS / 2) {
                shade.constants = plain.clone();
            }
            // As `area.wgsl` has it, every other list's paths have two plots.
            self.plan_batches([ZERO, AREAS + list], 4, self.setup.shadings_at_once() / (list % 2 + 1));
            self.run(shade);
        }
        self.recorder.encoder().clear_buffer(&self.memory.counters, (AREAS * 4).into(), Some((PATH_LISTS * 4).into()));
    }
}
