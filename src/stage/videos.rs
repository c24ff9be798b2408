//! `--texture`: pictures and videos on materials.

use std::path::Path;

use super::error::{About, Result, unfit};
use super::names;
use super::options::Options;
use crate::media::{DEFAULT_FPS, Source, SourceOptions};
use crate::{Mesh, Picture, Scene, SourceSlot};

/// Opens the sources, in their order, and returns them with the rate: `--fps`, or else the first video's own.
pub(super) fn open(options: &Options) -> Result<(Vec<Source>, f64)> {
    let model = &options.values.model;
    let max_pixels = model.import.limits.texture_pixels;
    let reading = SourceOptions { max_pixels, matrix: model.matrix, ..SourceOptions::default() };
    let open = |path: &Path| match options.provided(path) {
        Some(_) => Ok(Source::still(path, options.picture(path)?)),
        None => Ok(Source::open_with(path, &reading)?),
    };
    let mut sources = model.textures.iter().map(|(_, path)| open(path.as_ref())).collect::<Result<Vec<_>>>()?;
    let fps = options.values.fps.or_else(|| sources.iter().find_map(Source::fps)).unwrap_or(DEFAULT_FPS);
    sources.iter_mut().for_each(|source| source.assume_fps(fps));
    Ok((sources, fps))
}

/// The sources that move, each with where it shows.
#[derive(Debug)]
pub(super) struct Videos<Place>(pub Vec<(Source, Place)>);

impl Videos<Vec<SourceSlot>> {
    /// Puts each source on its materials as it is at `--time`. `sources` are those of [`open`].
    pub fn mount(options: &Options, sources: Vec<Source>, scene: &mut Scene) -> Result<Self> {
        let (model, mut videos) = (&options.values.model, Vec::new());
        for ((name, path), mut source) in model.textures.iter().zip(sources) {
            let mut materials = names::materials(scene, name)?;
            if name == "*" {
                let has_uvs = |mesh: &Mesh| mesh.uvs.iter().any(|uvs| !uvs.is_empty());
                materials.retain(|&index| scene.meshes.iter().any(|mesh| mesh.material == index && has_uvs(mesh)));
                unfit(materials.is_empty(), format_args!("no material has texture coordinates for {path}"))?;
            }
            if let Some(time) = model.time.filter(|&time| time > 0.0 && !source.is_still()) {
                source.seek(time)?;
            }
            let put = |material| scene.set_source(material, source.picture(), model.fit);
            let holders = materials.into_iter().map(put).collect::<Result<_, _>>();
            let holders = holders.about(format_args!("cannot show {path}"))?;
            if !source.is_still() {
                videos.push((source, holders));
            }
        }
        Ok(Self(videos))
    }
}

impl<Place> Videos<Place> {
    pub fn any(&self) -> bool {
        !self.0.is_empty()
    }

    /// Whether any is still playing for the first time at that second.
    pub fn reach(&mut self, seconds: f64) -> Result<bool> {
        self.0.iter_mut().try_fold(false, |any, (source, _)| Ok(any || source.reaches(seconds)?))
    }

    /// Hands on those frames of that second that are new. A video that has ended starts again.
    pub fn show(&mut self, seconds: f64, mut show: impl FnMut(&Place, &Picture) -> Result<()>) -> Result<()> {
        self.0.iter_mut().try_for_each(|(source, place)| source.seek(seconds)?.map_or(Ok(()), |new| show(place, &new)))
    }
}
