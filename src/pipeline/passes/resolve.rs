//! Coloured fragments to the band's picture.

use super::cover::TURNS;
use super::run::{Pass, Passes};
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::scene::linear_to_srgb;

impl Passes<'_, '_> {
    pub(super) fn clear(&mut self) {
        self.recorder.encoder.clear_buffer(&self.memory.counters, 0, None);
        let color = self.setup.look(self.band).background;
        let [low, high]: [u32; 2] = match self.setup.pixel_bytes() {
            4 => {
                let [r, g, b, _] = color.map(|light| (linear_to_srgb(light) * 255.0).round() as u8);
                [u32::from_le_bytes([r, g, b, color[3] as u8 * 255]); 2]
            }
            8 => bytemuck::cast(color.map(|light| half::f16::from_f32(light.min(65504.0)))),
            _ => [0; 2],
        };
        let count = self.band.pixels() * self.setup.pixel_bytes() / 128;
        self.run(Pass {
            items: Some(count),
            job: &[("count", count), ("low", low), ("high", high)],
            ..Pass::of("clear")
        });
    }

    pub(super) fn resolve(&mut self) {
        self.plan(OPAQUE_SEGMENTS);
        self.run(Pass::of("resolve"));
    }

    pub(super) fn resolve_layers(&mut self) {
        let slots = self.setup.view.settings.slots;
        // A walk looks at the time only between fragments, and one of those can search all pairs of slots many times.
        let longest_step = (2..=2 * slots).map(|count| count * (count - 1) / 2 + 2).sum::<u32>() + 4 * slots;
        self.walk(RESOLVE_ROUNDS, TURNS - longest_step, || Pass {
            name: "resolve layers",
            ..Pass::of("resolve_layers")
        });
    }

    pub(super) fn data(&mut self) {
        let geometry = &self.setup.scene.geometry;
        let features =
            Features::PAINTS.when(geometry.has_paints) | Features::WIDE.when(geometry.features().has(Features::WIDE));
        self.plan(FRAGMENTS);
        self.run(Pass { constants: self.setup.surfaces(features), ..Pass::of("data") });
    }
}
