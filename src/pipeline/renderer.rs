//! The renderer, and the scenes that it takes to its device.

use std::time::Duration;

use super::blit::Blitter;
use super::capacity::Capacity;
use super::embedding::Embedding;
use super::error::Error;
use super::layout::Counts;
use super::memory::Memory;
use super::passes;
use super::setup::{Purpose, Setup};
use super::shaders::LIBRARY;
use super::upload::{GpuScene, Seen, own};
use crate::gpu::{Gpu, Kernels, Recorder};
use crate::scene::{Picture, Scene, View};

/// What the last blocking frame took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Parts that the picture was drawn in.
    pub bands: u32,
    /// Times that a band was drawn again with more memory.
    pub retries: u32,
    /// Spans filed under segments, for the camera or for the light that has most.
    pub spans: u64,
    /// Visible polygons, each counted once for every pixel that it shows in.
    pub fragments: u64,
    /// Pixels in which any polygon may show. Zero means that the picture is blank.
    pub occupied_pixels: u64,
    /// Working memory on the device, apart from the scene. A software driver on Linux takes only what is used of it.
    pub device_bytes: u64,
    /// Time for each pass, if [`Renderer::set_profiling`] is on.
    pub passes: Vec<(&'static str, Duration)>,
}

/// Draws scenes on one device. It keeps its shaders and its working memory from frame to frame and scene to scene.
#[derive(Debug)]
pub struct Renderer {
    pub(super) gpu: Gpu,
    pub(crate) kernels: Kernels,
    pub(super) memory: Memory,
    pub(super) capacity: Capacity,
    pub(super) blitter: Blitter,
    pub(super) embedding: Embedding,
    /// What [`Renderer::render_texture`] last gave.
    pub(super) texture: Option<wgpu::Texture>,
    /// For a band's counters on their way to the host.
    pub(super) report: wgpu::Buffer,
    pub(super) profiling: bool,
    pub(super) stats: Stats,
}

impl Renderer {
    /// A renderer on the best adapter, with no window.
    ///
    /// # Errors
    /// If the machine has no adapter. The message says how to get one.
    pub fn headless() -> Result<Self, Error> {
        let gpu = Gpu::open(None, None)?;
        gpu.guard(|| Ok(Self::on(gpu.clone())))
    }

    /// A renderer on the best adapter whose name contains `name`, in any letter case.
    ///
    /// # Errors
    /// If there is none. The message lists those there are.
    pub fn with_adapter(name: &str) -> Result<Self, Error> {
        let gpu = Gpu::open(Some(name), None)?;
        gpu.guard(|| Ok(Self::on(gpu.clone())))
    }

    /// A renderer on the caller's device, which needs WebGPU's default limits and no feature.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::on(Gpu::shared(device, queue))
    }

    /// Another renderer on the same device, for another thread. Shaders that either compiles serve both, and either
    /// can draw what the other has uploaded. Its working memory is its own, with no budget.
    pub fn sibling(&self) -> Self {
        Self { kernels: self.kernels.clone(), ..Self::on(self.gpu.clone()) }
    }

    pub(crate) fn on(gpu: Gpu) -> Self {
        Self {
            kernels: Kernels::new(&LIBRARY),
            memory: Memory::new(&gpu),
            capacity: Capacity::new(gpu.has_lazy_memory()),
            blitter: Blitter::default(),
            embedding: Embedding::default(),
            texture: None,
            report: gpu.readback_buffer(size_of::<Counts>() as u64),
            profiling: false,
            stats: Stats::default(),
            gpu,
        }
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

    /// Whether blocking frames wait for each pass and time it, which slows them a little.
    pub fn set_profiling(&mut self, on: bool) {
        self.profiling = on;
    }

    /// Keeps [`Stats::device_bytes`] within that many bytes, by drawing in smaller bands. The picture stays the same.
    /// With `None`, which is the default, bands get smaller only when the device runs out of memory.
    pub fn set_memory_budget(&mut self, bytes: Option<u64>) {
        self.memory.budget = bytes.unwrap_or(u64::MAX);
        self.capacity = Capacity::new(self.gpu.has_lazy_memory() && bytes.is_none());
        self.embedding = Embedding::default();
    }

    /// What the last blocking frame took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Validates a scene and takes it to the device.
    ///
    /// # Errors
    /// If the scene does not hold together or is more than the device can hold.
    pub fn upload(&mut self, scene: &Scene) -> Result<GpuScene, Error> {
        self.gpu.clone().guard(|| {
            let uploaded = GpuScene::new(&self.gpu, scene)?;
            self.pose(&uploaded);
            Ok(uploaded)
        })
    }

    /// Takes over the node transforms, morph weights and lights of `scene`, which is otherwise as it was uploaded.
    /// Materials are taken over too if one of its clips changes them. Only those are sent; the vertices are posed on the device.
    ///
    /// # Errors
    /// If the nodes draw other meshes than they did, or do not hold together.
    pub fn update(&mut self, uploaded: &mut GpuScene, scene: &Scene) -> Result<(), Error> {
        self.change(uploaded, |uploaded, gpu| uploaded.update(gpu, scene))
    }

    /// Takes over the meshes, nodes and lights of `scene`, and keeps the uploaded materials and pictures.
    ///
    /// # Errors
    /// As for [`Renderer::upload`], or if a mesh has a material that was not uploaded.
    pub fn replace_meshes(&mut self, uploaded: &mut GpuScene, scene: &Scene) -> Result<(), Error> {
        self.change(uploaded, |uploaded, gpu| uploaded.replace_meshes(gpu, scene))
    }

    /// [`Renderer::replace_meshes`] for a scene in which only the positions, normals and tangents of those meshes have
    /// changed, and the nodes and lights. The other meshes are not sent again, unless a polygon gains or loses its area
    /// or is not finite.
    ///
    /// # Errors
    /// As for [`Renderer::replace_meshes`], or if there is no such mesh.
    pub fn replace_vertices(&mut self, uploaded: &mut GpuScene, scene: &Scene, meshes: &[usize]) -> Result<(), Error> {
        self.change(uploaded, |uploaded, gpu| uploaded.replace_vertices(gpu, scene, meshes))
    }

    /// Replaces one of the scene's pictures with another of the same size, such as a video's next frame.
    ///
    /// # Errors
    /// If there is no such picture, the size differs, or a picture that made its material solid gets transparent cells.
    pub fn replace_picture(&mut self, uploaded: &mut GpuScene, index: usize, picture: &Picture) -> Result<(), Error> {
        self.check_device(uploaded)?;
        uploaded.revision += u64::from(uploaded.geometry.has_sheer_casters);
        self.gpu.guard(|| own(&mut uploaded.materials).replace_picture(&self.gpu, index, picture))
    }

    fn change(
        &mut self,
        uploaded: &mut GpuScene,
        change: impl FnOnce(&mut GpuScene, &Gpu) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.check_device(uploaded)?;
        self.gpu.clone().guard(|| {
            uploaded.revision += 1;
            change(uploaded, &self.gpu)?;
            self.pose(uploaded);
            Ok(())
        })
    }

    fn pose(&self, scene: &GpuScene) {
        let mut recorder = Recorder::new(&self.gpu, &self.kernels, None);
        passes::pose(&mut recorder, scene);
        recorder.submit();
    }

    fn check_device(&self, scene: &GpuScene) -> Result<(), Error> {
        if scene.device == self.gpu.device {
            return Ok(());
        }
        Err(Error::Mismatch("the scene was uploaded to another device".into()))
    }

    /// The first step of a frame. It checks the view, and cuts the scene's patches for it.
    pub(super) fn see<'a>(&self, scene: &'a GpuScene, view: &View) -> Result<Seen<'a>, Error> {
        self.check_device(scene)?;
        view.validate(scene.pose.subtrees.len())?;
        scene.seen(&self.gpu, view, |cut| self.pose(cut))
    }

    pub(super) fn set_up<'a>(&self, scene: &'a Seen<'_>, view: &View, purpose: Purpose) -> Result<Setup<'a>, Error> {
        if view.settings.draws_edges() && purpose != Purpose::Data {
            self.gpu.guard(|| scene.geometry.find_edges(&self.gpu))?;
        }
        Ok(Setup::new(scene, view, purpose).after(self.capacity.pixels_drawn))
    }
}
