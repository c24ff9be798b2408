//! Subline inside a program that owns its device and window.
//!
//! Subline draws a rippling sheet, whose polygon list is replaced each frame, into the window with depth. The
//! program's own render pass then draws a ring that dips through the sheet and is hidden by it.
//!
//!     cargo run --release --example embed

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use subline::glam::{DMat4, Vec3, dcamera};
use subline::{
    Axis, Camera, FrameStatus, GpuScene, Material, Mesh, Projection, Renderer, Samples, Scene, Target, View,
};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

const FOV: f64 = 35.0;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const RING: &str = "
    @group(0) @binding(0) var<uniform> to_clip: mat4x4f;

    @vertex fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
        let angle = radians(f32(index / 2) * 3);
        return to_clip * vec4f(vec2f(cos(angle), sin(angle)) * (0.55 + 0.1 * f32(index % 2)), 0, 1);
    }

    @fragment fn paint() -> @location(0) vec4f {
        return vec4f(1, 0.45, 0.05, 1);
    }";

/// The sheet at that moment.
fn sheet(seconds: f32, material: usize) -> Mesh {
    const SIDE: u32 = 48;
    let point = |x: f32, z: f32| Vec3::new(x, 0.06 * (x.hypot(z) * 12.0 - seconds * 3.0).cos(), z);
    let mut mesh = Mesh::new(Vec::new(), Vec::new(), material);
    for index in 0..SIDE * SIDE {
        let [x, z] = [index % SIDE, index / SIDE].map(|step| step as f32 / (SIDE - 1) as f32 * 2.0 - 1.0);
        let here = point(x, z);
        mesh.positions.push(here.into());
        mesh.normals.push((point(x, z + 1e-3) - here).cross(point(x + 1e-3, z) - here).normalize().into());
        if index % SIDE > 0 && index / SIDE > 0 {
            mesh.indices.extend([index, index - SIDE, index - 1, index - 1, index - SIDE, index - SIDE - 1]);
        }
    }
    mesh
}

struct Program {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    /// Of the surface's size; `None` if the surface must be configured.
    depth: Option<wgpu::Texture>,
    ring: wgpu::RenderPipeline,
    to_clip: wgpu::Buffer,
    start: Instant,

    renderer: Renderer,
    scene: Scene,
    uploaded: GpuScene,
    /// The frames whose status is not yet known.
    in_flight: Vec<subline::Frame>,
}

impl Program {
    fn new(events: &ActiveEventLoop) -> Result<Self> {
        let window = Arc::new(events.create_window(Window::default_attributes().with_title("Subline, embedded"))?);
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let surface = instance.create_surface(window.clone())?;
        let wish = wgpu::RequestAdapterOptions { compatible_surface: Some(&surface), ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&wish))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let config = surface.get_default_config(&adapter, 1, 1).context("the adapter cannot draw in the window")?;
        let ring = ring_pipeline(&device, config.format);
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let to_clip =
            device.create_buffer(&wgpu::BufferDescriptor { label: None, size: 64, usage, mapped_at_creation: false });

        let mut scene = Scene::default();
        let water = scene.add_material(Material::lit([0.05, 0.3, 0.6]));
        scene.add_mesh(sheet(0.0, water));
        let mut renderer = Renderer::new(&device, &queue);
        let uploaded = renderer.upload(&scene)?;
        let (depth, start, in_flight) = (None, Instant::now(), Vec::new());
        Ok(Self {
            window,
            surface,
            config,
            device,
            queue,
            depth,
            ring,
            to_clip,
            start,
            renderer,
            scene,
            uploaded,
            in_flight,
        })
    }

    fn frame(&mut self) -> Result<()> {
        self.window.request_redraw();
        let Some((output, depth)) = self.targets() else { return Ok(()) };
        let seconds = self.start.elapsed().as_secs_f32();
        let camera =
            Camera::look_at([1.8, 1.5, 2.6], [0.0; 3], Axis::PlusY).with_projection(Projection::Perspective(FOV));
        let mut view = View::new(camera, [self.config.width, self.config.height]);
        view.settings.samples = Samples::X16;

        self.scene.meshes[0] = sheet(seconds, self.scene.meshes[0].material);
        self.renderer.replace_meshes(&mut self.uploaded, &self.scene)?;
        let frame = self.renderer.draw(&self.uploaded, &view, Target::new(&output.texture).with_depth(&depth))?;
        self.draw_ring(&view, seconds, &output.texture, &depth);
        self.queue.present(output);

        // The renderer takes more memory by itself, so a program that draws all the time need only take note. One
        // that draws on demand would ask for another frame here.
        for frame in std::mem::take(&mut self.in_flight).into_iter().chain([frame]) {
            match frame.status()? {
                FrameStatus::Pending => self.in_flight.push(frame),
                FrameStatus::Overflowed => eprintln!("a frame lacked geometry; the next has more room"),
                _ => {}
            }
        }
        Ok(())
    }

    /// The window's next texture and a depth texture to match, unless the window cannot be drawn in just now.
    fn targets(&mut self) -> Option<(wgpu::SurfaceTexture, wgpu::Texture)> {
        let (width, height) = self.window.inner_size().into();
        if width == 0 || height == 0 {
            return None;
        }
        self.depth.take_if(|depth| (depth.width(), depth.height()) != (width, height));
        let depth = self.depth.get_or_insert_with(|| {
            (self.config.width, self.config.height) = (width, height);
            self.surface.configure(&self.device, &self.config);
            self.device.create_texture(&wgpu::TextureDescriptor {
                label: Some("depth"),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: DEPTH,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
                texture_binding_view_dimension: None,
            })
        });
        use wgpu::CurrentSurfaceTexture::{Suboptimal, Success};
        if let Success(output) | Suboptimal(output) = self.surface.get_current_texture() {
            return Some((output, depth.clone()));
        }
        self.depth = None;
        None
    }

    /// An ordinary render pass, which keeps Subline's colour and tests against its depth.
    fn draw_ring(&self, view: &View, seconds: f32, color: &wgpu::Texture, depth: &wgpu::Texture) {
        let aspect = f64::from(view.size[0]) / f64::from(view.size[1]);
        let lens = dcamera::rh::proj::directx::perspective_infinite(FOV.to_radians(), aspect, view.camera.near);
        let to_clip = lens * view.camera.world_to_camera() * DMat4::from_rotation_y(f64::from(seconds) * 0.7);
        self.queue.write_buffer(&self.to_clip, 0, bytemuck::bytes_of(&to_clip.as_mat4()));
        let bindings = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.ring.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: self.to_clip.as_entire_binding() }],
        });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &color.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth.create_view(&Default::default()),
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.ring);
        pass.set_bind_group(0, &bindings, &[]);
        pass.draw(0..242, 0..1);
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }
}

fn ring_pipeline(device: &wgpu::Device, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(RING.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("ring"), source });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("ring"),
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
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

/// `None` until there is a window, and an error once something has failed.
struct App(Option<Result<Program>>);

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0.get_or_insert_with(|| Program::new(events));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.0) {
            (WindowEvent::CloseRequested, _) => events.exit(),
            (WindowEvent::RedrawRequested, Some(Ok(program))) => {
                if let Err(error) = program.frame() {
                    self.0 = Some(Err(error));
                }
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if let Some(Err(_)) = self.0 {
            events.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go while the display is still open.
        self.0.take_if(|program| program.is_ok());
    }
}

fn main() -> Result<()> {
    let mut app = App(None);
    EventLoop::new()?.run_app(&mut app)?;
    app.0.transpose().map(drop)
}
