//! How far two pictures are apart.

use crate::{Picture, SceneError, linear_to_srgb};

/// The differences between two pictures, in sRGB levels: 255 is from black to white.
///
/// Colour is compared as it would look over black, and alpha as a channel of its own.
#[derive(Clone, Debug)]
pub struct Difference {
    size: [u32; 2],
    /// The largest of each pixel's four channels.
    pixels: Vec<f32>,
    mean_square: f64,
}

fn levels([r, g, b, alpha]: [f32; 4]) -> [f32; 4] {
    [linear_to_srgb(r * alpha), linear_to_srgb(g * alpha), linear_to_srgb(b * alpha), alpha].map(|value| value * 255.0)
}

impl Difference {
    /// Compares two pictures. A pixel that is not finite is as far from any other as can be.
    ///
    /// # Errors
    /// If their sizes differ.
    pub fn between(one: &Picture, other: &Picture) -> Result<Self, SceneError> {
        let size = one.size();
        if size != other.size() {
            let problem = format!("{one:?} and {other:?} differ in size");
            return Err(SceneError::Invalid { owner: "the comparison".into(), problem });
        }
        let (mut pixels, mut sum) = (Vec::new(), 0.0);
        for (&a, &b) in one.to_linear().iter().zip(other.to_linear().iter()) {
            let finite = a.iter().chain(&b).all(|value| value.is_finite());
            let (a, b) = (levels(a), levels(b));
            // To a thousandth, so that whole levels come back whole from their trip through linear light.
            let apart = |i: usize| if finite { ((a[i] - b[i]).abs() * 1e3).round() / 1e3 } else { 255.0 };
            pixels.push((0..4).map(apart).fold(0.0, f32::max));
            sum += (0..3).map(|i| f64::from(apart(i)).powi(2)).sum::<f64>();
        }
        Ok(Self { size, mean_square: sum / (3 * pixels.len()) as f64, pixels })
    }

    /// The root of the mean square over the three colour channels.
    pub fn rms(&self) -> f64 {
        self.mean_square.sqrt()
    }

    /// The peak signal-to-noise ratio of the colour channels, in decibels; infinite for equal pictures.
    pub fn psnr(&self) -> f64 {
        20.0 * (255.0 / self.rms()).log10()
    }

    /// The difference that this percentage of the pixels stay within, in all four channels. 100 gives the largest.
    pub fn percentile(&self, percent: f64) -> f64 {
        let rank = (self.pixels.len() as f64 * percent / 100.0).ceil() as usize;
        let mut pixels = self.pixels.clone();
        f64::from(*pixels.select_nth_unstable_by(rank.clamp(1, self.pixels.len()) - 1, f32::total_cmp).1)
    }

    /// A map of the differences: black for none, red at 8 levels, yellow at 32, and white from 128.
    pub fn picture(&self) -> Picture {
        Picture::from_fn(self.size, |x, y| {
            let apart = self.pixels[y as usize * self.size[0] as usize + x as usize];
            let rise = |from: f32, to: f32| (255.0 * (apart - from) / (to - from)) as u8;
            [rise(0.0, 8.0), rise(8.0, 32.0), rise(32.0, 128.0), 255]
        })
    }
}
