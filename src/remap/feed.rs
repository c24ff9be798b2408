//! What a live material shows, and its way to the device.

use glam::Vec3;
use wgpu::{TextureFormat, TextureUsages};

use super::cells::Cells;
use super::map::LiveMaterial;
use crate::gpu::{Constants, Recorder, Resource};
use crate::pipeline::layout::Cover;
use crate::scene::{Filter, Fit, Picture, Surface, linear_to_srgb};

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
    pub fn cells(&mut self, recorder: &mut Recorder<'_>, fit_source: impl FnOnce([u32; 2]) -> f32) -> &Cells {
        let gpu = recorder.gpu;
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
            Input::Texture(texture, fit) => self.cover_texture(recorder, texture, *fit, sized),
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
        cells.fill_levels(recorder);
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
        recorder: &mut Recorder<'_>,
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
        let how = recorder.gpu.uniform(&Cover {
            base: self.material.surface.base,
            is_encoded: matches!(texture.format(), Rgba8Unorm | Bgra8Unorm | Rgb10a2Unorm).into(),
            shift: [left, top],
            scale,
            is_indexed: self.table.is_some().into(),
        });
        let table =
            recorder.gpu.uniform(&self.table.as_deref().unwrap_or(&[Vec3::ZERO; 256]).map(|color| color.extend(0.0)));
        let usage = Some(TextureUsages::TEXTURE_BINDING);
        let source = texture.create_view(&wgpu::TextureViewDescriptor { usage, ..Default::default() });
        let resources = [
            ("how", Resource::Buffer(&how)),
            ("table", Resource::Buffer(&table)),
            ("source", Resource::Texture(&source)),
        ];
        cells.write_level(recorder, 0, "remap::cover", &Constants::default(), &resources);
        cells
    }
}
