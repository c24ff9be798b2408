//! A slow, plain renderer that casts rays in `f64`, to judge the pipeline by. It is never a fallback.
//!
//! It shares the scene types with the pipeline and none of its logic. Every sample is lit, shadowed and composited on
//! its own, with textures read at full resolution. So it has no use for the settings that choose an approximation:
//! slots, overflow, anisotropy, the light rate, the coarseness of shadows, and every shading mode but `Unlit`.
//!
//! ```
//! use subline::reference::{Difference, Reference};
//! use subline::{View, builtin};
//!
//! let scene = builtin::showcase();
//! let view = View::new(scene.camera(0).unwrap(), [32, 18]);
//! let reference = Reference::new(&scene)?;
//! let error = Difference::between(&reference.render(&view)?, &reference.render_grid(&view, 12)?)?;
//! assert!(error.psnr() > 35.0);
//! # Ok::<(), subline::SceneError>(())
//! ```

mod cells;
mod channels;
mod difference;
mod glass;
mod hierarchy;
mod light;
mod lobes;
mod openness;
mod polygons;
mod pose;
mod reflector;
mod shadow;
mod surface;
mod surroundings;
#[cfg(test)]
mod tests;
mod trace;

use glam::{DVec2, DVec3, Vec2};
use rayon::prelude::*;

pub use difference::Difference;

use crate::{DataPasses, Picture, Precision, Scene, SceneError, Show, View};
use channels::mean;
use surface::Substance;
use trace::{Tracer, World};

/// Draws one picture at the view's own sample positions.
///
/// # Panics
/// Where [`Reference::new`] or [`Reference::render`] would return an error.
pub fn render(scene: &Scene, view: &View) -> Picture {
    Reference::new(scene).and_then(|reference| reference.render(view)).unwrap_or_else(|error| panic!("{error}"))
}

/// A scene, posed and ready for rays.
pub struct Reference<'a>(World<'a>);

impl<'a> Reference<'a> {
    /// Poses the scene as its nodes now stand.
    ///
    /// # Errors
    /// If the scene does not hold together.
    pub fn new(scene: &'a Scene) -> Result<Self, SceneError> {
        scene.validate()?;
        let substances = scene.materials.iter().map(|material| Substance::new(scene, material)).collect();
        Ok(Self(World { scene, polygons: pose::triangles(scene), substances }))
    }

    /// Draws a picture from the samples at [`Samples::positions`](crate::Samples::positions).
    ///
    /// # Errors
    /// If the view does not hold together, or shows one of the pipeline's debug views.
    pub fn render(&self, view: &View) -> Result<Picture, SceneError> {
        let positions = view.settings.samples.positions();
        self.render_at(view, &positions.into_iter().map(|at| Vec2::from(at).as_dvec2()).collect::<Vec<_>>())
    }

    /// Draws a picture from `side` × `side` samples a pixel, in place of the view's pattern. The grid is sheared a
    /// little, so that no two samples share a row or a column.
    ///
    /// # Errors
    /// As for [`Reference::render`].
    pub fn render_grid(&self, view: &View, side: u8) -> Result<Picture, SceneError> {
        let side = u32::from(side.max(1));
        let place = |major: u32, minor: u32| (f64::from(major * side + minor) + 0.5) / f64::from(side * side);
        let sample = |x: u32, y: u32| DVec2::new(place(x, y), place(y, side - 1 - x));
        self.render_at(view, &(0..side * side).map(|i| sample(i % side, i / side)).collect::<Vec<_>>())
    }

    /// Finds depth, normals, ids and texture coordinates at each pixel's centre.
    ///
    /// # Errors
    /// If the view does not hold together.
    pub fn render_data(&self, view: &View) -> Result<DataPasses, SceneError> {
        let tracer = Tracer::new(&self.0, view)?;
        let mut passes = DataPasses::empty(view.drawn().size);
        for (pixel, seen) in each_pixel(view, |corner| tracer.first_surface(corner + 0.5)).into_iter().enumerate() {
            let Some(point) = seen else { continue };
            passes.depth[pixel] = point.distance as f32;
            passes.normals[pixel] = (point.normal * point.side()).as_vec3().into();
            passes.ids[pixel] = point.triangle.node as u32 + 1;
            passes.uvs[pixel] = point.uvs[0].as_vec2().into();
        }
        Ok(passes)
    }

    fn render_at(&self, view: &View, samples: &[DVec2]) -> Result<Picture, SceneError> {
        if !matches!(view.settings.show, Show::Color | Show::Matte(_)) {
            let problem = "the reference has no debug views".into();
            return Err(SceneError::Invalid { owner: "the view".into(), problem });
        }
        let tracer = Tracer::new(&self.0, view)?;
        let pixels = each_pixel(view, |corner| {
            let (mut color, mut through) = (DVec3::ZERO, DVec3::ZERO);
            for layer in samples.iter().map(|&sample| tracer.sample(corner + sample)) {
                color += layer.color;
                through += layer.through;
            }
            let count = samples.len() as f64;
            finish(color / count, through / count)
        });
        let picture = Picture::from_linear(view.drawn().size, pixels)?;
        match view.settings.precision {
            Precision::Linear => Ok(picture),
            Precision::Srgb8 => Picture::from_srgb8(picture.size(), picture.to_srgb8().into()),
        }
    }
}

/// What `work` makes of the top left corner of each pixel that the view draws, row by row.
fn each_pixel<T: Send>(view: &View, work: impl Fn(DVec2) -> T + Sync) -> Vec<T> {
    let region = view.drawn();
    let ([left, top], [width, height]) = (region.origin, region.size);
    let corner = |index: u32| DVec2::new((left + index % width).into(), (top + index / width).into());
    (0..width * height).into_par_iter().map(|index| work(corner(index))).collect()
}

/// A pixel with straight alpha.
fn finish(color: DVec3, through: DVec3) -> [f32; 4] {
    let alpha = 1.0 - mean(through);
    if alpha > 1e-9 { (color / alpha).extend(alpha).as_vec4().into() } else { [0.0; 4] }
}
