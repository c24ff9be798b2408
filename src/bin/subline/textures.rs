//! `--texture`: pictures and videos on materials.

use anyhow::{Context, Result, ensure};
use subline::media::{DEFAULT_FPS, Matrix, Source, SourceOptions};
use subline::{Fit, GpuScene, Renderer, Scene, SourceSlot};

use crate::console::misuse;
use crate::names;
use crate::values::{self, one_of};

const FITS: &[(&str, Fit)] = &[("stretch", Fit::Stretch), ("fit", Fit::Fit), ("fill", Fit::Fill)];
const MATRICES: &[(&str, Matrix)] = &[("bt601", Matrix::Bt601), ("bt709", Matrix::Bt709)];

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Textures")]
pub struct TextureArgs {
    /// Put a picture, a numbered sequence or a video on a material; `-` is Y4M on standard input
    #[arg(long = "texture", value_name = "MATERIAL=SOURCE", value_parser = values::pair)]
    pub sources: Vec<(String, String)>,
    /// What happens when a source and its surface differ in shape [default: stretch]
    #[arg(long, value_parser = one_of(FITS), requires = "sources")]
    pub fit: Option<Fit>,
    /// The colour matrix of a video, in place of the one that it states or its size suggests
    #[arg(long, value_parser = one_of(MATRICES), requires = "sources")]
    pub matrix: Option<Matrix>,
}

impl TextureArgs {
    /// Opens the sources, in their order, and returns them with the rate: `fps`, or else the first video's own.
    pub fn open(&self, max_pixels: u64, fps: Option<f64>) -> Result<(Vec<Source>, f64)> {
        for (index, (material, path)) in self.sources.iter().enumerate() {
            let mut earlier = self.sources[..index].iter();
            misuse(earlier.clone().any(|other| other.0 == *material), format!("{material:?} has two --texture"))?;
            misuse(path == "-" && earlier.any(|other| other.1 == "-"), "only one source can be standard input")?;
        }
        let mut options = SourceOptions::default();
        (options.max_pixels, options.matrix) = (max_pixels, self.matrix);
        let sources = self.sources.iter().map(|(_, path)| Source::open_with(path, &options));
        let mut sources = sources.collect::<Result<Vec<_>, _>>()?;
        let fps = fps.or_else(|| sources.iter().find_map(Source::fps)).unwrap_or(DEFAULT_FPS);
        sources.iter_mut().for_each(|source| source.assume_fps(fps));
        Ok((sources, fps))
    }
}

/// The sources that move, each with the places where it shows.
pub struct Videos(Vec<(Source, Vec<SourceSlot>)>);

impl Videos {
    /// Puts each source on its materials as it is at `time`. `sources` are those of [`TextureArgs::open`].
    pub fn mount(args: &TextureArgs, sources: Vec<Source>, scene: &mut Scene, time: f64) -> Result<Self> {
        let mut videos = Vec::new();
        for ((name, path), mut source) in args.sources.iter().zip(sources) {
            let mut materials = names::materials(scene, name)?;
            if name == "*" {
                let has_uvs = |mesh: &subline::Mesh| mesh.uvs.iter().any(|uvs| !uvs.is_empty());
                materials.retain(|&index| scene.meshes.iter().any(|mesh| mesh.material == index && has_uvs(mesh)));
                ensure!(!materials.is_empty(), "no material has texture coordinates for {path}");
            }
            if time > 0.0 && !source.is_still() {
                source.seek(time)?;
            }
            let put = |material| scene.set_source(material, source.picture(), args.fit.unwrap_or_default());
            let slots = materials.into_iter().map(put).collect::<Result<_, _>>();
            let slots = slots.with_context(|| format!("cannot show {path}"))?;
            if !source.is_still() {
                videos.push((source, slots));
            }
        }
        Ok(Self(videos))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any is still playing for the first time at that second.
    pub fn reach(&mut self, seconds: f64) -> Result<bool> {
        self.0.iter_mut().try_fold(false, |any, (source, _)| Ok(any || source.reaches(seconds)?))
    }

    /// Takes the frames of that second to the device. A video that has ended starts again.
    pub fn show(&mut self, seconds: f64, renderer: &mut Renderer, uploaded: &mut GpuScene) -> Result<()> {
        for (source, slots) in &mut self.0 {
            let Some(frame) = source.seek(seconds)? else { continue };
            for slot in slots {
                renderer.replace_picture(uploaded, slot.index(), &slot.prepare(&frame))?;
            }
        }
        Ok(())
    }
}
