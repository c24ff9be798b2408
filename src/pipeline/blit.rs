//! A band into the caller's texture.

use std::collections::HashMap;

use super::band::Band;
use super::layout::Blit;
use super::setup::{Purpose, Setup};
use crate::gpu::{Constants, Gpu, Kernel, Kernels, Resource};

#[derive(Debug, Default)]
pub(crate) struct Blitter {
    /// By the target's format and the bytes of the band's pixels.
    pipelines: HashMap<(wgpu::TextureFormat, u32), wgpu::RenderPipeline>,
}

/// Binding 0 is the band's picture, and 1 its [`Blit`].
pub(super) fn source(gpu: &Gpu, kernels: &Kernels, format: wgpu::TextureFormat, pixel_bytes: u32) -> String {
    use wgpu::TextureFormat::{Rg11b10Ufloat, Rgba16Float, Rgba32Float};
    let wants_light = format.has_srgb_suffix() || matches!(format, Rgba16Float | Rgba32Float | Rg11b10Ufloat);
    let any = gpu.readback_buffer(4);
    let kernel = Kernel {
        name: "blit",
        shader: if format.has_depth_aspect() { "blit::depth" } else { "blit::color" },
        constants: &Constants::default().flag("LINEAR", pixel_bytes == 8).flag("WANTS_LIGHT", wants_light),
        job: &[],
        resources: &["picture", "band"].map(|name| (name, Resource::Buffer(&any))),
    };
    kernels.source(gpu, &kernel)
}

fn pipeline(gpu: &Gpu, kernels: &Kernels, format: wgpu::TextureFormat, pixel_bytes: u32) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(source(gpu, kernels, format, pixel_bytes).into());
    let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("blit"), source });
    let is_depth = format.has_depth_aspect();
    let targets = [Some(format.into())];
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("blit"),
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        primitive: Default::default(),
        depth_stencil: is_depth.then(|| wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Always),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: if is_depth { &[] } else { &targets },
        }),
        multiview_mask: None,
        cache: None,
    })
}

/// The terms of [`Blit::depth`]: 0 at the near plane and 1 at the far one.
fn depth_terms(setup: &Setup<'_>) -> [f32; 3] {
    let (near, far) = (setup.view.camera.near, setup.view.camera.far);
    let terms = if setup.view.camera.is_perspective() {
        [1.0, 0.0, -near].map(|term| term / (1.0 - near / far))
    } else {
        [-near, 1.0, 0.0].map(|term| term / (far - near))
    };
    terms.map(|term| term as f32)
}

impl Blitter {
    /// What records the blit of a band of colour or, for a data frame, of depth.
    pub fn prepare<'a>(
        &mut self,
        gpu: &'a Gpu,
        kernels: &Kernels,
        setup: &'a Setup<'a>,
        target: &wgpu::Texture,
    ) -> impl Fn(&mut wgpu::CommandEncoder, &wgpu::Buffer, Band) + use<'a> {
        let key = (target.format(), setup.pixel_bytes());
        let pipeline = self.pipelines.entry(key).or_insert_with(|| pipeline(gpu, kernels, key.0, key.1)).clone();
        let (mip_level_count, array_layer_count) = (Some(1), Some(1));
        let dimension = Some(wgpu::TextureViewDimension::D2);
        let first = wgpu::TextureViewDescriptor { dimension, mip_level_count, array_layer_count, ..Default::default() };
        let view = target.create_view(&first);
        move |encoder, picture, band| {
            let region = setup.view.drawn();
            let place = gpu.uniform(&Blit {
                depth: depth_terms(setup),
                stride: band.stride(),
                region: region.origin,
                origin: band.start,
            });
            let bindings = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some("blit"),
                layout: &pipeline.get_bind_group_layout(0),
                entries: &[
                    wgpu::BindGroupEntry { binding: 0, resource: picture.as_entire_binding() },
                    wgpu::BindGroupEntry { binding: 1, resource: place.as_entire_binding() },
                ],
            });
            let mut pass = begin_pass(encoder, &view, setup.purpose == Purpose::Data);
            let part = band.within(region);
            let [x, y] = [0, 1].map(|axis| part.origin[axis] - region.origin[axis]);
            pass.set_scissor_rect(x, y, part.size[0], part.size[1]);
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.draw(0..3, 0..1);
        }
    }
}

fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    is_depth: bool,
) -> wgpu::RenderPass<'a> {
    fn keep<V>() -> wgpu::Operations<V> {
        wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store }
    }
    let color = [Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: keep() })];
    let depth = wgpu::RenderPassDepthStencilAttachment { view, depth_ops: Some(keep()), stencil_ops: None };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("blit"),
        color_attachments: if is_depth { &[] } else { &color },
        depth_stencil_attachment: is_depth.then_some(depth),
        ..Default::default()
    })
}
