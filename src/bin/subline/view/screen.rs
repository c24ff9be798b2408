//! The window's surface and device: puts rectangles of textures on the screen.

use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, bail};
use subline::GpuError;
use wgpu::util::DeviceExt;
use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureUsages};
use winit::window::Window;

/// Left, top, width and height, in pixels.
pub type Rect = [f32; 4];

/// A part of a texture, and where in the window it goes.
pub struct Quad {
    pub texture: wgpu::Texture,
    pub source: Rect,
    pub place: Rect,
    pub smooth: bool,
}

impl Quad {
    /// All of `texture`, with hard-edged pixels.
    pub fn new(texture: &wgpu::Texture, place: Rect) -> Self {
        let source = [0.0, 0.0, texture.width() as f32, texture.height() as f32];
        Self { texture: texture.clone(), source, place, smooth: false }
    }
}

pub struct Screen {
    pub window: Arc<Window>,
    /// As the window's events last said.
    pub window_size: [u32; 2],
    pub is_covered: bool,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    instance: wgpu::Instance,
    /// `None` once it is lost, until the next frame.
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    pipeline: wgpu::RenderPipeline,
    /// Hard-edged and smooth.
    samplers: [wgpu::Sampler; 2],
    failure: Arc<OnceLock<String>>,
}

impl Screen {
    pub fn new(window: Window, adapter_name: Option<&str>) -> Result<Self> {
        let window = Arc::new(window);
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        // The renderer clamps its own indirect counts, and the check costs a dispatch each.
        descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
        let instance = wgpu::Instance::new(descriptor.with_env());
        let surface = super::surface::create(&instance, &window).context(GpuError::NoAdapter)?;
        let adapter = choose_adapter(&instance, &surface, adapter_name)?;
        // On a software driver, storage textures are the faster way for the renderer to read its tables.
        let mut wanted = wgpu::DeviceDescriptor::default();
        let storage = &mut wanted.required_limits.max_storage_textures_per_shader_stage;
        *storage = adapter.limits().max_storage_textures_per_shader_stage.max(*storage);
        let (device, queue) = pollster::block_on(adapter.request_device(&wanted))?;

        let failure = Arc::new(OnceLock::new());
        let (refused, lost) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| _ = refused.set(error.to_string())));
        device.set_device_lost_callback(move |_, why| _ = lost.set(format!("the device was lost: {why}")));

        let mut config = surface.get_default_config(&adapter, 1, 1).context("the adapter cannot draw in the window")?;
        let plain = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];
        let offered = surface.get_capabilities(&adapter).formats;
        config.format = plain.into_iter().find(|format| offered.contains(format)).unwrap_or(config.format);
        config.view_formats = vec![config.format.remove_srgb_suffix()];
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let pipeline = pipeline(&device, config.view_formats[0]);
        let samplers = [wgpu::FilterMode::Nearest, wgpu::FilterMode::Linear].map(|filter| {
            let descriptor = wgpu::SamplerDescriptor { mag_filter: filter, min_filter: filter, ..Default::default() };
            device.create_sampler(&descriptor)
        });
        let surface = Some(surface);
        Ok(Self {
            window_size: window.inner_size().into(),
            is_covered: false,
            window,
            device,
            queue,
            instance,
            surface,
            config,
            is_configured: false,
            pipeline,
            samplers,
            failure,
        })
    }

    /// The pixels to draw, or `None` while the window is minimised or covered.
    pub fn size(&self) -> Option<[u32; 2]> {
        let is_shown = !self.window_size.contains(&0) && !self.is_covered;
        is_shown.then(|| self.window_size.map(|side| side.min(self.device.limits().max_texture_dimension_2d)))
    }

    /// A texture for sRGB values that a [`Quad`] can show.
    pub fn texture(&self, [width, height]: [u32; 2]) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("viewer"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: TextureFormat::Rgba8Unorm,
            usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// Shows the quads, later ones on top. Returns false if the surface was not to be had: try again soon.
    pub fn present(&mut self, size: [u32; 2], quads: &[Quad]) -> Result<bool> {
        let frame = self.next_frame(size)?;
        let is_shown = frame.is_some();
        if let Some(frame) = frame {
            self.draw(&frame.texture, quads);
            self.window.pre_present_notify();
            self.queue.present(frame);
        }
        match self.failure.get() {
            Some(failure) => bail!("cannot draw in the window: {failure}"),
            None => Ok(is_shown),
        }
    }

    fn next_frame(&mut self, size: [u32; 2]) -> Result<Option<wgpu::SurfaceTexture>> {
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => lost.insert(super::surface::create(&self.instance, &self.window)?),
        };
        if !self.is_configured || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            // This fails if the surface is lost just now, which is no reason to give up.
            let scope = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
            surface.configure(&self.device, &self.config);
            self.is_configured = pollster::block_on(scope.pop()).is_none();
        }
        match if self.is_configured { surface.get_current_texture() } else { CurrentSurfaceTexture::Lost } {
            CurrentSurfaceTexture::Success(frame) => return Ok(Some(frame)),
            CurrentSurfaceTexture::Suboptimal(frame) => {
                self.is_configured = false;
                return Ok(Some(frame));
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {}
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => self.is_configured = false,
            CurrentSurfaceTexture::Lost => (self.surface, self.is_configured) = (None, false),
        }
        Ok(None)
    }

    fn draw(&self, target: &wgpu::Texture, quads: &[Quad]) {
        let part = |[x, y, width, height]: Rect, whole: &wgpu::Texture| {
            let [across, down] = [whole.width(), whole.height()].map(|side| side as f32);
            [x / across, y / down, width / across, height / down]
        };
        let rects: Vec<_> =
            quads.iter().map(|quad| [part(quad.source, &quad.texture), part(quad.place, target)]).collect();
        let rects = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("quads"),
            contents: bytemuck::cast_slice(&rects),
            usage: wgpu::BufferUsages::VERTEX,
        });
        let format = Some(self.config.view_formats[0]);
        let view = &target.create_view(&wgpu::TextureViewDescriptor { format, ..Default::default() });
        let ops = Default::default();
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_vertex_buffer(0, rects.slice(..));
        for (index, quad) in (0..).zip(quads) {
            let (view, sampler) =
                (quad.texture.create_view(&Default::default()), &self.samplers[usize::from(quad.smooth)]);
            let bindings = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &self.pipeline.get_bind_group_layout(0),
                entries: &[
                    wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) },
                    wgpu::BindGroupEntry { binding: 1, resource: wgpu::BindingResource::Sampler(sampler) },
                ],
            });
            pass.set_bind_group(0, &bindings, &[]);
            pass.draw(0..4, index..index + 1);
        }
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }
}

/// The adapter that `render` would take, of those that can draw in the window.
fn choose_adapter(instance: &wgpu::Instance, surface: &wgpu::Surface<'_>, name: Option<&str>) -> Result<wgpu::Adapter> {
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.retain(|adapter| adapter.is_surface_supported(surface));
    if adapters.is_empty() {
        bail!(GpuError::NoAdapter);
    }
    if adapters.len() > 1 {
        let ranking = subline::adapters();
        adapters.sort_by_key(|adapter| ranking.iter().position(|info| info.name == adapter.get_info().name));
    }
    let wanted = name.map(String::from).or_else(|| std::env::var("WGPU_ADAPTER_NAME").ok()).unwrap_or_default();
    let available: Vec<String> = adapters.iter().map(|adapter| adapter.get_info().name).collect();
    match available.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase())) {
        Some(chosen) => Ok(adapters.swap_remove(chosen)),
        None => bail!(GpuError::UnknownAdapter { wanted, available }),
    }
}

fn pipeline(device: &wgpu::Device, format: TextureFormat) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::include_wgsl!("screen.wgsl"));
    let rects = wgpu::VertexBufferLayout {
        array_stride: size_of::<[Rect; 2]>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4],
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("screen"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(rects)],
        },
        primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}
