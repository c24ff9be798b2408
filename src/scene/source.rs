//! Putting a picture or a video's frame on a material in place of its base colour map.

use glam::{DVec3, Vec2, Vec4};
use rayon::prelude::*;

use super::{Filter, LIGHT_OF_LEVEL, Picture, Scene, SceneError, Texture, Topology, Wrap, linear_to_srgb};

/// What happens when a source and its surface differ in shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// The source takes the surface's shape.
    #[default]
    Stretch,
    /// All of the source shows, undistorted, with the base colour beside it.
    Fit,
    /// The source covers the surface, undistorted, and loses what stands over.
    Fill,
}

impl Fit {
    /// The size of the canvas in whose middle a source of that size lies, for a surface `aspect` times as wide as high.
    pub(crate) fn canvas(self, [width, height]: [u32; 2], aspect: f32) -> [u32; 2] {
        let wider = width as f32 > height as f32 * aspect;
        let side = |cells: f32| (cells.round() as u32).max(1);
        match (self, wider) {
            (Self::Stretch, _) => [width, height],
            (Self::Fit, true) | (Self::Fill, false) => [width, side(width as f32 / aspect)],
            (Self::Fit, false) | (Self::Fill, true) => [side(height as f32 * aspect), height],
        }
    }
}

/// What a source needs to know of the surface that it lies on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Surface {
    /// Shows where the source is transparent or absent.
    pub base: [f32; 3],
    /// Width over height of one copy of the source, in the scene. None without texture coordinates.
    pub aspect: Option<f32>,
    pub wrap: [Wrap; 2],
}

impl Surface {
    /// The most cells along a side of a texture, within WebGPU's default limits.
    pub const MAX_SIDE: u32 = 8192;

    /// The opaque picture that the surface shows: `source`, fitted, over the base colour.
    pub fn cover(&self, source: &Picture, fit: Fit) -> Picture {
        let canvas = fit.canvas(source.size(), self.aspect.unwrap_or(1.0));
        let longest = canvas[0].max(canvas[1]);
        if longest <= Self::MAX_SIDE {
            return self.cover_canvas(source, canvas);
        }
        // The source shrinks first, because a thin one's canvas can be far larger than it.
        let shrunk = |side: u32| (u64::from(side) * u64::from(Self::MAX_SIDE) / u64::from(longest)).max(1) as u32;
        self.cover_canvas(&resized(source, source.size().map(shrunk)), canvas.map(shrunk))
    }

    fn cover_canvas(&self, source: &Picture, canvas: [u32; 2]) -> Picture {
        let cells = source.to_srgb8();
        let size = source.size();
        if canvas == size && !source.is_linear() && cells.iter().all(|cell| cell[3] == 255) {
            return source.clone();
        }
        let level = |light: f32| (linear_to_srgb(light) * 255.0).round() as u8;
        let [r, g, b] = self.base.map(level);
        let over = |cell: [u8; 4]| {
            let alpha = f32::from(cell[3]) / 255.0;
            let mix = |i: usize| level(LIGHT_OF_LEVEL[usize::from(cell[i])] * alpha + self.base[i] * (1.0 - alpha));
            match cell[3] {
                0 => [r, g, b, 255],
                255 => cell,
                _ => [mix(0), mix(1), mix(2), 255],
            }
        };
        let shift = [0, 1].map(|i| (size[i] as i32 - canvas[i] as i32) / 2);
        Picture::from_fn(canvas, |x, y| {
            let (x, y) = (x.wrapping_add_signed(shift[0]), y.wrapping_add_signed(shift[1]));
            let inside = x < size[0] && y < size[1];
            over(if inside { cells[y as usize * size[0] as usize + x as usize] } else { [0; 4] })
        })
    }
}

/// The picture at another size. Each new cell is the mean of what it covers, and of at least one old cell's width.
fn resized(picture: &Picture, size: [u32; 2]) -> Picture {
    if picture.size() == size {
        return picture.clone();
    }
    let [columns, rows] = [0, 1].map(|axis| {
        let step = f64::from(picture.size()[axis]) / f64::from(size[axis]);
        let shares = |cell: u32| {
            let (middle, reach) = ((f64::from(cell) + 0.5) * step, step.max(1.0) / 2.0);
            let (from, to) = ((middle - reach).max(0.0), middle + reach);
            let share = |old: u32| (to.min(f64::from(old + 1)) - from.max(f64::from(old))) / (to - from);
            (from as u32..to.ceil() as u32).map(|old| (old, share(old) as f32)).collect::<Vec<_>>()
        };
        (0..size[axis]).map(shares).collect::<Vec<_>>()
    });
    let mean = |across: &[(u32, f32)], down: &[(u32, f32)]| {
        let taps = down.iter().flat_map(|&(y, tall)| across.iter().map(move |&(x, wide)| (x, y, wide * tall)));
        let weighted = |(x, y, share): (u32, u32, f32)| {
            let cell = Vec4::from(picture.linear_at(x, y));
            cell.with_w(1.0) * (cell.w * share)
        };
        let sum: Vec4 = taps.map(weighted).sum();
        let [r, g, b] = (sum.truncate() / sum.w.max(1e-9)).to_array().map(linear_to_srgb);
        [r, g, b, sum.w].map(|value| (value * 255.0).round() as u8)
    };
    let lines: Vec<Vec<_>> = rows.par_iter().map(|down| columns.iter().map(|x| mean(x, down)).collect()).collect();
    Picture::from_fn(size, |x, y| lines[y as usize][x as usize])
}

/// Where [`Scene::set_source`] put a source, so that a video's later frames can take its place.
///
/// ```
/// # use subline::*;
/// # let frame = |level| Picture::from_fn([4, 4], |_, _| [level, 0, 0, 255]);
/// # let mut scene = Scene::default();
/// # let screen = scene.add_material(Material::unlit([0.0; 3]));
/// # scene.add_mesh(Mesh::card([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], screen));
/// # let mut renderer = Renderer::headless()?;
/// let holder = scene.set_source(screen, &frame(0), Fit::Fill)?;
/// let mut uploaded = renderer.upload(&scene)?;
/// renderer.replace_picture(&mut uploaded, holder.index(), &holder.prepare(&frame(1)))?;
/// # Ok::<(), subline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SourceSlot {
    index: usize,
    size: [u32; 2],
    fit: Fit,
    surface: Surface,
}

impl SourceSlot {
    /// The index into [`Scene::pictures`].
    pub fn index(&self) -> usize {
        self.index
    }

    /// The picture for that index which shows `frame`: fitted, over the base colour, and of the first frame's size.
    pub fn prepare(&self, frame: &Picture) -> Picture {
        resized(&self.surface.cover(frame, self.fit), self.size)
    }
}

impl Scene {
    /// Shows `source` on a material in place of its base colour map.
    ///
    /// The source lies over the base colour by its own alpha, and is not tinted by it. The material keeps its alpha
    /// factor, and the old map's coordinates, transform and wrap.
    ///
    /// # Errors
    /// If there is no such material, or no mesh of it has texture coordinates.
    pub fn set_source(&mut self, material: usize, source: &Picture, fit: Fit) -> Result<SourceSlot, SceneError> {
        let surface = self.surface(material)?;
        if surface.aspect.is_none() {
            let owner = format!("material {:?}", self.materials[material].name);
            return Err(SceneError::Invalid { owner, problem: "it has no texture coordinates for a picture".into() });
        }
        let picture = surface.cover(source, fit);
        let holder = SourceSlot { index: self.pictures.len(), size: picture.size(), fit, surface };
        self.cover_material(material, picture, &surface);
        Ok(holder)
    }

    /// Makes an opaque picture the whole of a material's base colour.
    pub(crate) fn cover_material(&mut self, material: usize, picture: Picture, surface: &Surface) {
        let new = self.add_texture(picture);
        let material = &mut self.materials[material];
        let old = material.base_color_map.take().unwrap_or_else(|| new.clone());
        let (wrap, smooth) = (surface.wrap, Filter::Linear);
        material.base_color_map =
            Some(Texture { picture: new.picture, wrap, magnify: smooth, minify: smooth, levels: Some(smooth), ..old });
        material.base_color[..3].fill(1.0);
        // These settings belong to the cells of the map that has gone.
        (material.color_key, material.tile_blend) = (None, false);
        if material.stripes.is_none() {
            material.alpha_table.clear();
            material.modulation_table.clear();
        }
    }

    /// Measures the surface that a material's base colour map lies on.
    pub(crate) fn surface(&self, material: usize) -> Result<Surface, SceneError> {
        let (owner, count) = ("the source".into(), self.materials.len());
        let missing = SceneError::Index { owner, list: "material", index: material, count };
        let found = self.materials.get(material).ok_or(missing)?;
        let map = found.base_color_map.clone().unwrap_or(Texture::new(0));
        let (mut lengths, mut repeats) = ([0.0; 2], [false; 2]);
        for placement in self.placements() {
            let mesh = &self.meshes[placement.mesh];
            let ours = mesh.material == material && mesh.topology == Topology::Triangles;
            let Some(uvs) = mesh.uvs.get(map.uv_set).filter(|_| ours) else { continue };
            let corner = |index: u32| {
                let uv = map.transform.transform_point2(Vec2::from(*uvs.get(index as usize)?));
                let position = DVec3::from(mesh.positions.get(index as usize)?.map(f64::from));
                Some((placement.transform.transform_vector3(position), uv.as_dvec2()))
            };
            for triangle in mesh.indices.as_chunks::<3>().0 {
                let [Some(a), Some(b), Some(c)] = triangle.map(corner) else { continue };
                let (ab, ac) = ((b.0 - a.0, b.1 - a.1), (c.0 - a.0, c.1 - a.1));
                // The surface's derivatives along u and v, each times the triangle's area in the texture.
                let along = [ab.0 * ac.1.y - ac.0 * ab.1.y, ac.0 * ab.1.x - ab.0 * ac.1.x].map(DVec3::length);
                for axis in (0..2).filter(|_| (along[0] + along[1]).is_finite()) {
                    lengths[axis] += along[axis];
                    repeats[axis] |= [a, b, c].iter().any(|(_, uv)| (uv[axis] - 0.5).abs() > 0.501);
                }
            }
        }
        let aspect = (lengths[0] + lengths[1] > 0.0).then(|| ((lengths[0] / lengths[1]) as f32).clamp(1e-3, 1e3));
        // With no map to follow, a screen must not show its opposite border along its edges.
        let guessed = repeats.map(|repeats| if repeats { Wrap::Repeat } else { Wrap::Clamp });
        let [r, g, b, _] = found.base_color;
        Ok(Surface { base: [r, g, b], aspect, wrap: if found.base_color_map.is_some() { map.wrap } else { guessed } })
    }
}
