//! One shader, as a file that a message can point to and as naga's module.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Binding, BuiltIn, EntryPoint, Module, ShaderStage};
use rayon::prelude::*;

pub struct Variant {
    pub pass: String,
    /// `PASS.NUMBER.wgsl`.
    pub file: PathBuf,
    pub source: String,
    pub module: Module,
    pub info: ModuleInfo,
}

/// The entry points of one pipeline.
pub enum Stages<'a> {
    Compute(&'a EntryPoint),
    Render { vertex: &'a EntryPoint, fragment: &'a EntryPoint, writes_depth: bool },
}

impl Variant {
    /// Replaces the folder with one of these shaders, each given with the name of its pass.
    pub fn write_all(folder: &Path, sources: &[(String, String)]) -> Result<()> {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder)?;
        for (index, (pass, source)) in sources.iter().enumerate() {
            let number = sources[..index].iter().filter(|(earlier, _)| earlier == pass).count();
            fs::write(folder.join(format!("{pass}.{number:02}.wgsl")), source)?;
        }
        Ok(())
    }

    pub fn read_all(folder: &Path) -> Result<Vec<Self>> {
        let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        files.retain(|file| file.extension().is_some_and(|ending| ending == "wgsl"));
        files.sort();
        ensure!(!files.is_empty(), "there is no shader in {}", folder.display());
        files.into_par_iter().map(|file| Self::new(fs::read_to_string(&file)?, file)).collect()
    }

    /// It may use only what every WebGPU device has.
    pub fn new(source: String, file: PathBuf) -> Result<Self> {
        let path = file.display().to_string();
        let module = naga::front::wgsl::parse_str(&source)
            .map_err(|error| anyhow!(error.emit_to_string_with_path(&source, &path)))?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::default())
            .validate(&module)
            .map_err(|error| anyhow!(error.emit_to_string_with_path(&source, &path)))?;
        let pass = file.file_prefix().context("a shader has no name")?.to_string_lossy().into();
        let variant = Self { pass, file, source, module, info };
        ensure!(!variant.pipelines().is_empty(), "{path} makes no pipeline");
        Ok(variant)
    }

    pub fn pipelines(&self) -> Vec<Stages<'_>> {
        let of = |stage| self.module.entry_points.iter().filter(move |entry| entry.stage == stage);
        let render = of(ShaderStage::Vertex).flat_map(|vertex| {
            of(ShaderStage::Fragment).map(move |fragment| {
                let output = fragment.function.result.as_ref().and_then(|result| result.binding.as_ref());
                Stages::Render { vertex, fragment, writes_depth: output == Some(&Binding::BuiltIn(BuiltIn::FragDepth)) }
            })
        });
        of(ShaderStage::Compute).map(Stages::Compute).chain(render).collect()
    }

    /// Subline compiles its compute shaders without the counter that wgpu would add to every loop.
    pub fn bounds_loops(&self) -> bool {
        self.module.entry_points.iter().all(|entry| entry.stage != ShaderStage::Compute)
    }
}

/// Does the work for every variant, and prints each failure.
pub fn for_each<T: Send>(variants: &[Variant], work: impl Fn(&Variant) -> Result<T> + Sync) -> Result<Vec<T>> {
    let reported =
        |variant: &Variant| work(variant).inspect_err(|error| eprintln!("{}: {error:#}", variant.file.display())).ok();
    let done: Vec<T> = variants.par_iter().with_max_len(1).filter_map(reported).collect();
    ensure!(done.len() == variants.len(), "{} of {} variants failed", variants.len() - done.len(), variants.len());
    Ok(done)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shader_that_is_invalid_or_makes_no_pipeline_is_refused() {
        let read = |source: &str| Variant::new(source.into(), "mask.03.wgsl".into());
        assert_eq!(read("@compute @workgroup_size(1) fn main() {}").unwrap().pass, "mask");
        assert!(read("fn main() {}").is_err());
        assert!(read("@compute @workgroup_size(1) fn main() { let wide = 1.0lf; }").is_err());
    }

    #[test]
    fn one_failing_variant_fails_the_check() {
        let variant = |name: &str| Variant::new("@compute @workgroup_size(1) fn main() {}".into(), name.into());
        let variants = ["a.00.wgsl", "b.00.wgsl"].map(|name| variant(name).unwrap());
        assert_eq!(for_each(&variants, |variant| Ok(variant.pass.clone())).unwrap(), ["a", "b"]);
        assert!(for_each(&variants, |variant| (variant.pass == "a").then_some(()).context("refused")).is_err());
    }
}
