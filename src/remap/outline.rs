//! A line around a live surface. It goes into the map's fixed colours, so it costs nothing in a frame.

use glam::{Vec3, Vec4};

use super::RemapError;
use super::map::{AddressMap, named, narrow, widen};

impl AddressMap {
    /// Draws an antialiased line of that linear colour and that many pixels around what shows of a live material, or
    /// of all for `*`. The line lies outside the surface, and hides none of it.
    ///
    /// # Errors
    /// If no live material has that name, or the width is not above 0 and at most 64.
    pub fn outline(&mut self, material: &str, color: [f32; 3], width: f32) -> Result<(), RemapError> {
        let mut outlined = vec![false; self.materials.len()];
        named(self.materials.iter(), material)?.into_iter().for_each(|index| outlined[index] = true);
        if !(width > 0.0 && width <= 64.0) {
            return Err(RemapError::Unfit("an outline's width must be above 0 and at most 64 pixels".into()));
        }
        let mut weights = vec![0.0; self.fixed.len()];
        for term in self.terms.iter().filter(|term| outlined[term.material()]) {
            weights[term.pixel as usize] += widen(term.weight).element_sum();
        }
        let (inside, widened) = self.covers(&weights, width);
        // The line takes its share of a pixel from what is not the surface, so no background shows between the two.
        let line = |pixel: usize| (widened[pixel] - inside[pixel]).max(0.0);
        let kept = |pixel: usize| 1.0 - line(pixel) / (1.0 - inside[pixel]).max(f32::MIN_POSITIVE);
        for (pixel, fixed) in self.fixed.iter_mut().enumerate().filter(|(pixel, _)| line(*pixel) > 0.0) {
            let surface = Vec4::W * inside[pixel].min(fixed[3].into());
            let others = Vec4::from(fixed.map(f32::from)) - surface;
            let mixed = surface + others * kept(pixel) + Vec3::from(color).extend(1.0) * line(pixel);
            *fixed = mixed.to_array().map(narrow);
        }
        for term in self.terms.iter_mut().filter(|term| !outlined[term.material()]) {
            term.weight = (widen(term.weight) * kept(term.pixel as usize)).to_array().map(narrow);
        }
        Ok(())
    }

    /// How much of each pixel the surface covers, as it is and when widened.
    fn covers(&self, weights: &[f32], width: f32) -> (Vec<f32>, Vec<f32>) {
        let [columns, rows] = self.size.map(|side| side as usize);
        let around = |pixel: usize, reach: usize| {
            let (x, y) = (pixel % columns, pixel / columns);
            let span = move |at: usize, count: usize| at.saturating_sub(reach)..count.min(at + reach + 1);
            let distance = move |i: usize, j: usize| ((i.abs_diff(x).pow(2) + j.abs_diff(y).pow(2)) as f32).sqrt();
            span(y, rows).flat_map(move |j| span(x, columns).map(move |i| (j * columns + i, distance(i, j))))
        };
        let (mut inside, mut widened) = (vec![0.0; weights.len()], vec![0.0f32; weights.len()]);
        for pixel in (0..weights.len()).filter(|&pixel| weights[pixel] > 0.0) {
            let neighbours = || around(pixel, 1).map(|(other, _)| weights[other]);
            if neighbours().all(|weight| weight > 0.0) {
                inside[pixel] = 1.0;
                continue;
            }
            // Glass in front lowers the weights too, so an edge's cover is judged against its neighbours.
            inside[pixel] = weights[pixel] / neighbours().fold(0.0, f32::max);
            for (other, distance) in around(pixel, width as usize + 2) {
                widened[other] = widened[other].max((width + inside[pixel] - distance).min(1.0));
            }
        }
        (inside, widened)
    }
}
