//! Which lights reach each fragment, and how much of them the shadows leave.

use super::run::{Pass, Passes};
use crate::gpu::{Constants, Resource};
use crate::pipeline::layout::*;
use crate::pipeline::shadow::CasterMap;
use crate::scene::Shadows;

/// Fragments in an invocation of `shadow`. Each may take four rounds' worth of turns, and with sheer casters far more.
const SHADOW_BATCH: u32 = 16;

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
        let batch = if setup.scene.geometry.has_sheer_casters { 1 } else { SHADOW_BATCH };
        for (light, shadow) in (0..).zip(&setup.shadows) {
            for (view, lens) in shadow.views.iter().enumerate() {
                let (band, light_eye) = lens.whole_view(setup.scene);
                self.give(Given { light_eye, ..self.given() });
                self.list_spans(light_eye, band);
                self.reset(SET_ASIDE);
                for round in 0..rounds {
                    self.plan_batches([ZERO, if round == 0 { FRAGMENTS } else { SET_ASIDE }], 4, batch);
                    let (items, job) = (Some(band.segments()), &[("segments", band.segments()), ("round", round)]);
                    if round % SORTED_ROUNDS == 0 {
                        self.run(Pass { name: "sort casters", items, job, ..Pass::of("sort_casters") });
                    }
                    let job = &[
                        ("light", if shadow.is_soft() { setup.spare_shadow() } else { light }),
                        ("round", round),
                        ("is_first", u32::from((view == 0 || shadow.is_soft()) && round == 0)),
                        ("is_last", u32::from(round + 1 == rounds)),
                    ];
                    self.run(Pass { job, constants: self.of_casters(), ..Pass::of("shadow") });
                }
                if let Some(map) = shadow.map(setup.scene, lens) {
                    self.map_casters(&map);
                    self.plan(FRAGMENTS);
                    let job = &[
                        ("light", light),
                        ("is_first", u32::from(view == 0)),
                        ("is_side", u32::from(shadow.views.len() > 1)),
                        ("base", map.depths[0].to_bits()),
                        ("top", map.depths[1].to_bits()),
                        ("focal", (lens.segment_focal() as f32).to_bits()),
                        ("radius", shadow.radius.to_bits()),
                        ("widest", map.widest.to_bits()),
                    ];
                    self.run(Pass { job, constants: self.of_casters(), ..Pass::of("soften") });
                }
            }
        }
    }

    fn map_casters(&mut self, map: &CasterMap) {
        let tables = &self.memory.tables;
        let apart = [&tables.even_casters, &tables.odd_casters].map(Resource::Table);
        let (name, cells) = ("map casters", map.levels[0].count());
        let (job, resources) = (&[("cells", cells), ("base", map.depths[0].to_bits())], &[("coarser", apart[0])]);
        self.run(Pass {
            name,
            items: Some(cells),
            job,
            resources,
            constants: self.of_casters(),
            ..Pass::of("map_casters")
        });
        for (nth, pair) in map.levels.windows(2).enumerate() {
            let job = &[("first", pair[0].first), ("columns", pair[0].cells[0]), ("rows", pair[0].cells[1])];
            let resources = &[("finer", apart[nth % 2]), ("coarser", apart[1 - nth % 2])];
            let (name, items, constants) = ("halve casters", Some(pair[1].count()), self.of_casters());
            self.run(Pass { name, items, job, resources, constants, ..Pass::of("halve_casters") });
        }
    }

    fn of_casters(&self) -> Constants {
        let (setup, geometry) = (self.setup, &self.setup.scene.geometry);
        let features = geometry.layered.of_presence().when(geometry.has_sheer_casters);
        (setup.surfaces(features).flag("SHEER", geometry.has_sheer_casters))
            .flag("KEEPS_DIMMING", setup.keeps_dimming(self.room.caster_rounds() > 1))
            .flag("HAS_ROUNDS", self.room.caster_rounds() > 1)
            .flag("LAYERED", self.room[LAYERS] > 0)
            .flag("COARSE", setup.view.settings.shadows == Shadows::Coarse)
    }
}
