//! An address map in memory.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use half::f16;

use super::error::RemapError;
use crate::pipeline::layout::FOOTPRINT_SCALE;
use crate::scene::{Filter, Filtering, Picture, Surface, ToneMap};

/// The most terms in a pixel. Summing them stays well within lavapipe's budget of loop turns.
pub(super) const MAX_TERMS: usize = 16_384;

/// What a live surface adds to one pixel: `weight * tone(offset + gain * source(uv))`. Files hold exactly this layout.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Term {
    /// Row by row from the top.
    pub pixel: u32,
    pub uv: [f32; 2],
    /// The change of `uv` along the two sides of what the surface covers of the pixel, times [`FOOTPRINT_SCALE`].
    pub footprint: [[f16; 2]; 2],
    pub weight: [f16; 3],
    pub gain: [f16; 3],
    pub offset: [f16; 3],
    /// Twice the index of the live material, plus one if the tone map applies.
    pub tag: u16,
}

impl Term {
    pub fn material(&self) -> usize {
        usize::from(self.tag >> 1)
    }

    pub fn is_lit(&self) -> bool {
        self.tag & 1 == 1
    }

    pub fn footprint(&self) -> [Vec2; 2] {
        self.footprint.map(|side| Vec2::from(side.map(f16::to_f32)) / FOOTPRINT_SCALE as f32)
    }
}

/// The nearest finite half float; zero for what is no number.
pub(super) fn narrow(value: f32) -> f16 {
    if value.is_nan() { f16::ZERO } else { f16::from_f32(value.clamp(-65_504.0, 65_504.0)) }
}

pub(super) fn widen([r, g, b]: [f16; 3]) -> Vec3 {
    Vec3::new(r.into(), g.into(), b.into())
}

/// A material that takes sources.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct LiveMaterial {
    /// Its name, or its index in the scene if it has none.
    pub name: String,
    pub surface: Surface,
    /// What it shows until it is given something else: its base colour times its map, if it had one.
    pub original: Option<Picture>,
    /// How the original is smoothed where its cells are larger than pixels.
    pub magnify: Filter,
}

/// The indices of those of that name, or of all for `*`.
pub(super) fn named<'a>(
    materials: impl Iterator<Item = &'a LiveMaterial> + Clone,
    wanted: &str,
) -> Result<Vec<usize>, RemapError> {
    let matches =
        |(index, material): (usize, &LiveMaterial)| (wanted == "*" || material.name == wanted).then_some(index);
    let found: Vec<usize> = materials.clone().enumerate().filter_map(matches).collect();
    if found.is_empty() {
        let available = materials.map(|material| material.name.clone()).collect();
        return Err(RemapError::UnknownMaterial { wanted: wanted.into(), available });
    }
    Ok(found)
}

/// A picture of a scene in which each pixel is a fixed colour, plus addresses into the sources of live materials.
///
/// It holds no geometry, and needs neither the scene nor the device that made it.
#[derive(Clone, PartialEq)]
pub struct AddressMap {
    pub(super) size: [u32; 2],
    pub(super) tone_map: ToneMap,
    pub(super) filter: Filtering,
    pub(super) anisotropy: u32,
    pub(super) materials: Vec<LiveMaterial>,
    /// Linear and premultiplied, with the finished pixel's alpha.
    pub(super) fixed: Vec<[f16; 4]>,
    /// Ordered by pixel.
    pub(super) terms: Vec<Term>,
    pub(super) warnings: Vec<String>,
}

impl std::fmt::Debug for AddressMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "AddressMap({}x{}, {:?})", self.size[0], self.size[1], self.materials().collect::<Vec<_>>())
    }
}

impl AddressMap {
    /// Width and height of its pictures.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The names of the live materials. One that had no name goes by its index in the scene.
    pub fn materials(&self) -> impl Iterator<Item = &str> {
        self.materials.iter().map(|material| material.name.as_str())
    }

    /// The pixels in which any live material shows.
    pub fn live_pixels(&self) -> usize {
        self.terms.chunk_by(|a, b| a.pixel == b.pixel).count()
    }

    /// What baking had to reduce or leave out, for the user to read. A file does not keep these.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
