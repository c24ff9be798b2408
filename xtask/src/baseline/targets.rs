//! The textures that a frame is drawn into. A picture whose samples exceed the device's limit is drawn in tiles.

use anyhow::Result;
use glam::{DMat4, DVec2, UVec2};
use subline::{Picture, View};
use wgpu::{LoadOp, StoreOp, TextureUsages};

use super::Method;
use super::plumbing::{bind, flat_texture, read_back, shader};

pub const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// Averages a supersampled tile into the picture.
struct Reducer {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
}

pub struct Targets {
    size: UVec2,
    /// In the picture's pixels.
    tile: UVec2,
    picture: wgpu::TextureView,
    /// A tile at the size that it is drawn in. With no supersampling, the picture itself.
    large: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    /// The first takes the solid surfaces. For peeling, two take turns as the last layer and the next.
    depths: Vec<wgpu::TextureView>,
    last_layers: Vec<wgpu::BindGroup>,
    reducer: Option<Reducer>,
}

impl Targets {
    pub fn new(
        device: &wgpu::Device,
        size: [u32; 2],
        method: Method,
        largest_side: u32,
        peel_layout: Option<&wgpu::BindGroupLayout>,
    ) -> Self {
        let tile = UVec2::from(size.map(|side| side.div_ceil(side.div_ceil(largest_side / method.scale))));
        let texture = |size: UVec2, format, sample_count, usage| {
            let flat = flat_texture(size.into(), format, usage | TextureUsages::RENDER_ATTACHMENT);
            device.create_texture(&wgpu::TextureDescriptor { sample_count, ..flat }).create_view(&Default::default())
        };
        let drawn = tile * method.scale;
        let picture = texture(size.into(), method.color(), 1, TextureUsages::COPY_SRC);
        let reduces = method.scale > 1;
        let large =
            if reduces { texture(drawn, method.color(), 1, TextureUsages::TEXTURE_BINDING) } else { picture.clone() };
        let depths = match peel_layout {
            Some(_) => (0..2).map(|_| texture(drawn, DEPTH, 1, TextureUsages::TEXTURE_BINDING)).collect(),
            None => vec![texture(drawn, DEPTH, method.multisamples, TextureUsages::empty())],
        };
        let last_layer = |depth| Some(bind(device, peel_layout?, [wgpu::BindingResource::TextureView(depth)]));
        Self {
            size: size.into(),
            tile,
            multisampled: (method.multisamples > 1)
                .then(|| texture(drawn, method.color(), method.multisamples, TextureUsages::empty())),
            last_layers: depths.iter().filter_map(last_layer).collect(),
            reducer: reduces.then(|| Reducer::new(device, &large, tile, method.scale)),
            picture,
            large,
            depths,
        }
    }

    /// The width and height that a tile is drawn in.
    pub fn drawn_size(&self) -> [u32; 2] {
        [self.large.texture().width(), self.large.texture().height()]
    }

    /// The top left pixel of each tile.
    pub fn tiles(&self) -> impl Iterator<Item = [u32; 2]> {
        let starts = |axis: usize| (0..self.size[axis]).step_by(self.tile[axis] as usize);
        starts(1).flat_map(move |y| starts(0).map(move |x| [x, y]))
    }

    /// From the picture's clip space to a tile's.
    pub fn zoom(&self, tile: [u32; 2]) -> DMat4 {
        let [size, extent, corner] = [self.size, self.tile, tile.into()].map(|pixels| pixels.as_dvec2());
        let shift = (size - 2.0 * corner - extent) / extent * DVec2::new(1.0, -1.0);
        DMat4::from_translation(shift.extend(0.0)) * DMat4::from_scale((size / extent).extend(1.0))
    }

    pub fn solid_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder, view: &View) -> wgpu::RenderPass<'a> {
        let [r, g, b] = view.settings.background.unwrap_or_default().map(f64::from);
        let mut color = color(&self.large, LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }));
        if let Some(multisampled) = &self.multisampled {
            (color.view, color.resolve_target) = (multisampled, Some(&self.large));
        }
        begin(encoder, Some(color), Some((&self.depths[0], LoadOp::Clear(0.0))), None)
    }

    /// Finds the depth of a translucent layer, counted from the back.
    pub fn peel_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        layer: u32,
        query: Option<&wgpu::QuerySet>,
    ) -> wgpu::RenderPass<'a> {
        // Where a layer has nothing it stays as near as can be, so that no later layer has anything there either.
        let mut pass = begin(encoder, None, Some((self.depth_of(layer), LoadOp::Clear(1.0))), query);
        pass.set_bind_group(2, &self.last_layers[layer as usize % 2], &[]);
        pass
    }

    /// Shades that layer.
    pub fn layer_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder, layer: u32) -> wgpu::RenderPass<'a> {
        begin(encoder, Some(color(&self.large, LoadOp::Load)), Some((self.depth_of(layer), LoadOp::Load)), None)
    }

    fn depth_of(&self, layer: u32) -> &wgpu::TextureView {
        &self.depths[(layer as usize + 1) % 2]
    }

    pub fn reduce(&self, encoder: &mut wgpu::CommandEncoder, [x, y]: [u32; 2]) {
        let Some(reducer) = &self.reducer else { return };
        let mut pass = begin(encoder, Some(color(&self.picture, LoadOp::Load)), None, None);
        pass.set_scissor_rect(x, y, self.tile.x.min(self.size.x - x), self.tile.y.min(self.size.y - y));
        pass.set_pipeline(&reducer.pipeline);
        pass.set_bind_group(0, &reducer.group, &[]);
        pass.draw(0..3, 0..1);
    }

    pub fn read(&self, device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Picture> {
        let texture = self.picture.texture();
        let stride = texture.format().block_copy_size(None).unwrap_or_default();
        let row = (self.size.x * stride).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes = read_back(device, queue, u64::from(row) * u64::from(self.size.y), |encoder, buffer| {
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                texture.size(),
            );
        })?;
        // The picture is opaque; its alpha is whatever coverage and blending left there.
        let pixels = bytes.chunks(row as usize).flat_map(|row| row.chunks(stride as usize).take(self.size.x as usize));
        if stride == 4 {
            return Ok(Picture::from_srgb8(self.size.into(), pixels.map(|p| [p[0], p[1], p[2], 255]).collect())?);
        }
        let light = |p: &[u8], at: usize| half::f16::from_le_bytes([p[at], p[at + 1]]).to_f32();
        Ok(Picture::from_linear(
            self.size.into(),
            pixels.map(|p| [light(p, 0), light(p, 2), light(p, 4), 1.0]).collect(),
        )?)
    }
}

impl Reducer {
    fn new(device: &wgpu::Device, large: &wgpu::TextureView, tile: UVec2, scale: u32) -> Self {
        let places = (1..scale).step_by(2).map(|corner| corner as f32 / scale as f32);
        let row = |y: f32| places.clone().map(move |x| format!("tap(corner + vec2({x}, {y}))"));
        let taps: Vec<String> = places.clone().flat_map(row).collect();
        let (sum, count, code) = (taps.join(" + "), taps.len(), include_str!("reduce.wgsl"));
        let module = &shader(
            device,
            format!(
                "const TILE = vec2f({}, {});
                fn mean(corner: vec2f) -> vec4f {{ return ({sum}) / {count}; }}
                {code}",
                tile.x, tile.y
            ),
        );
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("reduce"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(large.texture().format().into())],
            }),
            multiview_mask: None,
            cache: None,
        });
        let (mag_filter, min_filter) = (wgpu::FilterMode::Linear, wgpu::FilterMode::Linear);
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor { mag_filter, min_filter, ..Default::default() });
        let resources = [wgpu::BindingResource::TextureView(large), wgpu::BindingResource::Sampler(&sampler)];
        Self { group: bind(device, &pipeline.get_bind_group_layout(0), resources), pipeline }
    }
}

fn color(view: &wgpu::TextureView, load: LoadOp<wgpu::Color>) -> wgpu::RenderPassColorAttachment<'_> {
    let ops = wgpu::Operations { load, store: StoreOp::Store };
    wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }
}

fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    color: Option<wgpu::RenderPassColorAttachment<'_>>,
    depth: Option<(&wgpu::TextureView, LoadOp<f32>)>,
    occlusion_query_set: Option<&wgpu::QuerySet>,
) -> wgpu::RenderPass<'a> {
    let colors = [color];
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: if colors[0].is_some() { &colors } else { &[] },
        depth_stencil_attachment: depth.map(|(view, load)| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations { load, store: StoreOp::Store }),
            stencil_ops: None,
        }),
        occlusion_query_set,
        ..Default::default()
    })
}
