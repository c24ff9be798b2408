//! Coloured fragments to the band's picture.

use super::cover::TURNS;
use super::{MASK_MODULES, Over, Passes, SURFACE_MODULES};
use crate::gpu::{Bind, Constants, Kernel};
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::pipeline::setup::Purpose;
use crate::scene::{Overflow, linear_to_srgb};

impl Passes<'_, '_> {
    pub(super) fn clear(&mut self) {
        let color = self.setup.look(self.band).background;
        let [low, high]: [u32; 2] = match self.setup.pixel_bytes() {
            4 => {
                let [r, g, b, _] = color.map(|light| (linear_to_srgb(light) * 255.0).round() as u8);
                [u32::from_le_bytes([r, g, b, color[3] as u8 * 255]); 2]
            }
            8 => bytemuck::cast(color.map(|light| half::f16::from_f32(light.min(65504.0)))),
            _ => [0; 2],
        };
        let items = self.band.pixels() * self.setup.pixel_bytes() / 128;
        let kernel = Kernel {
            name: "clear",
            modules: &[shader!("clear")],
            constants: Constants::default(),
            bindings: &[("picture", Bind::Storage(&self.memory.picture.0, "array<vec4u>"))],
        };
        self.run(kernel, Over::Items(items), [items, low, high, 0]);
    }

    pub(super) fn resolve(&mut self) {
        let memory = self.memory;
        self.plan(OPAQUE_SEGMENTS);
        let kernel = Kernel {
            name: "resolve",
            modules: &[shader!("resolve"), shader!("lib/fragment"), shader!("lib/picture")],
            constants: self.setup.output().number("PARTS", self.setup.parts()),
            bindings: &[
                ("colors", Bind::Read(&memory.colors)),
                ("shares", Bind::Read(&memory.shares)),
                ("opaque_segments", Bind::Read(&memory.opaque_segments)),
                ("picture", Bind::Storage(&memory.picture.0, "array<vec4u>")),
            ],
        };
        self.run(kernel, Over::Planned, [0; 4]);
    }

    pub(super) fn resolve_layers(&mut self) {
        let (memory, setup, rounds) = (self.memory, self.setup, self.room[RESOLVE_ROUNDS]);
        let slots = setup.view.settings.slots;
        // A walk looks at the time only between fragments, and one of those can search all pairs of slots many times.
        let longest_step = (2..=2 * slots).map(|count| count * (count - 1) / 2 + 2).sum::<u32>() + 4 * slots;
        let modules = [shader!("resolve_layers"), shader!("lib/slots"), shader!("lib/pause"), shader!("lib/picture")];
        self.plan_range([ZERO, LAYERED_SEGMENTS], 4 * SEGMENT, UNUSED);
        for round in 0..rounds {
            let kernel = Kernel {
                name: "resolve layers",
                modules: &[&modules, MASK_MODULES, &[shader!("lib/heat")]].concat(),
                constants: (setup.pattern().and(&setup.output()).number("SLOTS", slots).number("SHOW", setup.show()))
                    .flag("DROP", setup.view.settings.overflow == Overflow::Drop)
                    .flag("INSPECT", setup.purpose == Purpose::Inspect),
                bindings: &[
                    ("links", Bind::Read(&memory.links)),
                    ("layer_colors", Bind::Read(&memory.layer_colors)),
                    ("layered_segments", Bind::Read(&memory.layered_segments)),
                    ("walks", Bind::Update(&memory.walks)),
                    ("weights", Bind::Write(&memory.weights)),
                    ("picture", Bind::Storage(&memory.picture.0, "array<u32>")),
                ],
            };
            self.run(kernel, Over::Planned, [round, rounds, TURNS - longest_step, RESOLVE_ROUNDS]);
        }
    }

    pub(super) fn data(&mut self) {
        let (memory, setup, scene) = (self.memory, self.setup, self.setup.scene);
        let features = Features::PAINTS.when(scene.geometry.has_paints)
            | Features::WIDE.when(scene.geometry.features().has(Features::WIDE));
        let own = [
            ("fragments", Bind::Read(&memory.fragments)),
            ("placements", Bind::records::<Placement>(&scene.pose.placements)),
            ("picture", Bind::Storage(&memory.picture.0, "array<vec4u>")),
        ];
        let modules = [
            shader!("data"),
            shader!("lib/fragment"),
            shader!("lib/load_fragment"),
            shader!("lib/placement"),
            shader!("lib/picture"),
        ];
        self.plan(FRAGMENTS);
        let kernel = Kernel {
            name: "data",
            modules: &[&modules, SURFACE_MODULES].concat(),
            constants: setup.surfaces(features).and(&setup.output()),
            bindings: &[&self.surface_bindings()[..], &own].concat(),
        };
        self.run(kernel, Over::Planned, [0; 4]);
    }
}
