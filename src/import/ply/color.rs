//! Where a PLY element keeps its colour.

use super::header::{Element, Scalar};
use super::records::Record;

/// The weight of the constant spherical harmonic, in which a Gaussian splat gives its colour.
const SPLAT_WEIGHT: f64 = 0.282_094_79;

#[derive(Clone, Copy)]
enum Channels {
    Plain([usize; 3]),
    Splat([usize; 3]),
    /// One property, whose bits are `0xAARRGGBB`, as the Point Cloud Library keeps it; and whether it is a float.
    Packed(usize, bool),
}

pub(super) struct Color {
    channels: Channels,
    alpha: Option<usize>,
    /// Whether its numbers are whole ones.
    pub whole: bool,
}

impl Color {
    pub fn of(element: &Element) -> Option<Self> {
        let plain = element.scalars([
            &["red", "r", "diffuse_red", "scalar_red"],
            &["green", "g", "diffuse_green", "scalar_green"],
            &["blue", "b", "diffuse_blue", "scalar_blue"],
        ]);
        let scalar = |at: usize| element.properties[at].scalar;
        let splat = || element.scalars([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]).map(Channels::Splat);
        let packed = || element.scalar(&["rgb", "rgba"]).map(|at| Channels::Packed(at, scalar(at) == Scalar::F32));
        let channels = plain.map(Channels::Plain).or_else(splat).or_else(packed)?;
        let whole = plain.map_or(matches!(channels, Channels::Packed(..)), |[red, ..]| scalar(red).is_whole());
        Some(Self { channels, alpha: element.scalar(&["alpha", "a", "diffuse_alpha"]), whole })
    }

    pub fn is_splat(&self) -> bool {
        matches!(self.channels, Channels::Splat(_))
    }

    /// As [`linearize`](crate::import::polygons::linearize) takes it.
    pub fn read(&self, record: &Record) -> [f32; 4] {
        let [r, g, b] = match self.channels {
            Channels::Plain(channels) => channels.map(|at| record.scalar(at)),
            Channels::Splat(channels) => channels.map(|at| (0.5 + SPLAT_WEIGHT * record.scalar(at)).clamp(0.0, 1.0)),
            Channels::Packed(at, is_float) => {
                let value = record.scalar(at);
                // In text, even a float is written as the whole number of its bits.
                let is_whole = !is_float || (value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value));
                let [_, r, g, b] = if is_whole { value as i64 as u32 } else { (value as f32).to_bits() }.to_be_bytes();
                [r, g, b].map(f64::from)
            }
        };
        [r, g, b, self.alpha.map_or(f64::NAN, |at| record.scalar(at))].map(|value| value as f32)
    }
}
