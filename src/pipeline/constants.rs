//! What specialises a frame's shaders: `package::variant` to them. Each variant has only the constants that it imports.

use super::features::Features;
use super::layout::*;
use super::setup::{Purpose, Setup};
use crate::gpu::{Constants, Tuning};
use crate::scene::{Filtering, Overflow, Samples, Shading, Show, ToneMap};

/// `TONE`.
pub(crate) fn tone_number(tone_map: ToneMap) -> u32 {
    match tone_map {
        ToneMap::Neutral => TONE_NEUTRAL,
        ToneMap::Clip => TONE_CLIP,
        ToneMap::Unbounded => TONE_UNBOUNDED,
    }
}

fn show_number(show: Show) -> u32 {
    match show {
        Show::Color => SHOW_COLOR,
        Show::Matte(_) => SHOW_MATTE,
        Show::Fragments => SHOW_FRAGMENTS,
        Show::Slots => SHOW_SLOTS,
        Show::Overflow => SHOW_OVERFLOW,
        Show::Level => SHOW_LEVEL,
    }
}

/// For `pattern.wgsl`.
pub(super) fn pattern(samples: Samples) -> Constants {
    let ((sublines, per_subline), shifts) = (samples.layout(), samples.shifts().unwrap_or_default());
    let packed = |eight: &[u32]| eight.iter().rev().fold(0, |word, shift| word << 4 | shift);
    Constants::default()
        .number("SUBLINES", sublines)
        .number("PER_SUBLINE", per_subline)
        .number("UPPER_SHIFTS", packed(&shifts[..8]))
        .number("LOWER_SHIFTS", packed(&shifts[8..]))
}

impl Setup<'_> {
    /// Those that are the same for all passes.
    pub fn constants(&self) -> Constants {
        let settings = &self.view.settings;
        (pattern(settings.samples).and(&self.lighting()))
            .number("PARTS", self.parts())
            .number("TEAM", self.team())
            .flag("IN_TEAMS", self.team() > 1)
            .flag("SHARP", settings.filter == Filtering::Sharp && self.purpose != Purpose::Data)
            .flag("HOLDS_HIGHLIGHTS", settings.filter == Filtering::Sharp && settings.tone_map != ToneMap::Unbounded)
            .flag("FOR_GPU", self.scene.tuning == Tuning::Gpu)
            .number("SLOTS", settings.slots)
            .flag("DROP", settings.overflow == Overflow::Drop)
            .flag("JOINS", settings.needs_slots() || self.purpose == Purpose::Inspect)
            .flag("LINEAR", self.pixel_bytes() == 8)
            .flag("BAKE", self.purpose == Purpose::Bake)
            .flag("DATA", self.purpose == Purpose::Data)
            .flag("INSPECT", self.purpose == Purpose::Inspect)
            .flag("PLACEMENTS", self.purpose == Purpose::Data || matches!(settings.show, Show::Matte(_)))
            .flag("EDGE_LINES", self.edges().is_some())
            .flag("BACKDROP", self.has_backdrop())
            .flag("SHOWS_ENVIRONMENT", settings.shows_environment)
            .flag("GLARE", self.has_glare())
            .flag("BENDS", self.glass.is_some())
            .flag("BLURS", self.glass.is_some_and(|glass| glass.levels > 1))
            .number("SHOW", show_number(settings.show))
            .number("TONE", tone_number(settings.tone_map))
    }

    fn lighting(&self) -> Constants {
        let (lights, shading) = (&self.lights, self.view.settings.shading);
        Constants::default()
            .flag("POLAR", shading == Shading::Polar)
            .flag("POLAR_FAST", shading == Shading::PolarFast)
            .flag("PLANAR", shading == Shading::Planar)
            .flag("VECTOR", matches!(shading, Shading::Vector | Shading::Unlit))
            .flag("LISTED_LIGHTS", self.lists_lights())
            .number("FEW_LIGHTS", if self.lists_lights() { 0 } else { lights.len() as u32 })
            .flag("NEAR_LIGHTS", lights.iter().any(|light| light.position[3] != 0.0))
            .flag("SPOT_EXPONENTS", lights.iter().any(|light| light.exponent > 0.0))
            .flag("OCCLUDES", self.grid.is_some())
            .flag("SHADOWS", !self.shadows.is_empty())
            .flag("PANORAMA", self.scene.panorama.1.is_some())
            .number("LIGHT_RATE", self.light_rate())
            .flag("IN_AREAS", false)
    }

    /// For a pass that reads materials with those features.
    pub fn surfaces(&self, features: Features) -> Constants {
        let taps = if features.has(Features::PAINTS) { self.view.settings.anisotropy } else { 1 };
        features.constants().number("ANISOTROPY", taps)
    }
}
