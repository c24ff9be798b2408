//! The renderer. (Signatures first; the passes follow.)
#![allow(unused)]

use std::time::Duration;

use crate::gpu::{Gpu, GpuError};
use crate::scene::*;

/// Why a scene could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scene or the view does not hold together.
    #[error(transparent)]
    Scene(#[from] SceneError),
    /// The device could not be had, or failed.
    #[error(transparent)]
    Gpu(#[from] GpuError),
    /// The work is more than the device can hold.
    #[error("{0}")]
    TooLarge(String),
    /// The call does not fit what it was given.
    #[error("{0}")]
    Mismatch(String),
}

/// A scene on the device.
#[derive(Debug)]
pub struct GpuScene {
    extent: Extent,
    up: Axis,
    warnings: Vec<String>,
}

impl GpuScene {
    /// The space that the scene took up when its meshes were uploaded.
    pub fn extent(&self) -> &Extent {
        &self.extent
    }
    /// What uploading had to reduce or leave out: oversized textures, degenerate and non-finite triangles.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl View {
    /// The whole scene, seen from above and to the side, with default settings.
    pub fn fit(scene: &GpuScene, size: [u32; 2]) -> Self {
        Self::new(Framing::new(scene.up).camera(&scene.extent, size), size)
    }
}

/// The caller's textures for [`Renderer::draw`]: render attachments of the size that the view draws.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Target<'a> {
    /// Gets premultiplied colour: sRGB-encoded in an 8-bit or 10-bit format, linear in a float one.
    pub color: &'a wgpu::Texture,
    /// Gets the depth at each pixel's centre, from 0 at the camera's `near` to 1 at its `far` or where nothing is.
    pub depth: Option<&'a wgpu::Texture>,
}

impl<'a> Target<'a> {
    /// Colour alone.
    pub fn new(color: &'a wgpu::Texture) -> Self {
        Self { color, depth: None }
    }
    /// With depth too.
    #[must_use]
    pub fn with_depth(self, depth: &'a wgpu::Texture) -> Self {
        Self { depth: Some(depth), ..self }
    }
}

/// A frame that [`Renderer::draw`] has submitted.
#[derive(Debug)]
#[must_use = "a frame may have overflowed; ask for its status"]
pub struct Frame {}

/// How a [`Frame`] came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameStatus {
    /// The device is still at work.
    Pending,
    /// Everything was drawn.
    Whole,
    /// Memory ran out and the picture lacks geometry. The next frame gets more: draw again.
    Overflowed,
}

impl Frame {
    /// How the frame came out, as far as is known. Does not block.
    pub fn status(&self) -> Result<FrameStatus, Error> {
        unimplemented!()
    }
    /// Blocks until the frame is done.
    pub fn wait(&self) -> Result<FrameStatus, Error> {
        unimplemented!()
    }
}

/// What the last blocking frame took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Parts that the picture was drawn in.
    pub bands: u32,
    /// Times that a band was drawn again with more memory.
    pub retries: u32,
    /// Spans filed under segments.
    pub spans: u64,
    /// Pieces of polygons that were shaded; each is up to four pixels of one scanline.
    pub pieces: u64,
    /// Pixels in which any polygon may show. Zero means that the picture is blank.
    pub occupied_pixels: u64,
    /// Working memory on the device, apart from the scene.
    pub device_bytes: u64,
    /// Time for each pass, if [`Renderer::set_profiling`] is on.
    pub passes: Vec<(&'static str, Duration)>,
}

/// A mask with a colour: a fragment or a slot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// For each of [`Samples::positions`], whether it is in the mask.
    pub mask: Vec<bool>,
    /// Linear and premultiplied.
    pub color: [f32; 3],
    /// How much shows through.
    pub transmittance: [f32; 3],
}

/// How one pixel was made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PixelReport {
    /// The visible fragments, front to back.
    pub fragments: Vec<Layer>,
    /// The slots at the end. Samples that are in none have retired as opaque.
    pub slots: Vec<Layer>,
    /// Whether the pixel needed more slots than it had.
    pub overflowed: bool,
}

/// One visible fragment of a live material. It adds `weight * tone(offset + gain * base)` to its pixel, where `base`
/// is the colour at `uv`, and `tone` is the view's tone map if `lit`, else nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LiveFragment {
    /// Row by row within the drawn region.
    pub pixel: u32,
    /// Index into the list of live materials.
    pub source: u32,
    pub lit: bool,
    /// In the set that the material's base colour map uses, after its transform, not wrapped.
    pub uv: [f32; 2],
    /// The change of `uv` over one pixel in x, and in y.
    pub footprint: [[f32; 2]; 2],
    pub weight: [f32; 3],
    pub gain: [f32; 3],
    pub offset: [f32; 3],
}

/// A picture with the live materials taken out.
pub(crate) struct Baked {
    /// Linear and premultiplied, background included; alpha is the finished pixel's.
    pub fixed: Vec<[f32; 4]>,
    /// Ordered by pixel, then front to back.
    pub live: Vec<LiveFragment>,
}

/// Draws scenes on one device.
#[derive(Debug)]
pub struct Renderer {
    gpu: Gpu,
    stats: Stats,
}

impl Renderer {
    /// A renderer on the best adapter, with no window.
    pub fn headless() -> Result<Self, Error> {
        Ok(Self { gpu: Gpu::open(None)?, stats: Stats::default() })
    }
    /// A renderer on the best adapter whose name contains `name`.
    pub fn with_adapter(name: &str) -> Result<Self, Error> {
        Ok(Self { gpu: Gpu::open(Some(name))?, stats: Stats::default() })
    }
    /// A renderer on the caller's device, which needs WebGPU's default limits and no feature.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self { gpu: Gpu::shared(device, queue), stats: Stats::default() }
    }
    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        &self.gpu.device
    }
    /// Its queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.gpu.queue
    }
    pub(crate) fn gpu(&self) -> &Gpu {
        &self.gpu
    }
    /// Validates a scene and takes it to the device.
    pub fn upload(&mut self, scene: &Scene) -> Result<GpuScene, Error> {
        unimplemented!()
    }
    /// Takes over the node transforms, morph weights and lights of `scene`, which is otherwise as it was uploaded.
    pub fn update(&mut self, uploaded: &mut GpuScene, scene: &Scene) -> Result<(), Error> {
        unimplemented!()
    }
    /// Takes over the meshes, nodes and lights of `scene`, and keeps the uploaded materials and pictures.
    pub fn replace_meshes(&mut self, uploaded: &mut GpuScene, scene: &Scene) -> Result<(), Error> {
        unimplemented!()
    }
    /// Replaces one of the scene's pictures with another of the same size, such as a video's next frame.
    pub fn replace_picture(&mut self, uploaded: &mut GpuScene, index: usize, picture: &Picture) -> Result<(), Error> {
        unimplemented!()
    }
    /// Draws a picture of any size into memory.
    pub fn render_image(&mut self, scene: &GpuScene, view: &View) -> Result<Picture, Error> {
        unimplemented!()
    }
    /// Draws a whole picture, waits for it, and leaves it on the device, with straight alpha: `Rgba8Unorm` that holds
    /// sRGB values, or `Rgba16Float`. The next frame may overwrite the texture.
    pub fn render_texture(&mut self, scene: &GpuScene, view: &View) -> Result<wgpu::Texture, Error> {
        unimplemented!()
    }
    /// Submits a frame into the caller's textures. It waits only while it learns how much memory a new scene needs.
    pub fn draw(&mut self, scene: &GpuScene, view: &View, target: Target<'_>) -> Result<Frame, Error> {
        unimplemented!()
    }
    /// Finds depth, normals, ids and texture coordinates at each pixel's centre.
    pub fn render_data(&mut self, scene: &GpuScene, view: &View) -> Result<DataPasses, Error> {
        unimplemented!()
    }
    /// Shows how one pixel of the whole picture is made.
    pub fn inspect(&mut self, scene: &GpuScene, view: &View, pixel: [u32; 2]) -> Result<PixelReport, Error> {
        unimplemented!()
    }
    /// `live` are material indices. Their base colour and its map are replaced by the `base` of [`LiveFragment`].
    pub(crate) fn bake_fragments(&mut self, scene: &GpuScene, view: &View, live: &[usize]) -> Result<Baked, Error> {
        unimplemented!()
    }
    /// Whether to wait for each pass and time it, which slows the frame a little.
    pub fn set_profiling(&mut self, on: bool) {
        unimplemented!()
    }
    /// What the last blocking frame took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}
