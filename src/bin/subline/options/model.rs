//! The options that say how a model is read and changed.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use subline::import::{self, Cause};
use subline::{Axis, Material, Scene, builtin};

use crate::console::misuse;
use crate::names;
use crate::values::{self, Parsed, one_of};

pub const AXES: &[(&str, Axis)] = &[
    ("+x", Axis::PlusX),
    ("+y", Axis::PlusY),
    ("+z", Axis::PlusZ),
    ("-x", Axis::MinusX),
    ("-y", Axis::MinusY),
    ("-z", Axis::MinusZ),
];
const QUADS: &[(&str, bool)] = &[("triangles", false), ("bilinear", true)];

#[derive(Clone, Copy, Debug)]
struct Limits {
    import: import::Limits,
    output_pixels: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { import: import::Limits::default(), output_pixels: 32_768 * 16_384 }
    }
}

impl Limits {
    fn by_name(&mut self) -> [(&'static str, &mut u64); 7] {
        [
            ("file_bytes", &mut self.import.file_bytes),
            ("decoded_bytes", &mut self.import.decoded_bytes),
            ("triangles", &mut self.import.triangles),
            ("polygon_corners", &mut self.import.polygon_corners),
            ("node_depth", &mut self.import.node_depth),
            ("texture_pixels", &mut self.import.texture_pixels),
            ("output_pixels", &mut self.output_pixels),
        ]
    }
}

/// `NAME=N`, as the index into [`Limits::by_name`] and the number.
fn limit(text: &str) -> Parsed<(usize, u64)> {
    let (name, value) = values::pair(text)?;
    let names = Limits::default().by_name().map(|(name, _)| name);
    let index = names.iter().position(|known| *known == name.replace('-', "_"));
    let index = index.ok_or_else(|| format!("the limits are {}", names.join(", ")))?;
    let units = [("K", 1_000), ("M", 1_000_000), ("G", 1_000_000_000)];
    let scaled = units.into_iter().find_map(|(unit, factor)| Some((value.strip_suffix(unit)?, factor)));
    let (digits, factor) = scaled.unwrap_or((&value, 1));
    let count = digits.parse::<u64>().ok().and_then(|count| count.checked_mul(factor));
    Ok((index, count.ok_or("expected a whole number, which may end in K, M or G")?))
}

/// How a file is read. `info` takes these too.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ReadingArgs {
    /// Which of a glTF file's scenes to take [default: the one that the file names]
    #[arg(long, value_name = "INDEX")]
    scene: Option<usize>,
    /// How the quads of an OBJ or PLY file are drawn [default: triangles]
    #[arg(long, value_name = "AS", value_parser = one_of(QUADS))]
    quads: Option<bool>,
    /// Read nothing of the model's from outside this folder, links included
    #[arg(long, value_name = "DIR")]
    confine: Option<PathBuf>,
    /// Change a limit: file_bytes, decoded_bytes, triangles, polygon_corners, node_depth, texture_pixels or output_pixels
    #[arg(long = "limit", value_name = "NAME=N", value_parser = limit)]
    limits: Vec<(usize, u64)>,
}

impl ReadingArgs {
    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.limits.iter().for_each(|&(index, count)| *limits.by_name()[index].1 = count);
        limits
    }

    /// The most pixels in a picture that is drawn.
    pub fn output_pixels(&self) -> u64 {
        self.limits().output_pixels
    }

    /// The most pixels in a picture that is read.
    pub fn texture_pixels(&self) -> u64 {
        self.limits().import.texture_pixels
    }

    pub fn load(&self, path: &Path) -> Result<Scene> {
        let mut options = import::Options::default();
        options.limits = self.limits().import;
        options.confine.clone_from(&self.confine);
        options.scene = self.scene;
        options.bilinear_quads = self.quads == Some(true);
        Scene::load_with(path, &options).map_err(|error| match error.cause {
            Cause::TooLarge { limit, .. } => anyhow!("{error}, with --limit {limit}=N"),
            _ => error.into(),
        })
    }
}

#[derive(Clone, Debug)]
struct Setting {
    material: String,
    key: String,
    value: String,
}

fn setting(text: &str) -> Parsed<Setting> {
    // From the right, because a material's name may have dots and equals signs in it.
    let parts = text.rsplit_once('=').and_then(|(left, value)| Some((left.rsplit_once('.')?, value)));
    let ((material, key), value) = parts.ok_or("expected MATERIAL.KEY=VALUE, such as '*.roughness=0.3'")?;
    Material::default().set(key, value).map_err(|error| error.to_string())?;
    Ok(Setting { material: material.into(), key: key.into(), value: value.into() })
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelArgs {
    /// Which way is up [default: +z for STL, else +y]
    #[arg(long, value_name = "AXIS", value_parser = one_of(AXES), allow_hyphen_values = true)]
    pub up: Option<Axis>,
    /// Change a material, given by name or index, or `*` for all
    #[arg(long = "set", value_name = "MATERIAL.KEY=VALUE", value_parser = setting)]
    #[arg(long_help = format!("Change a material, given by name or index, or `*` for all\n\nKeys: {}", Material::KEYS.join(", ")))]
    settings: Vec<Setting>,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

impl ModelArgs {
    pub(super) fn check(&self, has_model: bool) -> Result<()> {
        let ReadingArgs { scene, quads, confine, .. } = &self.reading;
        let given = [("--scene", scene.is_some()), ("--quads", quads.is_some()), ("--confine", confine.is_some())];
        given.iter().try_for_each(|(flag, given)| misuse(*given && !has_model, format!("{flag} needs a MODEL")))
    }

    /// The model as its file has it, or the built-in scene.
    pub fn load(&self, model: Option<&Path>) -> Result<Scene> {
        model.map_or_else(|| Ok(builtin::showcase()), |path| self.reading.load(path))
    }

    /// Applies `--up` and `--set`.
    pub fn change(&self, scene: &mut Scene) -> Result<()> {
        scene.up = self.up.unwrap_or(scene.up);
        for Setting { material, key, value } in &self.settings {
            for index in names::materials(scene, material)? {
                scene.materials[index].set(key, value)?;
            }
        }
        Ok(())
    }
}
