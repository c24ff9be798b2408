//! What a program that embeds the renderer has: a device, and textures that it can read.

use subline::{
    Axis, Camera, FrameStatus, GpuScene, Material, Mesh, Projection, Renderer, Samples, Scene, Target, View,
};
use wgpu::{TextureFormat, TextureUsages};

/// The side of most pictures here.
pub const SIDE: u32 = 64;
pub const BLACK: [u8; 4] = [0, 0, 0, 255];
pub const RED: [u8; 4] = [255, 0, 0, 255];

pub struct Host {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub renderer: Renderer,
}

impl Host {
    /// With WebGPU's default limits and no feature.
    pub fn new() -> Self {
        static INSTANCE: std::sync::LazyLock<wgpu::Instance> = std::sync::LazyLock::new(|| {
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env())
        });
        let adapter = pollster::block_on(INSTANCE.request_adapter(&Default::default()))
            .unwrap_or_else(|_| panic!("{}", subline::GpuError::NoAdapter));
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        Self { renderer: Renderer::new(&device, &queue), device, queue }
    }

    pub fn texture(&self, format: TextureFormat, [width, height]: [u32; 2]) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }

    /// The pixels of a texture whose rows are a multiple of 256 bytes.
    pub fn read<P: bytemuck::Pod>(&self, texture: &wgpu::Texture) -> Vec<P> {
        let row = texture.width() * size_of::<P>() as u32;
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (row * texture.height()).into(),
            usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        bytemuck::pod_collect_to_vec(&buffer.get_mapped_range(..).unwrap())
    }

    pub fn try_draw<P: bytemuck::Pod>(
        &mut self,
        scene: &GpuScene,
        view: &View,
        format: TextureFormat,
    ) -> (FrameStatus, Vec<P>) {
        let color = self.texture(format, view.drawn().size);
        let frame = self.renderer.draw(scene, view, Target::new(&color)).unwrap();
        (frame.wait().unwrap(), self.read(&color))
    }

    /// The sRGB pixels of a frame that must be whole.
    pub fn draw(&mut self, scene: &GpuScene, view: &View) -> Vec<[u8; 4]> {
        let (status, pixels) = self.try_draw(scene, view, TextureFormat::Rgba8Unorm);
        assert_eq!(status, FrameStatus::Whole);
        pixels
    }
}

/// Sees the plane z = 0 from 4 units away, from -32 to 32: a unit is a pixel.
pub fn front_view() -> View {
    let camera =
        Camera::look_at([0.0, 0.0, 4.0], [0.0; 3], Axis::PlusY).with_projection(Projection::Orthographic(32.0));
    let mut view = View::new(camera, [SIDE; 2]);
    (view.settings.background, view.settings.samples) = (Some([0.0; 3]), Samples::X16);
    view
}

/// A square about the origin, of the first material.
pub fn square(half_side: f32) -> Mesh {
    Mesh::card([0.0; 3], [half_side, 0.0, 0.0], [0.0, half_side, 0.0], 0)
}

pub fn scene_of(mesh: Mesh, material: Material) -> Scene {
    let mut scene = Scene::default();
    scene.add_material(material);
    scene.add_mesh(mesh);
    scene
}

pub fn at<P: Copy>(pixels: &[P], x: u32, y: u32) -> P {
    pixels[(y * SIDE + x) as usize]
}

/// A picture that is red in those columns and rows, and black elsewhere.
pub fn red_box(columns: std::ops::Range<u32>, rows: std::ops::Range<u32>) -> Vec<[u8; 4]> {
    let is_in = |at: u32| columns.contains(&(at % SIDE)) && rows.contains(&(at / SIDE));
    (0..SIDE * SIDE).map(|at| if is_in(at) { RED } else { BLACK }).collect()
}
