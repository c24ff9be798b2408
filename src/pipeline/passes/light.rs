//! Which lights reach each fragment, and how much of them the shadows leave.

use super::run::{Pass, Passes};
use crate::pipeline::layout::*;
use crate::scene::Shadows;

impl Passes<'_, '_> {
    pub(super) fn cull(&mut self) {
        if self.setup.lists_lights() {
            let tiles = self.band.light_tiles();
            self.run(Pass { items: Some(tiles), job: &[("tiles", tiles)], ..Pass::of("cull") });
        }
    }

    /// Each view of each light takes its turn in the tables that the camera's spans are done with.
    pub(super) fn shadow(&mut self) {
        let (setup, rounds) = (self.setup, self.room.caster_rounds());
        for (light, views) in (0..).zip(&setup.shadows) {
            for (view, lens) in views.iter().enumerate() {
                let (band, light_eye) = lens.whole_view(setup.scene);
                self.give(Given { light_eye, ..self.given() });
                self.list_spans(light_eye, band);
                self.plan(FRAGMENTS);
                for round in 0..rounds {
                    let (items, job) = (Some(band.segments()), &[("segments", band.segments()), ("round", round)]);
                    self.run(Pass { name: "sort casters", items, job, ..Pass::of("sort_casters") });
                    self.test_casters(&[
                        ("light", light),
                        ("round", round),
                        ("is_first", u32::from(view == 0 && round == 0)),
                        ("is_last", u32::from(round + 1 == rounds)),
                    ]);
                }
            }
        }
    }

    fn test_casters(&mut self, job: &[(&str, u32)]) {
        let (setup, geometry) = (self.setup, &self.setup.scene.geometry);
        let features = geometry.layered.of_presence().when(geometry.has_sheer_casters);
        let constants = (setup.surfaces(features).flag("SHEER", geometry.has_sheer_casters))
            .flag("KEEPS_DIMMING", setup.keeps_dimming(self.room.caster_rounds() > 1))
            .flag("LAYERED", self.room[LAYERS] > 0)
            .flag("COARSE", setup.view.settings.shadows == Shadows::Coarse);
        self.run(Pass { job, constants, ..Pass::of("shadow") });
    }
}
