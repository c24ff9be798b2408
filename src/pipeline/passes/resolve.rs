//! Coloured fragments to the band's picture.

use super::cover::TURNS;
use super::run::{Pass, Passes};
use crate::gpu::{Constants, Resource};
use crate::pipeline::features::Features;
use crate::pipeline::layout::*;
use crate::scene::linear_to_srgb;

impl Passes<'_, '_> {
    pub(super) fn clear(&mut self) {
        self.recorder.encoder().clear_buffer(&self.memory.counters, 0, None);
        if self.setup.has_backdrop() {
            return self.run(Pass { items: Some(self.band.area()), ..Pass::of("backdrop") });
        }
        let color = self.setup.look(self.band).background;
        let pixels: [u32; 2] = match self.setup.pixel_bytes() {
            4 => {
                let [r, g, b, _] = color.map(|light| (linear_to_srgb(light) * 255.0).round() as u8);
                [u32::from_le_bytes([r, g, b, color[3] as u8 * 255]); 2]
            }
            8 => bytemuck::cast(color.map(|light| half::f16::from_f32(light.min(65504.0)))),
            _ => [0; 2],
        };
        self.recorder.fill(
            &self.memory.tables.picture.0,
            (self.band.pixels() * self.setup.pixel_bytes()).into(),
            pixels,
        );
    }

    pub(super) fn resolve(&mut self) {
        self.plan(OPAQUE_SEGMENTS);
        let constants = Constants::default().flag("IN_AREAS", self.setup.light_rate() > 1);
        self.run(Pass { constants, ..Pass::of("resolve") });
    }

    /// To the picture behind the `nth` surface of glass, or with 0 to the pixels.
    pub(super) fn resolve_layers(&mut self, nth: u32) {
        let given = self.given();
        self.give(Given { look: Look { behind_nth: nth, ..given.look }, ..given });
        let resources = &[("behind", Resource::Table(self.behind(nth, 0)))];
        let slots = self.setup.view.settings.slots + u32::from(self.setup.glass.is_some());
        // A walk looks at the time only between fragments, and one of those can search all pairs of slots many times.
        let longest_step = (2..=2 * slots).map(|count| count * (count - 1) / 2 + 2).sum::<u32>() + 8 * slots;
        self.walk(RESOLVE_ROUNDS, TURNS - longest_step, || Pass {
            name: if nth == 0 { "resolve layers" } else { "resolve behind glass" },
            resources,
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
