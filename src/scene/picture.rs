//! Pictures in memory: textures, panoramas and results.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use super::SceneError;

/// The light, from 0 to 1, of an sRGB value from 0 to 1.
pub fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The sRGB value, from 0 to 1, of that much light. More than 1 is clipped.
pub fn linear_to_srgb(light: f32) -> f32 {
    if light <= 0.003_130_8 { light.max(0.0) * 12.92 } else { 1.055 * light.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

/// The light of each 8-bit sRGB level.
pub(crate) static LIGHT_OF_LEVEL: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|level| srgb_to_linear(level as f32 / 255.0)));

#[derive(Clone, PartialEq)]
enum Pixels {
    Srgb8(Vec<[u8; 4]>),
    Linear(Vec<[f32; 4]>),
}

/// RGBA pixels with straight alpha, row by row from the top: 8-bit sRGB, or linear floats. A clone shares them.
#[derive(Clone, PartialEq)]
pub struct Picture {
    size: [u32; 2],
    pixels: Arc<Pixels>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({}x{}, {})", self.size[0], self.size[1], if self.is_linear() { "linear" } else { "sRGB" })
    }
}

fn to_srgb8([r, g, b, a]: [f32; 4]) -> [u8; 4] {
    [linear_to_srgb(r), linear_to_srgb(g), linear_to_srgb(b), a].map(|value| (value * 255.0).round() as u8)
}

fn to_linear([r, g, b, a]: [u8; 4]) -> [f32; 4] {
    let light = |level: u8| LIGHT_OF_LEVEL[usize::from(level)];
    [light(r), light(g), light(b), f32::from(a) / 255.0]
}

impl Picture {
    fn new(size: [u32; 2], count: usize, pixels: Pixels) -> Result<Self, SceneError> {
        if count == 0 || count as u64 != u64::from(size[0]) * u64::from(size[1]) {
            return Err(SceneError::PictureSize { size, pixels: count });
        }
        Ok(Self { size, pixels: Arc::new(pixels) })
    }

    /// A picture of 8-bit sRGB pixels. A map of normals or other data is stored this way too, and read as it is.
    ///
    /// # Errors
    /// If there are no pixels, or their number does not fit the size.
    pub fn from_srgb8(size: [u32; 2], pixels: Vec<[u8; 4]>) -> Result<Self, SceneError> {
        Self::new(size, pixels.len(), Pixels::Srgb8(pixels))
    }

    /// A picture of linear pixels.
    ///
    /// # Errors
    /// If there are no pixels, or their number does not fit the size.
    pub fn from_linear(size: [u32; 2], pixels: Vec<[f32; 4]>) -> Result<Self, SceneError> {
        Self::new(size, pixels.len(), Pixels::Linear(pixels))
    }

    /// An 8-bit sRGB picture, at least one pixel wide and high, from a function of x and y.
    pub fn from_fn(size: [u32; 2], mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let size = size.map(|side| side.max(1));
        let pixels = (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| (x, y))).map(|(x, y)| pixel(x, y)).collect();
        Self { size, pixels: Arc::new(Pixels::Srgb8(pixels)) }
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Whether the pixels are stored as linear floats.
    pub fn is_linear(&self) -> bool {
        matches!(*self.pixels, Pixels::Linear(_))
    }

    /// The pixels as 8-bit sRGB, converted if need be.
    pub fn to_srgb8(&self) -> Cow<'_, [[u8; 4]]> {
        match &*self.pixels {
            Pixels::Srgb8(pixels) => Cow::Borrowed(pixels),
            Pixels::Linear(pixels) => pixels.iter().copied().map(to_srgb8).collect(),
        }
    }

    /// The pixels as linear floats, converted if need be.
    pub fn to_linear(&self) -> Cow<'_, [[f32; 4]]> {
        match &*self.pixels {
            Pixels::Srgb8(pixels) => pixels.iter().copied().map(to_linear).collect(),
            Pixels::Linear(pixels) => Cow::Borrowed(pixels),
        }
    }

    /// [`Picture::to_srgb8`] with no copy, unless a clone shares the pixels.
    pub fn into_srgb8(self) -> Vec<[u8; 4]> {
        match Arc::unwrap_or_clone(self.pixels) {
            Pixels::Srgb8(pixels) => pixels,
            Pixels::Linear(pixels) => pixels.into_iter().map(to_srgb8).collect(),
        }
    }

    /// [`Picture::to_linear`] likewise.
    pub fn into_linear(self) -> Vec<[f32; 4]> {
        match Arc::unwrap_or_clone(self.pixels) {
            Pixels::Srgb8(pixels) => pixels.into_iter().map(to_linear).collect(),
            Pixels::Linear(pixels) => pixels,
        }
    }

    /// One pixel as 8-bit sRGB. Beyond the border, the nearest one.
    pub fn srgb8_at(&self, x: u32, y: u32) -> [u8; 4] {
        match &*self.pixels {
            Pixels::Srgb8(pixels) => pixels[self.index(x, y)],
            Pixels::Linear(pixels) => to_srgb8(pixels[self.index(x, y)]),
        }
    }

    /// One pixel in linear light. Beyond the border, the nearest one.
    pub fn linear_at(&self, x: u32, y: u32) -> [f32; 4] {
        match &*self.pixels {
            Pixels::Srgb8(pixels) => to_linear(pixels[self.index(x, y)]),
            Pixels::Linear(pixels) => pixels[self.index(x, y)],
        }
    }

    fn index(&self, x: u32, y: u32) -> usize {
        y.min(self.size[1] - 1) as usize * self.size[0] as usize + x.min(self.size[0] - 1) as usize
    }
}

/// What lies at each pixel's centre, row by row from the top. Nothing is blended across an edge.
///
/// A cut-out counts where it is solid, and a translucent surface where its texture's alpha is at least a half.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DataPasses {
    /// Width and height.
    pub size: [u32; 2],
    /// The distance along the view axis; infinite where nothing is.
    pub depth: Vec<f32>,
    /// The unit normal in world coordinates, before any normal map, on the side that is seen; zero where nothing is.
    pub normals: Vec<[f32; 3]>,
    /// The node's index plus one; 0 where nothing is.
    pub ids: Vec<u32>,
    /// The first set of texture coordinates; zero where nothing is.
    pub uvs: Vec<[f32; 2]>,
}

impl DataPasses {
    /// Passes of that size in which nothing is.
    pub fn empty(size: [u32; 2]) -> Self {
        let count = size[0] as usize * size[1] as usize;
        Self {
            size,
            depth: vec![f32::INFINITY; count],
            normals: vec![[0.0; 3]; count],
            ids: vec![0; count],
            uvs: vec![[0.0; 2]; count],
        }
    }
}
