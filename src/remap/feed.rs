//! What a live material shows, and its way to the device.

use glam::Vec3;
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::{ComputePass, FilterMode, TextureFormat, TextureUsages};

use super::kernels::{Kernel, Kernels, texture_descriptor};
use super::map::LiveMaterial;
use crate::gpu::Gpu;
use crate::scene::{Filter, Fit, Picture, Surface, Wrap, linear_to_srgb};

/// What a material was given.
#[derive(Clone, Debug)]
pub(super) enum Input {
    Original,
    BaseColor,
    Picture(Picture, Fit),
    Texture(wgpu::Texture, Fit),
}

#[derive(Debug)]
pub(super) struct Feed {
    pub material: LiveMaterial,
    input: Input,
    /// The linear colour for each grey level.
    table: Option<Box<[Vec3; 256]>>,
    /// Whether `cells` holds what the other fields ask for.
    fresh: bool,
    cells: Option<Cells>,
}

impl Feed {
    pub fn new(material: &LiveMaterial) -> Self {
        Self { material: material.clone(), input: Input::Original, table: None, fresh: false, cells: None }
    }

    pub fn set_input(&mut self, input: Input) {
        (self.input, self.fresh) = (input, false);
    }

    pub fn set_color(&mut self, color: [f32; 3]) {
        (self.material.surface.base, self.fresh) = (color, false);
        if matches!(self.input, Input::Original) {
            self.input = Input::BaseColor;
        }
    }

    /// The colours are evenly spaced from black to white, with linear light between them.
    pub fn set_table(&mut self, colors: &[[f32; 3]]) {
        let entry = |level: usize| {
            let at = level as f32 / 255.0 * (colors.len() - 1) as f32;
            Vec3::from(colors[at as usize]).lerp(colors[at.ceil() as usize].into(), at.fract())
        };
        (self.table, self.fresh) = ((!colors.is_empty()).then(|| Box::new(std::array::from_fn(entry))), false);
    }

    /// Brings the cells up to date. `fit_source` hears of each new size, and answers with the most cells in a pixel.
    pub fn cells(
        &mut self,
        gpu: &Gpu,
        pass: &mut ComputePass<'_>,
        kernels: &mut Kernels,
        fit_source: impl FnOnce([u32; 2]) -> f32,
    ) -> &Cells {
        let old = match self.cells.take() {
            Some(cells) if self.fresh => return self.cells.insert(cells),
            old => old,
        };
        let magnify = if matches!(self.input, Input::Original) { self.material.magnify } else { Filter::Linear };
        let sized = |size: [u32; 2]| {
            let reusable = old.filter(|cells| (cells.size, cells.magnify) == (size, magnify));
            reusable.unwrap_or_else(|| Cells::new(gpu, size, fit_source(size), self.material.surface.wrap, magnify))
        };
        let cells = match &self.input {
            Input::Texture(texture, fit) => self.cover_texture(pass, kernels, texture, *fit, sized),
            _ => {
                let picture = self.picture();
                let cells = sized(picture.size());
                let layout =
                    wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * cells.size[0]), ..Default::default() };
                let (texture, bytes) = (&cells.texture, picture.to_srgb8());
                gpu.queue.write_texture(texture.as_image_copy(), bytes.as_flattened(), layout, texture.size());
                cells
            }
        };
        cells.fill_levels(pass, kernels);
        // An application may draw into its texture at any time.
        self.fresh = !matches!(self.input, Input::Texture(..));
        self.cells.insert(cells)
    }

    /// The cells of an input that is in memory.
    fn picture(&self) -> Picture {
        let (source, fit) = match (&self.input, &self.material.original) {
            (Input::Picture(picture, fit), _) => (picture, *fit),
            (Input::Original, Some(original)) => (original, Fit::Stretch),
            _ => (&Picture::from_fn([1, 1], |_, _| [0; 4]), Fit::Stretch),
        };
        let Some(table) = &self.table else { return self.material.surface.cover(source, fit) };
        let levels = table.map(|color| color.to_array().map(|light| (linear_to_srgb(light) * 255.0).round() as u8));
        let indexed = |x, y| {
            let [r, g, b, alpha] = source.srgb8_at(x, y);
            let grey = 0.2126 * f32::from(r) + 0.7152 * f32::from(g) + 0.0722 * f32::from(b);
            let [r, g, b] = levels[(grey + 0.5) as usize];
            [r, g, b, alpha]
        };
        self.material.surface.cover(&Picture::from_fn(source.size(), indexed), fit)
    }

    /// Does on the device what [`Feed::picture`] does in memory.
    fn cover_texture(
        &self,
        pass: &mut ComputePass<'_>,
        kernels: &mut Kernels,
        texture: &wgpu::Texture,
        fit: Fit,
        sized: impl FnOnce([u32; 2]) -> Cells,
    ) -> Cells {
        use TextureFormat::{Bgra8Unorm, Rgb10a2Unorm, Rgba8Unorm};
        let size = [texture.width(), texture.height()];
        let canvas = fit.canvas(size, self.material.surface.aspect.unwrap_or(1.0));
        let scale = (canvas[0].max(canvas[1]) as f32 / Surface::MAX_SIDE as f32).max(1.0);
        let cells = sized(canvas.map(|side| ((side as f32 / scale) as u32).clamp(1, Surface::MAX_SIDE)));

        let [left, top] = [0, 1].map(|axis| ((size[axis] as i32 - canvas[axis] as i32) / 2) as f32);
        let encoded = matches!(texture.format(), Rgba8Unorm | Bgra8Unorm | Rgb10a2Unorm);
        let row = |three: Vec3, last: bool| [three.x.to_bits(), three.y.to_bits(), three.z.to_bits(), last.into()];
        let mut how = vec![row(self.material.surface.base.into(), encoded)];
        how.push(row(Vec3::new(left, top, scale), self.table.is_some()));
        how.extend(self.table.as_deref().unwrap_or(&[Vec3::ZERO; 256]).map(|color| row(color, false)));
        let how = kernels.uniform(bytemuck::cast_slice(&how));

        let usage = Some(TextureUsages::TEXTURE_BINDING);
        let source = texture.create_view(&wgpu::TextureViewDescriptor { usage, ..Default::default() });
        let first = cells.written(0);
        let bindings = [(2, TextureView(&source)), (4, TextureView(&first)), (5, how.as_entire_binding())];
        kernels.for_cells(pass, Kernel::Cover, cells.size, &bindings);
        cells
    }
}

/// A source on the device: opaque, and with as many levels as the map can reach.
#[derive(Debug)]
pub(super) struct Cells {
    size: [u32; 2],
    magnify: Filter,
    texture: wgpu::Texture,
    /// A software driver samples much faster when it knows that there is only one level.
    pub first_level: (wgpu::TextureView, wgpu::Sampler),
    pub all_levels: (wgpu::TextureView, wgpu::Sampler),
    halving: wgpu::Sampler,
}

impl Cells {
    fn new(gpu: &Gpu, size: [u32; 2], most_cells: f32, wrap: [Wrap; 2], magnify: Filter) -> Self {
        let levels = 1 + (most_cells.log2().ceil() as u32).min(size[0].max(size[1]).ilog2());
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::STORAGE_BINDING | TextureUsages::COPY_DST;
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            mip_level_count: levels,
            view_formats: &[TextureFormat::Rgba8UnormSrgb],
            ..texture_descriptor(size, TextureFormat::Rgba8Unorm, usage)
        });
        let sampler = |wrap: [Wrap; 2], magnify: Filter, lod_max_clamp: f32| {
            let [address_mode_u, address_mode_v] = wrap.map(|wrap| match wrap {
                Wrap::Repeat => wgpu::AddressMode::Repeat,
                Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
                Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
            });
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u,
                address_mode_v,
                mag_filter: if magnify == Filter::Nearest { FilterMode::Nearest } else { FilterMode::Linear },
                min_filter: FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                lod_max_clamp,
                ..Default::default()
            })
        };
        Self {
            size,
            magnify,
            first_level: (decoded(&texture, 0, 1), sampler(wrap, magnify, 0.0)),
            all_levels: (decoded(&texture, 0, levels), sampler(wrap, magnify, 32.0)),
            halving: sampler([Wrap::Clamp; 2], Filter::Linear, 0.0),
            texture,
        }
    }

    fn written(&self, level: u32) -> wgpu::TextureView {
        let one = wgpu::TextureViewDescriptor { base_mip_level: level, mip_level_count: Some(1), ..Default::default() };
        self.texture.create_view(&one)
    }

    fn fill_levels(&self, pass: &mut ComputePass<'_>, kernels: &mut Kernels) {
        for level in 1..self.texture.mip_level_count() {
            let (larger, smaller) = (decoded(&self.texture, level - 1, 1), self.written(level));
            let bindings = [(2, TextureView(&larger)), (3, Sampler(&self.halving)), (4, TextureView(&smaller))];
            let odd = self.size.iter().any(|side| (side >> (level - 1)) % 2 == 1);
            kernels.for_cells(pass, Kernel::Halve { odd }, self.size.map(|side| (side >> level).max(1)), &bindings);
        }
    }
}

/// Levels that read as linear light.
fn decoded(texture: &wgpu::Texture, first: u32, count: u32) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        format: Some(TextureFormat::Rgba8UnormSrgb),
        usage: Some(TextureUsages::TEXTURE_BINDING),
        base_mip_level: first,
        mip_level_count: Some(count),
        ..Default::default()
    })
}
