//! Layers to a colour, and what is seen through glass that bends light. `docs/glass.md` has the formulas.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, DVec4};

use super::light::with_glare;

/// So many surfaces on a line of sight bend it. Those behind them let it go straight.
pub(super) const BENDS: u32 = 2;
/// Stands in for a transparent background while a reflection is added.
const UNKNOWN_BEHIND: f64 = 0.08;

/// How the line of sight goes on behind a surface, in pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Bend {
    /// For red, green and blue.
    pub shifts: [DVec2; 3],
    /// The standard deviation of the blur.
    pub blur: f64,
}

/// Light that is added, and the factor on what is behind.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub color: DVec3,
    pub through: DVec3,
    /// The light of glass, which the tone map has yet to see.
    pub glare: DVec3,
    pub bend: Option<Bend>,
}

impl Layer {
    pub const CLEAR: Self = Self { color: DVec3::ZERO, through: DVec3::ONE, glare: DVec3::ZERO, bend: None };
    const BLACK: Self = Self { through: DVec3::ZERO, ..Self::CLEAR };

    pub fn over(self, behind: Self) -> Self {
        Self {
            color: self.color + self.through * behind.color,
            through: self.through * behind.through,
            glare: self.glare + self.through * behind.glare,
            bend: None,
        }
    }

    /// Over a premultiplied background, with the glare added.
    pub fn finished(self, background: DVec4) -> Self {
        let (color, open) = (self.color + self.through * background.truncate(), 1.0 - background.w);
        let added = with_glare(color + self.through * open * UNKNOWN_BEHIND, self.glare);
        let through = (self.through * open).min(DVec3::splat((1.0 - added.max_element()).clamp(0.0, 1.0)));
        Self { color: (color + added).max(DVec3::ZERO), through, ..Self::CLEAR }
    }
}

impl Bend {
    /// What is seen behind the surface at `place`. `behind` has that for the places that are seen through glass.
    pub fn look(&self, place: DVec2, rays: u32, behind: impl Fn(DVec2) -> Option<Layer>) -> Layer {
        let rays = if self.blur > 0.05 { rays } else { 1 };
        // A spiral, turned differently for each place, so that a pixel's samples do not repeat each other.
        let chance = |a: f64, b: f64| (place.x * a + place.y * b).rem_euclid(1.0);
        let blurred = |shift: DVec2| {
            let found = (0..rays).map(f64::from).filter_map(|ray| {
                let share = (ray + chance(754.877_666, 569.840_291)) / f64::from(rays);
                let turn = ray * PI * (3.0 - 5f64.sqrt()) + TAU * chance(819.172_513, 671.043_607);
                let reach = if rays > 1 { self.blur * (-2.0 * (1.0 - share).ln()).sqrt() } else { 0.0 };
                behind(place + shift + DVec2::from_angle(turn) * reach)
            });
            let add = |(sum, count): (Layer, f64), one: Layer| {
                (Layer { color: sum.color + one.color, through: sum.through + one.through, ..sum }, count + 1.0)
            };
            let (sum, count) = found.fold((Layer::BLACK, 0.0), add);
            (count > 0.0).then(|| Layer { color: sum.color / count, through: sum.through / count, ..sum })
        };
        let seen =
            |shift| blurred(shift).or_else(|| blurred(DVec2::ZERO)).or_else(|| behind(place)).unwrap_or(Layer::BLACK);
        let mut layer = seen(self.shifts[1]);
        if self.shifts[0] != self.shifts[2] {
            (layer.color.x, layer.color.z) = (seen(self.shifts[0]).color.x, seen(self.shifts[2]).color.z);
        }
        layer
    }
}
