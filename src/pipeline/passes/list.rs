//! Triangles to lists of spans, one for each segment: for the camera, and for each view of a light.

use super::run::{Pass, Passes};
use crate::pipeline::band::Band;
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;

/// Each may be a strip in every scanline of a band, and lavapipe has only so many turns for them all.
const TRIANGLE_BATCH: u32 = 8;

impl Passes<'_, '_> {
    pub(super) fn list_spans(&mut self, eye: Eye, band: Band) {
        let (memory, encoder) = (self.memory, self.recorder.encoder());
        encoder.clear_buffer(&memory.counters, (STRIPS * 4).into(), Some(((FILED + 1 - STRIPS) * 4).into()));
        encoder.clear_buffer(&memory.counters, (FIRST_STRIPE * 4).into(), None);
        encoder.clear_buffer(&memory.tables.counts.0, 0, Some((band.segments() * 4).into()));
        let before = self.given();
        self.give(Given { eye, ..before });

        let geometry = &self.setup.scene.geometry;
        let (triangles, constants) = (geometry.triangle_count, || geometry.features().constants());
        let batch = (triangles / (LEAST_SLICES * SLICE)).clamp(1, self.longest_batch(TRIANGLE_BATCH));
        let items = Some(triangles.div_ceil(batch * BATCH_STEP) * BATCH_STEP);
        let job = &[("triangles", triangles), ("batch", batch)];
        let unlined = if eye.is_light == 0 { self.list_edges() } else { None };
        let resources = unlined.as_slice();
        self.run(Pass { items, job, resources, constants: constants(), ..Pass::of("geometry") });
        if eye.is_light == 0 {
            self.recorder.start_device();
        }
        if self.room[CLIPPED] > 0 {
            self.plan(CLIPPED);
            self.run(Pass { constants: constants(), ..Pass::of("clip") });
        }

        self.bin();

        memory.tables.final_counts.copy_from(self.recorder.encoder(), &memory.tables.counts.0, band.segments() / 4);
        let stacks = band.segments() / 8;
        self.run(Pass { items: Some(stacks), job: &[("stacks", stacks)], ..Pass::of("place") });

        self.plan_range([ZERO, SPANS], 1);
        self.run(Pass::of("file"));
        self.give(before);
    }

    fn bin(&mut self) {
        let features = self.setup.scene.geometry.layered.of_presence();
        let has_clearance = features.has(Features::CLEARANCE);
        let constants = |clears: bool| self.setup.surfaces(features).flag("CLEARS", clears);
        let (plain, clearing) = (constants(false), constants(true));
        if has_clearance {
            self.reset(SET_ASIDE);
        }
        self.plan(STRIPS);
        self.run(Pass { constants: plain, ..Pass::of("bin") });
        if has_clearance {
            self.plan(SET_ASIDE);
            self.run(Pass { constants: clearing, ..Pass::of("bin") });
        }
    }
}
