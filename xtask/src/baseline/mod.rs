//! What Subline is measured against: an ordinary render pipeline, written to be fast.
//!
//! Solid surfaces are drawn front to back into a depth buffer. More samples come from a larger picture, from 4x
//! multisampling, or from both. Translucent surfaces are peeled in exact order, or turned into coverage.

mod geometry;
mod materials;
mod pipelines;
mod plumbing;
mod targets;
#[cfg(test)]
mod tests;
mod textures;
mod uniforms;

use std::rc::Rc;

use anyhow::{Result, ensure};
use subline::{Lighting, Picture, Projection, Scene, View};

use geometry::{Draw, Geometry};
use materials::{Materials, Shows};
use pipelines::{Pipelines, Step};
use plumbing::{bind, buffer, filled_buffer, read_back, wait};
use targets::Targets;

/// All that decides the baseline's pictures, so that stored ones can be told from stale ones.
pub const SOURCES: [&str; 10] = [
    include_str!("mod.rs"),
    include_str!("geometry.rs"),
    include_str!("lighting.wgsl"),
    include_str!("materials.rs"),
    include_str!("pipelines.rs"),
    include_str!("reduce.wgsl"),
    include_str!("surface.wgsl"),
    include_str!("targets.rs"),
    include_str!("textures.rs"),
    include_str!("uniforms.rs"),
];

/// More layers than this are taken for a peel that does not end.
const MOST_LAYERS: u32 = 256;

/// How the pipeline gets its samples, and what it does with translucent surfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method {
    /// The picture is drawn this many times as wide and high, then reduced: 1 or an even number.
    scale: u32,
    /// Samples in each of those pixels: 1 or 4.
    multisamples: u32,
    /// Whether samples and pixels are kept as floats, not rounded to 8 bits.
    unrounded: bool,
}

impl Method {
    /// What errors are measured against.
    pub const TRUTH: Self = Self { unrounded: true, ..Self::supersampled(256) };

    /// Supersampling on a square grid of 1, 4, 16, 36, 64 or 256. Translucent surfaces are peeled.
    pub const fn supersampled(samples: u32) -> Self {
        Self { scale: samples.isqrt(), multisamples: 1, unrounded: false }
    }

    /// 4x multisampling, with supersampling for what is beyond 4. Alpha becomes coverage.
    pub const fn multisampled(samples: u32) -> Self {
        Self { scale: (samples / 4).isqrt(), multisamples: 4, unrounded: false }
    }

    fn peels(self) -> bool {
        self.multisamples == 1
    }

    /// In either, blending and averaging happen in linear light.
    fn color(self) -> wgpu::TextureFormat {
        if self.unrounded { wgpu::TextureFormat::Rgba16Float } else { wgpu::TextureFormat::Rgba8UnormSrgb }
    }
}

/// A scene on the device, which any number of [`Raster`]s can draw.
pub struct Uploaded {
    device: wgpu::Device,
    queue: wgpu::Queue,
    geometry: Geometry,
    materials: Materials,
    lighting: Lighting,
    up: subline::Axis,
}

impl Uploaded {
    /// The scene is lit as it is for `view`. One that uses what the baseline lacks is refused, not drawn wrong.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, scene: &Scene, view: &View) -> Result<Rc<Self>> {
        ensure!(scene.environment.is_none(), "the baseline has no panoramas");
        ensure!(
            matches!(view.camera.projection, Projection::Perspective(_)),
            "the baseline has only perspective cameras"
        );
        let materials = Materials::upload(device, queue, scene)?;
        let geometry = Geometry::upload(device, scene, &materials)?;
        let (device, queue) = (device.clone(), queue.clone());
        Ok(Rc::new(Self { device, queue, geometry, materials, lighting: scene.lighting(view), up: scene.up }))
    }
}

/// Draws one scene by one method, at one size.
pub struct Raster {
    scene: Rc<Uploaded>,
    method: Method,
    targets: Targets,
    pipelines: Pipelines,
    uniforms: wgpu::Buffer,
    frame_group: wgpu::BindGroup,
    layers: u32,
}

impl Raster {
    /// Builds the pipelines, and counts the layers that `view` needs peeled, so that no frame has to wait and ask.
    pub fn new(scene: &Rc<Uploaded>, method: Method, view: &View) -> Result<Self> {
        Self::with_largest_side(scene, method, view, scene.device.limits().max_texture_dimension_2d)
    }

    fn with_largest_side(scene: &Rc<Uploaded>, method: Method, view: &View, largest_side: u32) -> Result<Self> {
        let device = &scene.device;
        let pipelines = Pipelines::new(scene, method, &view.settings);
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let uniforms = filled_buffer(device, &uniforms::frame(scene, view, glam::DMat4::IDENTITY), usage);
        let frame_group = bind(device, &pipelines.frame_layout, [uniforms.as_entire_binding()]);
        let peels = method.peels() && scene.geometry.batches.iter().any(|batch| batch.variant.shows != Shows::Solid);
        let targets = Targets::new(device, view.size, method, largest_side, peels.then_some(&pipelines.peel_layout));
        let mut raster = Self { scene: scene.clone(), method, targets, pipelines, uniforms, frame_group, layers: 0 };
        if peels {
            raster.layers = raster.count_layers(view)?;
        }
        Ok(raster)
    }

    /// The most translucent layers in front of any sample's solid surface.
    pub fn layers(&self) -> u32 {
        self.layers
    }

    /// Draws a picture and waits for it.
    pub fn draw(&self, view: &View) -> Result<()> {
        self.targets.tiles().for_each(|tile| self.draw_tile(view, tile, false));
        wait(&self.scene.device)
    }

    /// Has the driver compile its shaders and touch its memory, at a fraction of a frame's cost.
    pub fn warm_up(&self, view: &View) -> Result<()> {
        self.targets.tiles().for_each(|tile| self.draw_tile(view, tile, true));
        wait(&self.scene.device)
    }

    /// The last picture that was drawn.
    pub fn picture(&self) -> Result<Picture> {
        self.targets.read(&self.scene.device, &self.scene.queue)
    }

    fn draw_tile(&self, view: &View, tile: [u32; 2], shrunk: bool) {
        let draws = self.aim(view, tile);
        let mut encoder = self.scene.device.create_command_encoder(&Default::default());
        let record = |mut pass: wgpu::RenderPass<'_>, steps: &[Step]| {
            if shrunk {
                let [width, height] = self.targets.drawn_size().map(|side| side as f32 / 8.0);
                pass.set_viewport(0.0, 0.0, width, height, 0.0, 1.0);
            }
            self.record(&mut pass, &draws, steps);
        };
        let first = if self.method.peels() { Step::Solid } else { Step::Coverage };
        record(self.targets.solid_pass(&mut encoder, view), &[first]);
        // From the back, so that each layer is blended straight into the picture and no pass has to visit every sample.
        for layer in 0..self.layers {
            record(self.targets.peel_pass(&mut encoder, layer, None), &[Step::Peel]);
            record(self.targets.layer_pass(&mut encoder, layer), &[Step::Tint, Step::Over]);
        }
        self.targets.reduce(&mut encoder, tile);
        self.scene.queue.submit([encoder.finish()]);
    }

    /// Points the camera at a tile, and returns what it may see, nearest first.
    fn aim(&self, view: &View, tile: [u32; 2]) -> Vec<&Draw> {
        let to_clip = self.targets.zoom(tile) * uniforms::to_clip(view, self.scene.geometry.origin);
        self.scene.queue.write_buffer(
            &self.uniforms,
            0,
            bytemuck::cast_slice(&uniforms::frame(&self.scene, view, to_clip)),
        );
        self.scene.geometry.visible(to_clip, view.camera.eye)
    }

    fn record(&self, pass: &mut wgpu::RenderPass<'_>, draws: &[&Draw], steps: &[Step]) {
        pass.set_bind_group(0, &self.frame_group, &[]);
        let mut bound = None;
        for draw in draws {
            let batch = &self.scene.geometry.batches[draw.batch];
            for pipeline in steps.iter().filter_map(|&step| self.pipelines.get(batch.variant, step)) {
                if bound.replace(draw.batch) != Some(draw.batch) {
                    pass.set_bind_group(1, &self.scene.materials.list[batch.material].group, &[]);
                    pass.set_vertex_buffer(0, batch.vertices.slice(..));
                    pass.set_index_buffer(batch.indices.slice(..), wgpu::IndexFormat::Uint32);
                }
                pass.set_pipeline(pipeline);
                pass.draw_indexed(draw.indices.clone(), 0, 0..1);
            }
        }
    }

    /// Peels until a layer is empty.
    fn count_layers(&self, view: &View) -> Result<u32> {
        let Uploaded { device, queue, .. } = &*self.scene;
        let query = device.create_query_set(&wgpu::QuerySetDescriptor {
            label: Some("layer"),
            ty: wgpu::QueryType::Occlusion,
            count: 1,
        });
        let answer = buffer(device, 8, wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC);
        let mut layers = 0;
        for tile in self.targets.tiles() {
            let draws = self.aim(view, tile);
            let mut encoder = device.create_command_encoder(&Default::default());
            self.record(&mut self.targets.solid_pass(&mut encoder, view), &draws, &[Step::Solid]);
            queue.submit([encoder.finish()]);
            for layer in 0.. {
                ensure!(layer < MOST_LAYERS, "the scene has more than {MOST_LAYERS} translucent layers");
                let samples = read_back(device, queue, 8, |encoder, readable| {
                    let mut pass = self.targets.peel_pass(encoder, layer, Some(&query));
                    pass.begin_occlusion_query(0);
                    self.record(&mut pass, &draws, &[Step::Peel]);
                    pass.end_occlusion_query();
                    drop(pass);
                    encoder.resolve_query_set(&query, 0..1, &answer, 0);
                    encoder.copy_buffer_to_buffer(&answer, 0, readable, 0, 8);
                })?;
                if samples == [0; 8] {
                    break;
                }
                layers = layers.max(layer + 1);
            }
        }
        Ok(layers)
    }
}
