//! Figures of subpixel masks and the resolve.

use anyhow::Result;
use subline::{Overflow, Picture, Renderer, Samples};

use super::{detail, draw};

/// The big wheel's spokes, enlarged: one sample, a plain grid of 16, and the default.
pub fn samples(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let (scene, mut view) = detail([960, 540], [650, 50], 4)?;
    let panel = |samples| {
        view.settings.samples = samples;
        draw(renderer, &scene, &view)
    };
    [Samples::X1, Samples::Grid4x4, Samples::X64].into_iter().map(panel).collect()
}

/// The stand of wires, enlarged, with two slots under each rule.
pub fn resolve(renderer: &mut Renderer) -> Result<Vec<Picture>> {
    let (scene, mut view) = detail([400, 225], [164, 84], 4)?;
    let panel = |overflow| {
        (view.settings.slots, view.settings.overflow) = (2, overflow);
        draw(renderer, &scene, &view)
    };
    [Overflow::Drop, Overflow::Merge].into_iter().map(panel).collect()
}
